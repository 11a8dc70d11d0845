"""Finds the rows of a physical table that a device cannot run. `resources` states the control rules."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qir.core.devices.device import Device, per_device
from qir.core.devices.gate_sets import ENTANGLERS, GATE_NAMES, known_gates
from qir.core.devices.instructions import ANGLE_TOLERANCE, QUARTER_TURN, angle_range
from qir.core.devices.resources import FEEDLINE, GENERATOR, partners, resources_of, wide_opaque_rows
from qir.core.gates import GATES, PREFIXES, QUBIT_COUNTS, SYMBOLIC, VARIADIC, WAITS, Gate
from qir.core.kernels.sites import all_allowed, in_turn_and_aligned
from qir.core.table import GateTable

PULSES = frozenset({Gate.RX, Gate.RY, Gate.RX_SYM})
IDLE = frozenset({Gate.BARRIER, Gate.WAIT, Gate.WAIT_SYM, Gate.WITH})
TIMED_NATIVE = PULSES | IDLE | {Gate.CZ, Gate.MEASURE, Gate.RESET}

STRETCH_ROWS = 200_000

Rows = NDArray[np.intp]


class Violation(NamedTuple):
    row: int
    cause: str


def violations(
    table: GateTable, device: Device, timed: bool, *, native: bool = False, direction: bool = True
) -> Iterator[Violation]:
    """What is wrong with a table on physical qubits, in order of rows.

    Any table must keep to live qubits and to edges, and a CX to its edge's `direction` unless that is waived. With
    `native` or `timed` it may hold only the device's own gates, and with `timed` it must obey the control rules. Each
    level is checked only if the one before has no fault. Where several operations clash, at least one pair is named.
    """
    levels: list[list[Iterator[Violation]]] = []
    resources, native = resources_of(device), native or timed
    surely = _surely_native if native else _surely_directed if direction else _surely_routed
    if not all_allowed(table, resources.edge, resources.edge_qubits, surely(device)):
        apart = [_wide_gates(table), _missing_edges(table, device, direction), _scattered_operations(table, device)]
        levels += [[_missing_qubits(table, device)], apart]
        levels += [[_foreign_gates(table, device, timed)]] * native
    elif timed and not device.timed:
        levels.append([_foreign_gates(table, device, timed)])
    if native:
        levels.append([_angles_out_of_range(table, device)])
    if timed:
        levels.append([_control_rules(table, device)])
    for level in levels:
        found = heapq.merge(*level, key=lambda violation: violation.row)
        if first := next(found, None):
            yield first
            yield from found
            return


def native_rows(table: GateTable, device: Device) -> NDArray[np.bool_]:
    """A mask of the rows that the device runs as they are. The table must keep to the edges."""
    resources = resources_of(device)
    return np.asarray(resources.native[resources.sites(table), table.gate] & ~out_of_range(table, device))


def describe(table: GateTable, row: int) -> str:
    """A row in a few words, such as `rx(90°) on qubit 3`."""
    head = row
    while table.gate[head] in PREFIXES:
        head += 1
    gate = GATES[table.gate[head]]
    angle = f"({math.degrees(table.angles[head, 0]):.9g}°)" if gate in (Gate.RX, Gate.RY) else ""
    qubits = table.qubits[row, : QUBIT_COUNTS[table.gate[row]]].tolist()
    return f"{gate.mnemonic}{angle} on qubit{'s' * (len(qubits) > 1)} {', '.join(map(str, qubits))}"


@per_device
def _surely_routed(device: Device) -> NDArray[np.uint8]:
    """By site and gate, what needs no closer look in a routed table."""
    widths = np.where(np.arange(len(GATES)) == Gate.BRIDGE, 2, QUBIT_COUNTS)
    widths[[Gate.CTRL, Gate.NEGCTRL, *(VARIADIC - IDLE - WAITS)]] = 0
    rows = np.array([widths == 1, widths == 2], np.uint8)
    allowed = rows.repeat([device.qubits, 2 * len(resources_of(device).edge_qubits)], axis=0)
    allowed[list(set(device.dead_qubits).difference(device.cut_off_qubits))] = False
    return allowed


@per_device
def _surely_directed(device: Device) -> NDArray[np.uint8]:
    """The same where a CNOT's direction counts."""
    if not device.directed:
        return _surely_routed(device)
    allowed = _surely_routed(device).copy()
    allowed[:, Gate.CX] &= resources_of(device).native[:, ENTANGLERS].any(axis=1)
    return allowed


@per_device
def _surely_native(device: Device) -> NDArray[np.uint8]:
    return _surely_routed(device) & resources_of(device).native.view(np.uint8)


