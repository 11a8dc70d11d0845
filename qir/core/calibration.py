"""Error rates as arrays, and the probability that a program runs without an error."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qir.core.definitions import expand
from qir.core.device import Device
from qir.core.gates import QUBIT_COUNTS, WAITS, Gate
from qir.core.program import Body, For, If, Node, Program
from qir.core.resources import resources_of
from qir.core.table import GateTable
from qir.core.timing import feedback_cycles

Floats = NDArray[np.float64]

_IDLE = WAITS | {Gate.BARRIER, Gate.WITH}
_DIAGONAL = (Gate.ID, Gate.Z, Gate.S, Gate.SDG, Gate.T, Gate.TDG, Gate.RZ, Gate.P, Gate.RZ_SYM)
_COMPOSITE = frozenset(gate for gate in Gate if gate.qubit_count > 1) - {Gate.CX, Gate.CZ}


@dataclass(frozen=True, eq=False)
class Calibration:
    """By qubit, and for two-qubit gates by edge as `Resources` numbers them.

    A figure that the device leaves out is the median of those that it gives, or else 0.
    """

    rotation_error: Floats
    measure_error: Floats
    reset_error: Floats
    two_qubit_error: Floats
    rotation_ns: Floats
    measure_ns: Floats
    reset_ns: Floats
    two_qubit_ns: Floats
    decay_per_ns: Floats  # an idle qubit stays intact with probability exp(-decay_per_ns · t)


@lru_cache(maxsize=8)
def calibration_of(device: Device) -> Calibration:
    resources = resources_of(device)

    def by_qubit(key: str, default: float = 0) -> Floats:
        return _filled(device.qubits, ((q.qubit, getattr(q, key)) for q in device.qubit_calibration), default)

    def by_edge(key: str) -> Floats:
        given = ((resources.edge[e.edge], getattr(e, key)) for e in device.edge_calibration)
        return _filled(len(resources.edge_qubits), given, 0)

    return Calibration(
        rotation_error=by_qubit("rotation_error"),
        measure_error=by_qubit("measure_error"),
        reset_error=by_qubit("reset_error"),
        two_qubit_error=by_edge("error"),
        rotation_ns=by_qubit("rotation_ns"),
        measure_ns=by_qubit("measure_ns"),
        reset_ns=by_qubit("reset_ns"),
        two_qubit_ns=by_edge("duration_ns"),
        # To first order, thermal relaxation has the average infidelity t/(6·T1) + t/(3·T2).
        decay_per_ns=(1 / (6 * by_qubit("t1_us", math.inf)) + 1 / (3 * by_qubit("t2_us", math.inf))) / 1000,
    )


def cost(error: Floats) -> Floats:
    """-log(1 - error), which adds up over operations. It stays finite for an operation that always fails."""
    return -np.log1p(-np.minimum(error, 1 - 1e-15))


def success_probability(program: Program) -> float | None:
    """The chance that no operation fails and no idle qubit decays, for a routed program on a calibrated device.

    A qubit can decay from its first operation to its last. An untimed program is taken to run as late as it can.
    A branch counts as its worse arm, and a `While` as running its body once.
    """
    if not (program.physical and program.device and program.device.calibrated):
        return None
    return math.exp(-_total(_body_exposure(program.body, program.device, program.timed), program.device))


class _Exposure(NamedTuple):
    """What a piece of a program risks. The arrays are by qubit, and an unused qubit's span is inf to -inf."""

    cost: float
    duration_ns: float
    busy_ns: Floats
    first_ns: Floats
    last_ns: Floats

    def then(self, later: _Exposure) -> _Exposure:
        first = np.minimum(self.first_ns, self.duration_ns + later.first_ns)
        last = np.maximum(self.last_ns, self.duration_ns + later.last_ns)
        duration = self.duration_ns + later.duration_ns
        return _Exposure(self.cost + later.cost, duration, self.busy_ns + later.busy_ns, first, last)

    def repeated(self, count: int) -> _Exposure:
        last = self.last_ns + (count - 1) * self.duration_ns
        return _Exposure(count * self.cost, count * self.duration_ns, count * self.busy_ns, self.first_ns, last)


def _pause(duration_ns: float, qubits: int) -> _Exposure:
    return _Exposure(0, duration_ns, np.zeros(qubits), np.full(qubits, math.inf), np.full(qubits, -math.inf))


