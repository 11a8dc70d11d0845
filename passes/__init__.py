"""IR to IR. Each group lists its passes in `PASSES`, and the pass `a-b` is the class `AB` in its `a_b.py`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xdsl.passes import ModulePass


def get_all_passes() -> dict[str, Callable[[], type[ModulePass]]]:
    """Every pass by name, each behind a function that imports it."""
    groups = [import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__) if module.ispkg]
    # A pass that runs whole pipelines belongs to the driver, whose `__init__` imports nothing.
    groups.append(import_module("qir.driver"))
    return {name: partial(_load, group.__name__, name) for group in groups for name in group.PASSES}


def _load(group: str, name: str) -> type[ModulePass]:
    module = import_module(f"{group}.{name.replace('-', '_')}")
    found: type[ModulePass] = getattr(module, name.title().replace("-", ""))
    return found
