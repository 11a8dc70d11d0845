"""Loads passes and dialects from a Python file that is not installed."""

from __future__ import annotations

import inspect
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import TypeVar

from xdsl.ir import Dialect
from xdsl.passes import ModulePass
from xdsl.universe import Universe

from qir.core.diagnostics import QirError
from qir.core.source import Source

T = TypeVar("T")


def load_file(path: Path, known: Universe) -> Universe:
    """Runs the file, and gives the passes that it defines and its new dialects. They are added to `known` too."""
    module = _run(path)
    found = Universe()
    for value in vars(module).values():
        if isinstance(value, Dialect) and value.name not in known.all_dialects:
            found.all_dialects[value.name] = _constant(value)
        elif _is_pass(value) and value.__module__ == module.__name__:
            if value.name in known.all_passes and _file_of(known.all_passes[value.name]()) != path.resolve():
                raise QirError(f"the pass name `{value.name}` is taken; choose another", str(path))
            found.all_passes[value.name] = _constant(value)
    if not found.all_passes and not found.all_dialects:
        raise QirError("the file defines no dialect, and no `ModulePass` with a `name` and an `apply`", str(path))
    known.all_dialects |= found.all_dialects
    known.all_passes |= found.all_passes
    return found


def _run(path: Path) -> ModuleType:
    source = Source.read(path)
    module = ModuleType(f"qir_plugin_{len(sys.modules)}")
    module.__file__ = str(path)
    # Dataclasses and type hints look a class's module up by name, and the file may import its neighbours.
    sys.modules[module.__name__] = module
    sys.path.append(str(path.resolve().parent))
    try:
        exec(compile(source.text, str(path), "exec", dont_inherit=True), vars(module))
    except SyntaxError as error:
        raise QirError(error.msg, error.filename or str(path), error.lineno or 0, error.offset or 0).within(
            source.name, source.text
        ) from error
    except Exception as error:  # The file is anyone's code.
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        raise source.error(f"{type(error).__name__}: {error}", (lines or [0])[-1] or 0) from error
    return module


def _is_pass(value: object) -> bool:
    concrete = inspect.isclass(value) and issubclass(value, ModulePass) and not inspect.isabstract(value)
    return concrete and hasattr(value, "name")


def _file_of(kind: type[ModulePass]) -> Path:
    return Path(inspect.getfile(kind)).resolve()


def _constant(value: T) -> Callable[[], T]:
    return lambda: value