def _rows(mask: ArrayLike) -> list[int]:
    return [int(row) for row in np.flatnonzero(mask)]


def _missing_qubits(table: GateTable, device: Device) -> Iterator[Violation]:
    named = np.arange(table.qubits.shape[1]) < QUBIT_COUNTS[table.gate][:, None]
    absent: NDArray[np.bool_] = named & ((table.qubits < 0) | (table.qubits >= device.qubits))
    dead: NDArray[np.bool_] = np.zeros_like(absent)
    if unusable := set(device.dead_qubits).difference(device.cut_off_qubits):
        dead = np.isin(table.qubits, list(unusable)) & ~table.is_any(IDLE | {Gate.WAIT_NS})[:, None]
    for row in _rows((absent | dead).any(axis=1)):
        if absent[row].any():
            yield Violation(row, f"{describe(table, row)}: {device.name} has the qubits 0 to {device.qubits - 1}")
        else:
            yield Violation(row, f"{describe(table, row)}: qubit {table.qubits[row][dead[row]][0]} is dead")


def _wide_gates(table: GateTable) -> Iterator[Violation]:
    prefixed = np.roll(table.is_any(PREFIXES), 1) & ~table.is_any(PREFIXES | IDLE | {Gate.WAIT_NS, Gate.OPAQUE})
    for row in _rows(prefixed | (QUBIT_COUNTS[table.gate] > 2) & (table.gate != Gate.BRIDGE)):
        further = ", with further qubits," if prefixed[row] else ""
        yield Violation(row, f"{describe(table, row)}{further} is not a gate on one edge; decompose and route it")


def _missing_edges(table: GateTable, device: Device, direction: bool) -> Iterator[Violation]:
    first, second, third = table.qubits[:, 0], partners(table), table.qubits[:, 2]
    resources = resources_of(device)
    edge = resources.edge
    near = (second < 0) | (third >= 0) & (table.gate != Gate.BRIDGE) | (edge[first, second] >= 0)
    apart = ~near | (table.gate == Gate.BRIDGE) & (edge[second, third] < 0)
    backwards = np.zeros(len(table), np.bool_)
    if device.directed and direction:
        backwards = (table.gate == Gate.CX) & ~resources.native[resources.sites(table)][:, ENTANGLERS].any(axis=1)
    for row in _rows(apart | backwards):
        a, b = table.qubits[row, 1:] if apart[row] and near[row] else (first[row], second[row])
        if not apart[row]:
            cause = f"the edge's direction on {device.name} is from control {b} to target {a}"
        elif {(a, b), (b, a)} & set(device.dead_edges):
            cause = f"the edge between {a} and {b} is dead"
        else:
            cause = (
                f"{device.name} has no edge between {a} and {b}; the neighbours of {a} are {list(device.neighbours[a])}"
            )
        yield Violation(row, f"{describe(table, row)}: {cause}")


def _scattered_operations(table: GateTable, device: Device) -> Iterator[Violation]:
    """An opaque operation on three or more qubits needs edges that join them all."""
    for rows in wide_opaque_rows(table):
        qubits = table.qubits[rows, 0].tolist()
        joined = qubits[:1]
        for qubit in joined:
            joined += [other for other in device.neighbours[qubit] if other in qubits and other not in joined]
        if len(joined) < len(qubits):
            yield Violation(rows.stop - 1, f"opaque on qubits {qubits}: {device.name} has no edges that join them all")


def _foreign_gates(table: GateTable, device: Device, timed: bool) -> Iterator[Violation]:
    resources = resources_of(device)
    allowed = resources.native[resources.sites(table), table.gate]
    if not device.timed:
        allowed |= table.gate == Gate.WAIT_NS
    if not device.timed and not device.lists_gates:
        allowed = table.is_any(TIMED_NATIVE) if timed else allowed | (table.qubits[:, 1] < 0) | (table.gate == Gate.CX)
    for row in _rows(~allowed):
        qubits = table.qubits[row, : QUBIT_COUNTS[table.gate[row]]].tolist()
        names = [name for name in device.gates_on(*qubits) if name in GATE_NAMES]
        if not device.lists_gates:
            gates = "rx, ry, cz, measure and reset" if timed or device.timed else "cx and one-qubit gates"
        else:
            gates = ", ".join(name for name in names if GATE_NAMES[name].qubit_count == len(qubits)) + " there"
        if len(qubits) == 2 and device.directed and tuple(qubits) not in device.edges:
            gates += f", and the edge's direction is from {qubits[1]} to {qubits[0]}"
        yield Violation(row, f"{describe(table, row)} is not native: {device.name} runs {gates}")


