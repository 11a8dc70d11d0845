"""The dialects, and the packed form of a circuit. The dialect `x` is the object `X` in `qir.dialects.x`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xdsl.ir import Dialect

DIALECTS = ("circuit", "logical", "physical", "pulse", "eqasm", "q1asm", "ion")


def get_all_dialects() -> dict[str, Callable[[], Dialect]]:
    """Every dialect by name, each behind a function that imports it."""
    return {name: partial(_load, name) for name in DIALECTS}


def classes_of(dialect: Dialect) -> dict[str, type]:
    """By name, the classes of a dialect's ops and attributes, for its module to export."""
    return {kind.__name__: kind for kind in (*dialect.operations, *dialect.attributes)}


def _load(name: str) -> Dialect:
    dialect: Dialect = getattr(import_module(f"{__name__}.{name}"), name.title())
    return dialect
