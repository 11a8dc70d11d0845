"""`qir.compile`: from a circuit and a device to a result."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np
from xdsl.context import Context
from xdsl.passes import ModulePass

from qir.core.devices.device import Device
from qir.core.devices.loading import load_device
from qir.core.diagnostics import QirError, warn
from qir.core.program import Layout, Program
from qir.core.source import Source
from qir.dialects.circuit.validation import validate
from qir.dialects.packing import build_module, holds_circuit, read_program
from qir.driver import formats
from qir.driver.inputs import located, new_context, read_circuit
from qir.driver.pipelines import Options, pipeline
from qir.driver.runner import steps
from qir.passes.setup.bind import by_name, parameter_names
from qir.passes.table_pass import PackedPass
from qir.result import Result

Progress = Callable[[int, int, str], None]
"""Is told the number of passes done, the number in all, and the name of the next."""


def compile(
    circuit: str | os.PathLike[str] | Source | Program | Any,
    device: str | os.PathLike[str] | Device | Any = "surface17",
    *,
    language: str | None = None,
    initial_layout: Iterable[int | None] | Mapping[int | str, int] | None = None,
    passes: str | Sequence[ModulePass] | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Result:
    """Compiles a circuit for a device. Bad input raises a `QirError`.

    `circuit` is a path, the text of a program, or a Qiskit circuit; `device` is a name, a file, a `Device`,
    or a Qiskit target or backend. `initial_layout` lists a physical qubit or None for each source qubit, or maps some
    of their numbers or names to physical qubits. `passes` run after `set-device`, in place of those of the level or
    mapper. The other keywords are the fields of `Options`.
    """
    target = getattr(device, "target", device) if _from_qiskit(device) else None
    if target is not None:
        from qir.qiskit import device_from_target

        device = device_from_target(device, best_directions=options.get("objective") == "fidelity")
    device = os.fspath(device) if isinstance(device, os.PathLike) else device
    source, original = _read(circuit, language, load_device(device))
    if _from_qiskit(circuit):
        from qir.qiskit.layouts import numbered_pins

        initial_layout = numbered_pins(initial_layout, circuit)
    with located(source):
        chosen = Options(device, initial_layout=layout_of(initial_layout, original), **_plain(options, original))
        if chosen.emit:
            formats.check_format(chosen.emit)
        _warn_if_compiled(original, chosen)
        result = _run(original, source, chosen, pipeline(chosen, _parsed(passes), original.physical), progress)
        # Nothing leaves that the device could not run.
        validate(result.program, build_module(replace(result.program, body=())), native=passes is None)
    return replace(result, qiskit_circuit=circuit if _from_qiskit(circuit) else None, qiskit_target=target)


def _from_qiskit(thing: object) -> bool:
    """Tells without importing Qiskit, which is optional and slow to load."""
    return any(kind.__module__.partition(".")[0] == "qiskit" for kind in type(thing).__mro__)


def _read(circuit: Any, language: str | None, device: Device) -> tuple[Source, Program]:
    if _from_qiskit(circuit):
        from qir.qiskit import from_qiskit

        circuit = from_qiskit(circuit)
    if isinstance(circuit, Program):
        return Source(circuit.source_name or "<input>", ""), circuit
    if isinstance(circuit, os.PathLike) or (isinstance(circuit, str) and _is_path(circuit)):
        circuit = Source.read(os.fspath(circuit))
    elif isinstance(circuit, str):
        circuit = Source.from_text(circuit)
    elif not isinstance(circuit, Source):
        raise TypeError(f"expected a path, a program's text or a Qiskit circuit, not {type(circuit).__name__}")
    return circuit, read_circuit(circuit, language, device)


def _plain(options: Mapping[str, Any], program: Program) -> dict[str, Any]:
    """The keywords as `Options` holds them: Python's own numbers, and parameters by name."""
    known = [field.name for field in fields(Options)]
    for name in (name for name in options if name not in known):
        raise TypeError(f"`{name}` is not an option of qir.compile; it has {', '.join(known)}")
    plain = {name: v.tolist() if isinstance(v, np.generic | np.ndarray) else v for name, v in options.items()}
    if plain.get("bind") not in (None, {}):
        plain["bind"] = by_name(parameter_names(program), plain["bind"])
    return plain


def _parsed(passes: str | Sequence[ModulePass] | None) -> Sequence[ModulePass] | None:
    if not isinstance(passes, str):
        return passes
    from qir.driver.spelling import parse
    from qir.driver.universe import multiverse

    return parse(passes, multiverse().all_passes)


def _warn_if_compiled(program: Program, options: Options) -> None:
    if program.timed:
        warn(
            "the input's start cycles are dropped, and only its waits are kept; `qir-opt` keeps a schedule",
            program.source_name,
        )
    if program.physical and not options.keep_placement:
        warn("the input's qubits are placed anew; `--keep-placement` leaves them where they are", program.source_name)


def _is_path(text: str) -> bool:
    """A program has a line break or a semicolon, and the name of a file that is missing rarely does."""
    return "\n" not in text and (";" not in text or os.path.exists(text)) and bool(text)


def layout_of(pins: Iterable[int | None] | Mapping[int | str, int] | None, program: Program) -> Layout | None:
    if pins is None:
        return None
    if not isinstance(pins, Mapping):
        return tuple(None if place is None else operator.index(place) for place in pins)
    numbers: dict[int | str, int] = {name: number for number, name in enumerate(program.qubit_names)}
    numbers |= {number: number for number in range(program.qubit_count)}
    layout: list[int | None] = [None] * program.qubit_count
    for qubit, place in pins.items():
        if qubit not in numbers:
            raise QirError(f"the initial layout names `{qubit}`, which is not a qubit of the circuit")
        layout[numbers[qubit]] = operator.index(place)
    return tuple(layout)


def _run(
    original: Program, source: Source, options: Options, passes: list[ModulePass], progress: Progress | None
) -> Result:
    def announced() -> Iterator[ModulePass]:
        for done, a_pass in enumerate(passes):
            if progress:
                progress(done, len(passes), a_pass.name)
            yield a_pass

    # Finding the installed dialects takes time, and only a pass on ops can ask for them.
    ctx = Context() if all(isinstance(a_pass, PackedPass) for a_pass in passes) else new_context()
    module, program, unrounded = build_module(original), original, None
    seconds: dict[str, float] = {}
    for step in steps(ctx, module, announced()):
        seconds[step.name] = round(seconds.get(step.name, 0) + step.seconds, 6)
        if step.name == "round-angles":
            unrounded = unrounded or program
        if holds_circuit(module):
            program = read_program(module)
    lowered = None if holds_circuit(module) else module
    return Result(program, original, source, options, tuple(passes), seconds, lowered, unrounded)
