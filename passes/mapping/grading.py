"""Ranks routed programs by what they would really cost, where the search's own score is only a forecast."""

from __future__ import annotations

from typing import TypeAlias

from qir.core.devices.calibration import load_of
from qir.core.gates import Gate
from qir.core.kernels.depth import depth
from qir.core.program import Program, tables
from qir.core.timing import latency_cycles
from qir.passes.lowering.lower import Lower
from qir.passes.mapping.router import coupling_rows
from qir.passes.mapping.strategy import DEPTH_EXPONENT, Objective
from qir.passes.routing.measurements import split_readout
from qir.passes.scheduling.schedule import Schedule

Grade: TypeAlias = tuple[float, ...]
"""Lower is better."""
RUN_STATES = 2500
"""What it costs to prepare, lower and schedule a small run, in states of the search."""


def overhead_states(program: Program) -> int:
    """What one graded routing costs besides its search. An early final measurement makes a new, smaller device."""
    runs = list(tables(program.body))
    measurements = sum(table.gate.tobytes().count(Gate.MEASURE) for table in runs)
    measurements -= int((split_readout(runs[-1])[1].gate == Gate.MEASURE).sum()) if runs else 0
    retirement = RUN_STATES + program.require_device("route").qubits ** 2 // 4
    return RUN_STATES * max(len(runs), 1) + retirement * min(measurements, program.width)


def grade_routed(program: Program, objective: Objective) -> Grade:
    return grade(Schedule().transform(Lower().transform(program)), objective)


def grade(program: Program, objective: Objective) -> Grade:
    """Latency and then two-qubit gates on a chip of X and Y pulses. On any other, a product of those gates and depth.

    The depth is the latency if the device is timed, and otherwise counts two-qubit gates alone.
    """
    device = program.require_device("grade")
    gates = coupling_rows(program)
    first = (load_of(program).cost(device),) if objective == "fidelity" else ()
    if device.runs_xy_pulses:
        return *first, latency_cycles(program.body, device), gates
    if device.timed:
        return *first, gates * latency_cycles(program.body, device) ** DEPTH_EXPONENT, gates
    layers = sum(depth(table.take(table.qubits[:, 1] >= 0)) for table in tables(program.body))
    return *first, gates * layers**DEPTH_EXPONENT, sum(map(depth, tables(program.body)))
