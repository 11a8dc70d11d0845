"""Finds the rows of a physical table that a device cannot run. `resources` states the control rules."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qir.core.devices.device import Device
from qir.core.devices.resources import pulse_degrees, resources_of
from qir.core.gates import GATES, PREFIXES, QUBIT_COUNTS, Gate
from qir.core.table import GateTable

PULSES = frozenset({Gate.RX, Gate.RY, Gate.RX_SYM})
IDLE = frozenset({Gate.BARRIER, Gate.WAIT, Gate.WITH})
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
    levels = [[_missing_qubits(table, device)], [_wide_gates(table), _missing_edges(table, device, direction)]]
    if timed or native:
        levels[-1].append(_foreign_gates(table, device, timed))
    if timed:
        levels.append([_control_rules(table, device)])
    for level in levels:
        found = heapq.merge(*level, key=lambda violation: violation.row)
        if first := next(found, None):
            yield first
            yield from found
            return


def describe(table: GateTable, row: int) -> str:
    """A row in a few words, such as `rx(90°) on qubit 3`."""
    head = row
    while table.gate[head] in PREFIXES:
        head += 1
    gate = GATES[table.gate[head]]
    angle = f"({math.degrees(table.angles[head, 0]):.9g}°)" if gate in (Gate.RX, Gate.RY) else ""
    qubits = table.qubits[row, : QUBIT_COUNTS[table.gate[row]]].tolist()
    return f"{gate.mnemonic}{angle} on qubit{'s' * (len(qubits) > 1)} {', '.join(map(str, qubits))}"


def _rows(mask: ArrayLike) -> list[int]:
    return [int(row) for row in np.flatnonzero(mask)]


def _missing_qubits(table: GateTable, device: Device) -> Iterator[Violation]:
    named = np.arange(table.qubits.shape[1]) < QUBIT_COUNTS[table.gate][:, None]
    absent = named & ((table.qubits < 0) | (table.qubits >= device.qubits))
    dead = np.isin(table.qubits, device.dead_qubits) & ~table.is_any(IDLE | {Gate.WAIT_NS})[:, None]
    for row in _rows((absent | dead).any(axis=1)):
        if absent[row].any():
            yield Violation(row, f"{describe(table, row)}: {device.name} has the qubits 0 to {device.qubits - 1}")
        else:
            yield Violation(row, f"{describe(table, row)}: qubit {table.qubits[row][dead[row]][0]} is dead")


def _wide_gates(table: GateTable) -> Iterator[Violation]:
    prefixed = np.roll(table.is_any(PREFIXES), 1) & ~table.is_any(PREFIXES | IDLE | {Gate.WAIT_NS})
    for row in _rows(prefixed | (QUBIT_COUNTS[table.gate] > 2) & (table.gate != Gate.BRIDGE)):
        further = ", with further qubits," if prefixed[row] else ""
        yield Violation(row, f"{describe(table, row)}{further} is not a gate on one edge; decompose and route it")


def _missing_edges(table: GateTable, device: Device, direction: bool) -> Iterator[Violation]:
    first, second, third = table.qubits.T
    edge = resources_of(device).edge
    near = (QUBIT_COUNTS[table.gate] != 2) & (table.gate != Gate.BRIDGE) | (edge[first, second] >= 0)
    apart = ~near | (table.gate == Gate.BRIDGE) & (edge[second, third] < 0)
    backwards = np.zeros(len(table), np.bool_)
    if device.directed and direction:
        allowed = [a * device.qubits + b for a, b in device.edges]
        backwards = (table.gate == Gate.CX) & ~np.isin(first * device.qubits + second, allowed)
    for row in _rows(apart | backwards):
        a, b = table.qubits[row, 1:] if apart[row] and near[row] else table.qubits[row, :2]
        if not apart[row]:
            cause = f"the edge's direction on {device.name} is from control {b} to target {a}"
        elif {(a, b), (b, a)} & set(device.dead_edges):
            cause = f"the edge between {a} and {b} is dead"
        else:
            cause = (
                f"{device.name} has no edge between {a} and {b}; the neighbours of {a} are {list(device.neighbours[a])}"
            )
        yield Violation(row, f"{describe(table, row)}: {cause}")


def _foreign_gates(table: GateTable, device: Device, timed: bool) -> Iterator[Violation]:
    if timed or device.timed:
        allowed, gates = table.is_any(TIMED_NATIVE), "rx, ry, cz, measure and reset"
    else:
        allowed, gates = (QUBIT_COUNTS[table.gate] == 1) | (table.gate == Gate.CX), "cx and one-qubit gates"
    for row in _rows(~allowed & ~table.is_any(PREFIXES)):
        yield Violation(row, f"{describe(table, row)} is not native: {device.name} runs {gates}")


def _control_rules(table: GateTable, device: Device) -> Iterator[Violation]:
    for rows in _stretches(table, device):
        schedule = _Schedule(table.take(rows), device)
        found = (schedule.early(), schedule.qubits(), schedule.generators(), schedule.feedlines(), schedule.parking())
        for row, cause in heapq.merge(*found, schedule.edges(), key=lambda violation: violation.row):
            yield Violation(rows.start + row, cause)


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
        self.czs = np.flatnonzero(table.gate == Gate.CZ)
        self.cz_edges = self.resources.edge[table.qubits[self.czs, 0], table.qubits[self.czs, 1]]

    def early(self) -> Iterator[Violation]:
        for row in _rows(self.table.start < 0):
            yield Violation(row, f"cycle {self.table.start[row]}: {describe(self.table, row)} starts before cycle 0")

    def qubits(self) -> Iterator[Violation]:
        rows, qubits = _entries(np.arange(len(self.table)), self.table.qubits)
        order = np.argsort(qubits, kind="stable")
        rows, qubits = rows[order], qubits[order]
        early = np.flatnonzero((qubits[1:] == qubits[:-1]) & (self.table.start[rows[1:]] < self.end[rows[:-1]]))
        rule = "qubit {} is in one operation at a time, in the program's order"
        return self._report(rows[early + 1], rows[early], qubits[early], rule)

    def generators(self) -> Iterator[Violation]:
        table, rows = self.table, np.flatnonzero(self.table.is_any(PULSES))
        expression = np.where(table.gate == Gate.RX_SYM, table.arg, 0)
        pulse = [column[rows] for column in (table.start, table.gate, pulse_degrees(table), expression)]
        rule = "generator {} plays one pulse at a time"
        return self._clashes(rows, self.resources.generator[table.qubits[rows, 0]], pulse, rule)

    def feedlines(self) -> Iterator[Violation]:
        rows = np.flatnonzero(self.table.gate == Gate.MEASURE)
        rule = "measurements that overlap on feedline {} must start together"
        return self._clashes(rows, self.resources.feedline[self.table.qubits[rows, 0]], [self.table.start[rows]], rule)

    def parking(self) -> Iterator[Violation]:
        active = np.flatnonzero(~self.table.is_any(IDLE))
        users, parkers = _entries(active, self.table.qubits[active]), self._claimed(self.resources.parked)
        return self._exclusions(users, parkers, "qubit {} is parked during the CZ, so nothing may run on it")

    def edges(self) -> Iterator[Violation]:
        conflicts = self.resources.conflicts
        higher = np.where(conflicts > np.arange(len(conflicts))[:, None], conflicts, -1)  # each pair once
        rule = "these CZs conflict, since one detunes a qubit that must keep its frequency for the other"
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
