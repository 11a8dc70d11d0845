"""Qiskit's transpiler as a method."""

from __future__ import annotations

import time
from functools import lru_cache
from typing import Any

from qiskit.circuit import BoxOp, ForLoopOp, IfElseOp, WhileLoopOp
from qiskit.exceptions import QiskitError
from qiskit.transpiler import Target, generate_preset_pass_manager

from qir.compilation import compile
from qir.core.devices.device import Device
from qir.core.devices.gate_sets import known_gates
from qir.core.diagnostics import QirError
from qir.core.program import Program
from qir.driver.report import Report
from qir.qiskit import from_qiskit, to_qiskit
from qir.qiskit.gates import STANDARD
from qir.result import Result

_ROUTERS_COUNTS = ("swaps", "moves", "bridges")


def with_qiskit(program: Program, device: Device, level: int, seed: int) -> tuple[Result, Report]:
    """Qiskit's gates as they are, with our schedule. The report has Qiskit's layouts and its time."""
    circuit, stages = to_qiskit(program), _pass_manager(device, level, seed)
    start = time.perf_counter()
    try:
        mapped = stages.run(circuit)
    except QiskitError as error:
        raise QirError(f"Qiskit fails: {error.message}", program.source_name) from None
    seconds = time.perf_counter() - start
    result = compile(from_qiskit(mapped), device, level=0, keep_placement=True)
    report = {name: value for name, value in result.report.items() if name not in _ROUTERS_COUNTS}
    first = last = list(range(circuit.num_qubits))
    if mapped.layout:
        first, last = mapped.layout.initial_index_layout(filter_ancillas=True), mapped.layout.final_index_layout()
    places = {"qubits": program.qubit_names, "initial_layout": first, "final_layout": last}
    return result, report | places | {"seconds": {"qiskit": round(seconds, 6)}}


@lru_cache(maxsize=8)
def _pass_manager(device: Device, level: int, seed: int) -> Any:
    return generate_preset_pass_manager(level, target=target_of(device), seed_transpiler=seed)


def target_of(device: Device) -> Target:
    """The device's gates on its working qubits and edges, without error rates or durations."""
    qubits = [(qubit,) for qubit in device.live_qubits]
    edges = [*device.edges, *(() if device.directed else (edge[::-1] for edge in device.edges))]
    places: dict[str, dict[tuple[int, ...], None]] = {
        name: dict.fromkeys(qubits) for name in ("measure", "reset", "delay")
    }
    for place in (*qubits, *edges):
        for gate in sorted(known_gates(device.gates_on(*place))):
            if gate.qubit_count == len(place):
                places.setdefault(gate.spelling("qiskit"), {})[place] = None
    target = Target(num_qubits=device.qubits, dt=device.cycle_ns and device.cycle_ns * 1e-9)
    for name, listed in places.items():
        target.add_instruction(STANDARD[name], listed)
    for name, kind in (("if_else", IfElseOp), ("while_loop", WhileLoopOp), ("for_loop", ForLoopOp), ("box", BoxOp)):
        target.add_instruction(kind, name=name)
    return target
