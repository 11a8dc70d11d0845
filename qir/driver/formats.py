"""The output formats: one record each."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from qir.core.diagnostics import QirError

if TYPE_CHECKING:
    from xdsl.dialects.builtin import ModuleOp

    from qir.driver.options import Options
    from qir.driver.stages import Stages


class Format(NamedTuple):
    """An output format. One that a plug-in defines is known to every tool that loads it."""

    write: Callable[[ModuleOp, str], str | bytes]
    """From the module and the format's name. The module is a circuit, unless `lowering` has taken it further."""
    suffix: str = ""
    """The suffix of the output files for which it is the default."""
    name: str = ""
    lowering: Callable[[Options], Stages] | None = None
    """The passes that the format adds to the end of each stage, and those of `"output"`, which come last."""
    side_files: Callable[[ModuleOp, str], dict[str, str]] | None = None
    """By suffix, the files that belong beside the program."""
    figures: Callable[[ModuleOp], dict[str, Any]] | None = None
    """What the format adds to the report."""


def _late(module: str, function: str) -> Callable[..., Any]:
    """A function whose module is imported when it is first called."""
    return lambda *arguments: getattr(import_module(f"qir.{module}"), function)(*arguments)


def _circuit(module: ModuleOp, name: str) -> str:
    from qir.dialects.packing import read_program

    program = read_program(module)
    if program.carried:
        from qir.dialects.circuit.carried import warn_of_what_only_ir_holds

        warn_of_what_only_ir_holds(program, name)
    text: str = import_module(f"qir.backends.{name}").emit(program)
    return text


def _hardware(name: str, suffix: str = "", driver: str = "driver.hardware") -> Format:
    write, *others = (_late(driver, function) for function in ("emit", "lowering", "side_files", "figures"))
    return Format(write, suffix, name, *others)


def _ion(module: ModuleOp, name: str) -> str:
    from qir.dialects.ion import read_module

    text: str = import_module(f"qir.backends.ion.{name.removeprefix('ion-')}").emit(read_module(module))
    return text


def _mlir(module: ModuleOp, name: str) -> str:
    from qir.dialects.text import print_module

    return print_module(module)


_BUILT_IN = (
    Format(_circuit, ".cq", "cqasm"),
    Format(_circuit, "", "cqasm3"),
    Format(_circuit, ".qasm", "qasm2"),
    Format(_circuit, ".qasm3", "qasm3"),
    Format(_circuit, "", "braket"),
    Format(_circuit, ".stim", "stim"),
    _hardware("eqasm", ".qisa"),
    _hardware("eqasm-binary", ".bin"),
    _hardware("eqasm-hex", ".hex"),
    _hardware("openpulse"),
    _hardware("qblox"),
    Format(_mlir, ".mlir", "mlir"),
)
FORMATS = {format.name: format for format in _BUILT_IN}
"""What `qir-compile` can emit."""
HARDWARE_FORMATS = tuple(format.name for format in _BUILT_IN if format.lowering)
TARGETS = FORMATS | {
    name: Format(_ion, name=name) for name in ("ion-circuit", "ion-trace", "ion-player", "ion-timeline")
}
"""What `qir-opt` can write."""
_RESERVED = dict(TARGETS)


def register(format: Format) -> str:
    """Makes a plug-in's format known by its name, and returns that."""
    if not format.name or _RESERVED.get(format.name, format) is not format:
        raise QirError(f"the format name `{format.name}` is empty or taken; choose another")
    FORMATS[format.name] = TARGETS[format.name] = format
    return format.name


def check_format(name: str | Format) -> str:
    if isinstance(name, Format):
        return register(name)
    if name not in FORMATS:
        raise QirError(f"`{name}` is not an output format; choose one of {', '.join(FORMATS)}")
    return name


def format_for(path: str | Path | None) -> str | None:
    """The format that a file's suffix asks for, if any."""
    suffix = Path(path).suffix.lower() if path else ""
    return next((name for name, format in FORMATS.items() if suffix and format.suffix == suffix), None)


def lowering(options: Options) -> Stages:
    """What the options' format adds to the stages."""
    stages = FORMATS[check_format(options.emit)].lowering if options.emit else None
    return stages(options) if stages else {}


def emit(module: ModuleOp, name: str) -> str | bytes:
    return TARGETS[name].write(module, name)


def side_files(module: ModuleOp, name: str) -> dict[str, str]:
    """By suffix, the files that belong beside a program in this format."""
    files = TARGETS[name].side_files
    return files(module, name) if files else {}