@per_device
def _angle_ranges(device: Device) -> NDArray[np.float64]:
    ranges = np.full((len(GATES), 2), (-math.inf, math.inf))
    for gate in known_gates(("rzz", "rxx", *device.angle_bounds)):
        low, high = bounds = angle_range(device, gate)
        ranges[gate] = math.ulp(0) if bounds is QUARTER_TURN else low - ANGLE_TOLERANCE, high + ANGLE_TOLERANCE
    return ranges


@per_device
def _has_bounds(device: Device) -> bool:
    return bool(resources_of(device).native[:, np.isfinite(_angle_ranges(device)).any(axis=1)].any())


def out_of_range(table: GateTable, device: Device) -> NDArray[np.bool_]:
    """A mask of the rows whose angle the device does not take."""
    low, high = _angle_ranges(device).T
    return np.asarray((table.angles[:, 0] < low[table.gate]) | (table.angles[:, 0] > high[table.gate]))


def _angles_out_of_range(table: GateTable, device: Device) -> Iterator[Violation]:
    angle = table.angles[:, 0]
    for row in _rows(out_of_range(table, device)) if _has_bounds(device) else ():
        low, high = bounds = angle_range(device, GATES[table.gate[row]])
        wanted = "above 0 and up to π/2" if bounds is QUARTER_TURN else f"from {low:.9g} to {high:.9g}"
        yield Violation(row, f"{describe(table, row)} has the angle {angle[row]:.9g}; {device.name} takes one {wanted}")


def _control_rules(table: GateTable, device: Device) -> Iterator[Violation]:
    for rows in _stretches(table, device):
        part, found = table if rows == slice(0, len(table)) else table.take(rows), []
        in_turn = in_turn_and_aligned(part, resources_of(device).durations(part), device.qubits, _steps(device))
        if in_turn and not device.shares_control:
            continue
        schedule = _Schedule(part, device)
        if not in_turn:
            found += [schedule.early(), schedule.misaligned(), schedule.qubits()]
        if device.shares_control:
            found += [schedule.generators(), schedule.feedlines(), schedule.parking(), schedule.edges()]
        for row, cause in heapq.merge(*found, key=lambda violation: violation.row):
            yield Violation(rows.start + row, cause)


@per_device
def _steps(device: Device) -> NDArray[np.int32]:
    """By gate, the cycles of which its start is a multiple."""
    steps = np.full(len(GATES), device.alignment.gate_step, np.int32)
    steps[[Gate.MEASURE, Gate.RESET]], steps[list(IDLE)] = device.alignment.readout_step, 1
    return steps


