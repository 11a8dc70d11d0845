"""Error rates as arrays, and the probability that a program runs without an error."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.core.devices.gate_sets import known_gates
from qir.core.devices.resources import resources_of
from qir.core.gates import DEFINED, QUBIT_COUNTS, WAITS, Gate
from qir.core.gates.definitions import expand
from qir.core.program import Body, For, If, Node, Program
from qir.core.table import GateTable
from qir.core.timing import feedback_cycles

Floats = NDArray[np.float64]

_IDLE = WAITS | {Gate.BARRIER, Gate.WITH}
_DIAGONAL = (Gate.ID, Gate.Z, Gate.S, Gate.SDG, Gate.T, Gate.TDG, Gate.RZ, Gate.P, Gate.RZ_SYM)
_COMPOSITE = frozenset(gate for gate in DEFINED if gate.qubit_count > 1)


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


class Load(NamedTuple):
    """What a program asks of each qubit and edge. Its cost is linear in this."""

    pulses: Floats
    measurements: Floats
    resets: Floats
    two_qubit_gates: Floats
    idle_ns: Floats

    def cost(self, device: Device) -> float:
        """-log of the probability of success."""
        return float(sum(amount @ price for amount, price in zip(self, prices_of(device))))


def prices_of(device: Device) -> Load:
    """The cost of one unit of each part of a load."""
    c = calibration_of(device)
    errors = c.rotation_error, c.measure_error, c.reset_error, c.two_qubit_error
    return Load._make([*map(cost, errors), c.decay_per_ns])


def load_of(program: Program) -> Load:
    """The load of a routed program. A qubit idles between its first operation and its last.

    An untimed program is taken to run as late as it can. A branch counts as its worse arm, and a `While` as running
    its body once.
    """
    return _body_exposure(program.body, program.require_device("load_of"), program.timed).load


def success_probability(program: Program) -> float | None:
    """The chance that no operation fails and no idle qubit decays, for a routed program on a calibrated device."""
    if not (program.physical and program.device and program.device.calibrated):
        return None
    return math.exp(-load_of(program).cost(program.device))


class _Exposure(NamedTuple):
    """What a piece of a program risks. The arrays are by qubit, and an unused qubit's span is inf to -inf."""

    counts: list[Floats]  # the first four parts of a load
    duration_ns: float
    busy_ns: Floats
    first_ns: Floats
    last_ns: Floats

    @property
    def load(self) -> Load:
        return Load._make([*self.counts, np.maximum(self.last_ns - self.first_ns - self.busy_ns, 0)])

    def then(self, later: _Exposure) -> _Exposure:
        counts = [mine + theirs for mine, theirs in zip(self.counts, later.counts)]
        first = np.minimum(self.first_ns, self.duration_ns + later.first_ns)
        last = np.maximum(self.last_ns, self.duration_ns + later.last_ns)
        return _Exposure(counts, self.duration_ns + later.duration_ns, self.busy_ns + later.busy_ns, first, last)

    def repeated(self, times: float) -> _Exposure:
        counts, last = [times * count for count in self.counts], self.last_ns + (times - 1) * self.duration_ns
        return _Exposure(counts, times * self.duration_ns, times * self.busy_ns, self.first_ns, last)


def _pause(duration_ns: float, device: Device) -> _Exposure:
    qubits, edges = device.qubits, len(resources_of(device).edge_qubits)
    counts = [np.zeros(size) for size in (qubits, qubits, qubits, edges)]
    return _Exposure(counts, duration_ns, np.zeros(qubits), np.full(qubits, math.inf), np.full(qubits, -math.inf))


def _body_exposure(body: Body, device: Device, timed: bool) -> _Exposure:
    return reduce(_Exposure.then, (_exposure(node, device, timed) for node in body), _pause(0, device))


def _exposure(node: Node, device: Device, timed: bool) -> _Exposure:
    if isinstance(node, GateTable):
        native = known_gates([*device.gates, *(name for site in device.sites for name in site.gates or ())])
        return _run_exposure(node if timed else expand(node, _COMPOSITE - native), device, timed)
    if isinstance(node, For):
        return _body_exposure(node.body, device, timed).repeated(float(node.count))
    test = _pause(feedback_cycles(device) * (device.cycle_ns or 0) if timed else 0, device)
    if isinstance(node, If):
        arms = (_body_exposure(arm, device, timed) for arm in (node.then, node.otherwise))
        return test.then(max(arms, key=lambda arm: arm.load.cost(device)))
    return test.then(_body_exposure(node.body, device, timed)).then(test)


def _run_exposure(table: GateTable, device: Device, timed: bool) -> _Exposure:
    c, resources, cycle_ns = calibration_of(device), resources_of(device), float(device.cycle_ns or 0)
    pairs, active = QUBIT_COUNTS[table.gate] == 2, ~table.is_any(_IDLE)
    measures, resets = table.gate == Gate.MEASURE, table.gate == Gate.RESET
    kinds = (active & ~pairs & ~measures & ~resets, measures, resets, pairs)
    place = np.where(pairs, resources.edge[table.qubits[:, 0], table.qubits[:, 1]], table.qubits[:, 0])
    amount = np.where(kinds[0] & (not device.timed), _pulses(table), 1)
    if device.timed and device.lists_gates:
        amount[table.is_any(_DIAGONAL) & (resources.durations(table) == 0)] = 0  # A virtual Z cannot fail.

    if timed:
        start, duration = table.start * cycle_ns, resources.durations(table) * cycle_ns
    else:
        duration = (table.gate == Gate.WAIT) * table.arg * cycle_ns + (table.gate == Gate.WAIT_NS) * table.angles[:, 0]
        for rows, each_ns in zip(kinds, (c.rotation_ns, c.measure_ns, c.reset_ns, c.two_qubit_ns)):
            duration[rows] = amount[rows] * each_ns[place[rows]]
        start = _latest_starts(table, duration, device.qubits)

    exposure = _pause(float((start + duration).max(initial=0)), device)
    for rows, count in zip(kinds, exposure.counts):
        np.add.at(count, place[rows], amount[rows])
    users, columns = np.nonzero((table.qubits >= 0) & active[:, None])
    qubits = table.qubits[users, columns]
    np.add.at(exposure.busy_ns, qubits, duration[users])
    np.minimum.at(exposure.first_ns, qubits, start[users])
    np.maximum.at(exposure.last_ns, qubits, (start + duration)[users])
    return exposure


def _pulses(table: GateTable) -> NDArray[np.int64]:
    """The pulses of each one-qubit gate where Z rotations are free, and a pulse turns by 90 or 180 degrees."""
    quarters = table.angles[:, 0] / (math.pi / 2)
    by_angle = np.where(np.abs(quarters - quarters.round()) > 1e-9, 2, quarters.round() % 4 != 0)
    kinds = [table.is_any(_DIAGONAL), table.is_any((Gate.RX, Gate.RY, Gate.U, Gate.PRX)), table.gate == Gate.RX_SYM]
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
