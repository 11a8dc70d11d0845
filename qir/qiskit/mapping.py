"""The work of the transpiler's stages, on circuits."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.transpiler import Target

from qir.compilation import compile
from qir.core.devices.device import Device
from qir.core.devices.instructions import native_form
from qir.core.diagnostics import QirError, warn
from qir.core.gates import Gate
from qir.core.program import Body, For, If, Program, While, tables, walk
from qir.core.table import GateTable
from qir.core.tags import Tag
from qir.qiskit.from_circuit import Reader
from qir.qiskit.parameters import write_expression
from qir.qiskit.phase.recovery import lost_phase, with_hidden_angles
from qir.qiskit.target import device_for_transpiler
from qir.qiskit.to_circuit import to_qiskit, total

_PHASE_BUDGET = 1 << 28
"""The amplitudes that finding a phase may touch: a few seconds' work."""
_MEASURED_PHASE_BUDGET = 1 << 23
"""The same for a circuit that measures, whose phase matters only to one who takes the measurements off."""


def mapped_circuit(
    circuit: QuantumCircuit, target: Target, placed: bool, keep_phase: bool, options: Mapping[str, Any]
) -> QuantumCircuit:
    device = device_for_transpiler(target, options.get("objective", "fidelity") == "fidelity")
    if circuit.num_qubits > device.qubits:
        raise QirError(f"the circuit has {circuit.num_qubits} qubits, but the target only {device.qubits}")
    reader = Reader(circuit, target, transpiling=True)
    source = reader.read()
    defaults: dict[str, Any] = {"objective": "fidelity"} if device.calibrated else {}
    if placed:
        defaults["initial_layout"] = {qubit: qubit for qubit in source.used_qubits()}
    options = defaults | dict(options)
    if keep_phase and not any(isinstance(node, If | While) for node in walk(source.body)):
        program, phases = _compile_with_phase(reader, source, device, options)
    else:
        program, phases = compile(source, device, **options).program, [circuit.global_phase]
    mapped = to_qiskit(program, circuit)
    mapped.global_phase += total([*phases, *_host_phases(program, circuit)])
    return mapped


def _host_phases(program: Program, source: QuantumCircuit) -> Iterator[Any]:
    """A qubit without `rz` runs a Z rotation by a parameter as `p` or `u`, whose extra phase these terms take back."""
    device, parameters = program.require_device("phase"), {parameter.name: parameter for parameter in source.parameters}

    def terms(body: Body, rounds: int) -> Iterator[Any]:
        for node in body:
            if isinstance(node, For):
                yield from terms(node.body, rounds * node.count)
            elif isinstance(node, GateTable):
                for turn in node.take(node.gate == Gate.RZ_SYM).operations():
                    if native_form(device, turn.gate, turn.qubits, turn.angles)[0] != "rz":
                        yield -rounds * turn.angles[0] / 2 * write_expression(program.expressions[turn.arg], parameters)

    return terms(program.body if program.expressions and device.sites else (), 1)


def _compile_with_phase(
    reader: Reader, source: Program, device: Device, options: Mapping[str, Any]
) -> tuple[Program, list[Any]]:
    """The compiled program, and the terms of the phase that it lacks."""
    measures = _holds(source, Gate.MEASURE, Gate.RESET)
    program = compile(_with_fenced_measurements(source) if measures else source, device, **options).program
    if _holds(source, Gate.CTRL, Gate.NEGCTRL):
        reader = Reader(reader.circuit, reader.target, transpiling=True, controls=False)
        source = reader.read()
    lost = lost_phase(source, program, _MEASURED_PHASE_BUDGET if measures else _PHASE_BUDGET)
    if lost is not None or measures:
        return program, [*reader.phases, lost or 0.0]
    hidden, phase = with_hidden_angles(source)
    # A hidden angle could not be kept within a native gate's bounds.
    second = compile(hidden, replace(device, parametric_gates=()) if device.angle_bounds else device, **options).program
    if (lost := lost_phase(hidden, second, _PHASE_BUDGET)) is not None:
        return second, [*reader.phases, phase, lost]
    warn("the global phase is not kept, since it would take too long to find", source.source_name)
    return program, reader.phases


def _holds(program: Program, *gates: Gate) -> bool:
    return any(table.is_any(gates).any() for table in tables(program.body))


def _with_fenced_measurements(program: Program) -> Program:
    """Keeps the phase gates before a measurement, so that the circuit is right without it too."""

    def fenced(table: GateTable) -> GateTable:
        bare = (table.gate == Gate.MEASURE) & (table.tag == 0)
        return replace(table, tag=np.where(bare, len(program.tags) + 1, table.tag))

    return replace(program.map_tables(fenced), tags=(*program.tags, Tag()))