def _stretches(table: GateTable, device: Device) -> Iterator[slice]:
    """Cuts a long table where all rows before have ended and none after has begun, to check it in little memory."""
    first = 0
    if len(table) > STRETCH_ROWS:
        ended = np.maximum.accumulate(table.start + resources_of(device).durations(table))
        begun = np.minimum.accumulate(table.start[::-1])[::-1]
        cuts = 1 + np.flatnonzero((ended[:-1] <= begun[1:]) & ~table.is_any(PREFIXES)[:-1])
        for cut in cuts[np.diff(cuts // STRETCH_ROWS, prepend=0) > 0].tolist():
            yield slice(first, cut)
            first = cut
    yield slice(first, len(table))


class _Schedule:
    """A timed table of native operations, with one method for each rule."""

    def __init__(self, table: GateTable, device: Device) -> None:
        self.table = table
        self.resources = resources_of(device)
        self.end = table.start + self.resources.durations(table)
        self.device = device
        self.lasts = self.end > table.start
        partner = partners(table)
        self.czs = np.flatnonzero((partner >= 0) & self.lasts)
        self.cz_edges = self.resources.edge[table.qubits[self.czs, 0], partner[self.czs]]

    def early(self) -> Iterator[Violation]:
        for row in _rows(self.table.start < 0):
            yield Violation(row, f"cycle {self.table.start[row]}: {describe(self.table, row)} starts before cycle 0")

    def misaligned(self) -> Iterator[Violation]:
        table, step = self.table, _steps(self.device)[self.table.gate]
        for row in _rows(table.start % step):
            rule = f"must start at a multiple of {step[row]} cycles"
            yield Violation(row, f"cycle {table.start[row]}: {describe(table, row)} {rule}")

    def qubits(self) -> Iterator[Violation]:
        rows, qubits = _entries(np.arange(len(self.table)), self.table.qubits)
        order = np.argsort(qubits, kind="stable")
        rows, qubits = rows[order], qubits[order]
        early = np.flatnonzero((qubits[1:] == qubits[:-1]) & (self.table.start[rows[1:]] < self.end[rows[:-1]]))
        rule = "qubit {} is in one operation at a time, in the program's order"
        return self._report(rows[early + 1], rows[early], qubits[early], rule)

    def generators(self) -> Iterator[Violation]:
        table, rows = self.table, np.flatnonzero((self.resources.holds[self.table.gate] == GENERATOR) & self.lasts)
        expression = np.where(table.is_any(SYMBOLIC), table.arg, 0)
        degrees = np.degrees(table.angles[rows, :3]).round(6).T
        pulse: list[NDArray[Any]] = [table.start[rows], table.gate[rows], expression[rows], *degrees]
        rule = "generator {} plays one pulse at a time"
        return self._clashes(rows, self.resources.generator[table.qubits[rows, 0]], pulse, rule)

    def feedlines(self) -> Iterator[Violation]:
        table, rows = self.table, np.flatnonzero((self.resources.holds[self.table.gate] == FEEDLINE) & self.lasts)
        rule = "measurements that overlap on feedline {} must start together"
        purpose: list[NDArray[Any]] = [table.start[rows], table.gate[rows]]
        return self._clashes(rows, self.resources.feedline[table.qubits[rows, 0]], purpose, rule)

    def parking(self) -> Iterator[Violation]:
        active = np.flatnonzero(~self.table.is_any(IDLE)[self.table.heads()] & self.lasts)
        users, parkers = _entries(active, self.table.qubits[active]), self._claimed(self.resources.parked)
        return self._exclusions(users, parkers, "qubit {} is parked during the CZ, so nothing may run on it")

    def edges(self) -> Iterator[Violation]:
        conflicts = self.resources.conflicts
        higher = np.where(conflicts > np.arange(len(conflicts))[:, None], conflicts, -1)  # each pair once
        rule = "these CZs conflict, since one detunes a qubit that must keep its frequency for the other"
        if self.device.crosstalk:
            by_frequency = self.device.frequency_groups or self.device.cz_rules
            rule = f"their edges conflict by crosstalk{' or by frequency' * bool(by_frequency)}"
        return self._exclusions((self.czs, self.cz_edges), self._claimed(higher), rule)

    def _claimed(self, by_edge: NDArray[np.int32]) -> tuple[Rows, NDArray[np.int32]]:
        return _entries(self.czs, by_edge[self.cz_edges])

    def _exclusions(
        self, users: tuple[Rows, NDArray[np.int32]], blockers: tuple[Rows, NDArray[np.int32]], rule: str
    ) -> Iterator[Violation]:
        """Rows that use a resource while other rows block it."""
        rows, resource = np.concatenate([users[0], blockers[0]]), np.concatenate([users[1], blockers[1]])
        return self._clashes(rows, resource, [np.arange(len(rows)) < len(users[0])], rule)

    def _clashes(
        self, rows: Rows, resource: NDArray[np.int32], purpose: list[NDArray[Any]], rule: str
    ) -> Iterator[Violation]:
        """Claims that overlap on one resource, and differ in a column of `purpose`.

        Each claim is compared with the earlier one that lasts longest. If those two agree while a third differs,
        then the third has clashed before.
        """
        order = np.lexsort((self.table.start[rows], resource))
        order = order[resource[order] >= 0]
        rows, resource = rows[order], resource[order]
        rank = np.lexsort((self.end[rows], resource))
        holder = rank[np.maximum.accumulate(np.argsort(rank))][:-1]
        overlaps = (resource[holder] == resource[1:]) & (self.table.start[rows[1:]] < self.end[rows[holder]])
        differs = np.any([column[order][holder] != column[order][1:] for column in purpose], axis=0)
        found = np.flatnonzero(overlaps & differs)
        return self._report(rows[found + 1], rows[holder[found]], resource[found + 1], rule)

    def _report(self, rows: Rows, others: Rows, resource: NDArray[np.int32], rule: str) -> Iterator[Violation]:
        start = self.table.start
        for index in np.argsort(rows, kind="stable"):
            row, other = int(rows[index]), int(others[index])
            earlier = f"{describe(self.table, other)}, from cycle {start[other]} until {self.end[other]}"
            clash = f"{describe(self.table, row)} clashes with {earlier}"
            yield Violation(row, f"cycle {start[row]}: {clash}: {rule.format(resource[index])}")


def _entries(rows: Rows, lists: NDArray[np.int32]) -> tuple[Rows, NDArray[np.int32]]:
    """Each entry of the padded lists, one for each of `rows`, paired with its row."""
    index, column = np.nonzero(lists >= 0)
    return rows[index], lists[index, column]
