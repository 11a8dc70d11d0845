"""The output formats, and which backend writes each."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from qir.core.diagnostics import QirError

if TYPE_CHECKING:
    from xdsl.dialects.builtin import ModuleOp


class Format(NamedTuple):
    write: Callable[[ModuleOp, str], str | bytes]
    suffix: str = ""
    """The suffix of the output files for which it is the default."""


def _circuit(module: ModuleOp, name: str) -> str:
    from qir.dialects.packing import read_program

    text: str = import_module(f"qir.backends.{name}").emit(read_program(module))
    return text


def _hardware(module: ModuleOp, name: str) -> str | bytes:
    from qir.driver import hardware

    return hardware.emit(module, name)


def _ion(module: ModuleOp, name: str) -> str:
    from qir.dialects.ion import read_module

    text: str = import_module(f"qir.backends.ion.{name.removeprefix('ion-')}").emit(read_module(module))
    return text


def _mlir(module: ModuleOp, name: str) -> str:
    from qir.dialects.text import print_module

    return print_module(module)


FORMATS = {
    "cqasm": Format(_circuit, ".cq"),
    "cqasm3": Format(_circuit),
    "qasm2": Format(_circuit, ".qasm"),
    "qasm3": Format(_circuit, ".qasm3"),
    "eqasm": Format(_hardware, ".qisa"),
    "eqasm-binary": Format(_hardware, ".bin"),
    "eqasm-hex": Format(_hardware, ".hex"),
    "openpulse": Format(_hardware),
    "mlir": Format(_mlir, ".mlir"),
}
"""What `qir-compile` can emit."""
HARDWARE_FORMATS = tuple(name for name, format in FORMATS.items() if format.write is _hardware)
TARGETS = FORMATS | {f"ion-{name}": Format(_ion) for name in ("circuit", "trace", "player", "timeline")}
"""What `qir-opt` can write."""


def check_format(name: str) -> str:
    if name not in FORMATS:
        raise QirError(f"`{name}` is not an output format; choose one of {', '.join(FORMATS)}")
    return name


def format_for(path: str | Path | None) -> str | None:
    """The format that a file's suffix asks for, if any."""
    suffix = Path(path).suffix.lower() if path else ""
    return next((name for name, format in FORMATS.items() if suffix and format.suffix == suffix), None)


def emit(module: ModuleOp, name: str) -> str | bytes:
    return TARGETS[name].write(module, name)


def side_files(module: ModuleOp, name: str) -> dict[str, str]:
    """By suffix, the files that belong beside a program in this format."""
    if name not in HARDWARE_FORMATS:
        return {}
    from qir.driver import hardware

    return hardware.side_files(module, name)