def _total(exposure: _Exposure, device: Device) -> float:
    idle_ns = np.maximum(exposure.last_ns - exposure.first_ns - exposure.busy_ns, 0)
    return exposure.cost + float(idle_ns @ calibration_of(device).decay_per_ns)


def _body_exposure(body: Body, device: Device, timed: bool) -> _Exposure:
    return reduce(_Exposure.then, (_exposure(node, device, timed) for node in body), _pause(0, device.qubits))


def _exposure(node: Node, device: Device, timed: bool) -> _Exposure:
    if isinstance(node, GateTable):
        return _run_exposure(node if timed else expand(node, _COMPOSITE), device, timed)
    if isinstance(node, For):
        return _body_exposure(node.body, device, timed).repeated(node.count)
    test = _pause(feedback_cycles(device) * (device.cycle_ns or 0) if timed else 0, device.qubits)
    if isinstance(node, If):
        arms = (_body_exposure(arm, device, timed) for arm in (node.then, node.otherwise))
        return test.then(max(arms, key=lambda arm: _total(arm, device)))
    return test.then(_body_exposure(node.body, device, timed)).then(test)


def _run_exposure(table: GateTable, device: Device, timed: bool) -> _Exposure:
    c, resources, cycle_ns = calibration_of(device), resources_of(device), device.cycle_ns or 0
    pulses = np.where(table.is_any(_IDLE), 0, 1 if device.timed else _pulses(table))

    def by_row(rotation: Floats, measure: Floats, reset: Floats, two_qubit: Floats) -> Floats:
        first, second = table.qubits[:, 0], table.qubits[:, 1]
        kinds = [table.gate == Gate.MEASURE, table.gate == Gate.RESET]
        values = np.select(kinds, [measure[first], reset[first]], pulses * rotation[first])
        pairs = QUBIT_COUNTS[table.gate] == 2
        values[pairs] = two_qubit[resources.edge[first[pairs], second[pairs]]]
        return values

    if timed:
        start, duration = table.start * float(cycle_ns), resources.durations(table) * float(cycle_ns)
    else:
        duration = by_row(c.rotation_ns, c.measure_ns, c.reset_ns, c.two_qubit_ns)
        duration += (table.gate == Gate.WAIT) * table.arg * cycle_ns + (table.gate == Gate.WAIT_NS) * table.angles[:, 0]
        start = _latest_starts(table, duration, device.qubits)
    costs = by_row(*map(cost, (c.rotation_error, c.measure_error, c.reset_error, c.two_qubit_error)))
    exposure = _pause(float((start + duration).max(initial=0)), device.qubits)._replace(cost=float(costs.sum()))
    rows, columns = np.nonzero((table.qubits >= 0) & ~table.is_any(_IDLE)[:, None])
    qubits = table.qubits[rows, columns]
    np.add.at(exposure.busy_ns, qubits, duration[rows])
    np.minimum.at(exposure.first_ns, qubits, start[rows])
    np.maximum.at(exposure.last_ns, qubits, (start + duration)[rows])
    return exposure


def _pulses(table: GateTable) -> NDArray[np.int64]:
    """The pulses of each one-qubit gate where Z rotations are free, and a pulse turns by 90 or 180 degrees."""
    quarters = table.angles[:, 0] / (math.pi / 2)
    by_angle = np.where(np.abs(quarters - quarters.round()) > 1e-9, 2, quarters.round() % 4 != 0)
    kinds = [table.is_any(_DIAGONAL), table.is_any((Gate.RX, Gate.RY, Gate.U)), table.gate == Gate.RX_SYM]
    return np.select(kinds, [0, by_angle, 2], 1)


def _latest_starts(table: GateTable, duration_ns: Floats, qubits: int) -> Floats:
    ahead = [0.0] * qubits  # the time from the start of each qubit's next operation to the end
    heads = np.flatnonzero(table.gate != Gate.WITH)
    remaining = np.zeros(len(table))
    for row, operation in reversed(list(zip(heads.tolist(), table.operations()))):
        remaining[row] = needed = max(ahead[qubit] for qubit in operation.qubits) + float(duration_ns[row])
        for qubit in operation.qubits:
            ahead[qubit] = needed
    return max(ahead) - remaining


def _filled(count: int, given: Iterable[tuple[int, float | None]], default: float) -> Floats:
    known = {index: value for index, value in given if index >= 0 and value is not None}
    values = np.full(count, np.median(list(known.values())) if known else default, np.float64)
    values[list(known)] = list(known.values())
    return values
