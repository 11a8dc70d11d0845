"""Loads passes, dialects, frontends and formats from a Python file that is not installed."""

from __future__ import annotations

import hashlib
import inspect
import os
import sys
import traceback
from collections.abc import Callable, Iterable
from pathlib import Path
from types import ModuleType
from typing import TypeVar

from xdsl.ir import Dialect
from xdsl.passes import ModulePass
from xdsl.universe import Universe

from qir.core.diagnostics import QirError
from qir.core.source import Source
from qir.driver import formats, inputs
from qir.driver.universe import multiverse

T = TypeVar("T")


def load(files: Iterable[str | os.PathLike[str]]) -> Universe:
    """The installed passes and dialects, and those of `files`."""
    known = multiverse()
    for path in files:
        load_file(Path(path), known)
    return known


def load_file(path: Path, known: Universe) -> Universe:
    """Runs the file, and gives the passes that it defines and its new dialects. They are added to `known` too.

    Its frontends and formats become known to the whole process.
    """
    source = Source.read(path)
    module = _run(path, source)
    found, records = Universe(), 0
    for value in vars(module).values():
        if isinstance(value, Dialect) and value.name not in known.all_dialects:
            found.all_dialects[value.name] = _constant(value)
        elif _is_pass(value) and value.__module__ == module.__name__:
            if value.name in known.all_passes and _file_of(known.all_passes[value.name]()) != path.resolve():
                raise QirError(f"the pass name `{value.name}` is taken; choose another", str(path))
            found.all_passes[value.name] = _constant(value)
        elif isinstance(value, formats.Format | inputs.Frontend):
            records += 1
            with inputs.located(source):
                formats.register(value) if isinstance(value, formats.Format) else inputs.register(value)
    if not (found.all_passes or records or any(isinstance(value, Dialect) for value in vars(module).values())):
        cause = "the file defines no dialect, `Format` or `Frontend`, and no `ModulePass` with a `name` and an `apply`"
        raise QirError(cause, str(path))
    known.all_dialects |= found.all_dialects
    known.all_passes |= found.all_passes
    return found


def _run(path: Path, source: Source) -> ModuleType:
    """Runs a file once for each text that it has. The module has the same name in every process, for pickles."""
    digest = hashlib.sha256(f"{path.resolve()}\n{source.text}".encode(errors="replace")).hexdigest()
    if (name := f"qir_plugin_{digest[:16]}") in sys.modules:
        return sys.modules[name]
    module = ModuleType(name)
    module.__file__ = str(path)
    # Dataclasses and type hints look a class's module up by name, and the file may import its neighbours.
    sys.modules[module.__name__] = module
    sys.path.append(str(path.resolve().parent))
    try:
        exec(compile(source.text, str(path), "exec", dont_inherit=True), vars(module))
    except SyntaxError as error:
        del sys.modules[name]
        raise QirError(error.msg, error.filename or str(path), error.lineno or 0, error.offset or 0).within(
            source.name, source.text
        ) from error
    except Exception as error:  # The file is anyone's code.
        del sys.modules[name]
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
