"""What an operation occupies on a chip. Routers, schedulers and verifiers all read this one model.

The rules:

- A qubit is in one operation at a time.
- Rotations that overlap on one generator are the same pulse, and start together.
- Measurements that overlap on one feedline start together.
- A CZ parks some qubits, on which no operation runs meanwhile. Two CZs may park the same qubit, and it may wait.
- CZs on edges that conflict do not overlap.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import CzRule, Device, Edge, adjacency
from qir.core.gates import Gate
from qir.core.table import GateTable

Ints = NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Resources:
    """Arrays by qubit and by edge, as kernels take them. -1 stands for none, and pads the rows of a list."""

    generator: Ints  # by qubit
    feedline: Ints  # by qubit
    edge: Ints  # by pair of qubits, in either order
    edge_qubits: Ints  # by edge: the qubit that a CZ lowers, and its partner
    parked: Ints  # by edge: the list of qubits that its CZ parks
    conflicts: Ints  # by edge: the list of edges that cannot run a CZ at the same time
    rotation_cycles: Ints  # by qubit
    measure_cycles: Ints  # by qubit
    reset_cycles: Ints  # by qubit
    cz_cycles: Ints  # by edge
    preset_degrees: tuple[float, ...] = ()  # if given, only these angles are sure to take `rotation_cycles`
    free_rotation_cycles: int = 0  # the least that any other angle takes

    def durations(self, table: GateTable) -> NDArray[np.int64]:
        """The cycles that each row of a table of native operations takes. A prefix takes as long as its head."""
        first, second = table.qubits[:, 0], table.qubits[:, 1]
        cycles = self.rotation_cycles[first].astype(np.int64)
        if self.preset_degrees:
            free = ~np.isin(np.abs(pulse_degrees(table)), self.preset_degrees) | (table.gate == Gate.RX_SYM)
            cycles[free] = np.maximum(cycles[free], self.free_rotation_cycles)
        pairs = second >= 0
        cycles[pairs] = self.cz_cycles[self.edge[first[pairs], second[pairs]]]
        for gate, by_qubit in ((Gate.MEASURE, self.measure_cycles), (Gate.RESET, self.reset_cycles)):
            cycles[table.gate == gate] = by_qubit[first[table.gate == gate]]
        cycles[table.gate == Gate.BARRIER] = 0
        cycles[table.gate == Gate.WAIT] = table.arg[table.gate == Gate.WAIT]
        return cycles[table.heads()]


def pulse_degrees(table: GateTable) -> NDArray[np.float64]:
    """Each row's angle, rounded to the precision at which two pulses count as the same."""
    return np.asarray(np.degrees(table.angles[:, 0]).round(6), np.float64)


@lru_cache(maxsize=8)
def resources_of(device: Device) -> Resources:
    """The model of a device. Without frequency groups there are no rules, and all takes a cycle."""
    group = _membership(device.frequency_groups, device.qubits)
    stated = {frozenset(rule.edge): rule for rule in device.cz_rules}
    edges = [frozenset(edge) for edge in device.edges]
    implied = [] if all(edge in stated for edge in edges) else _implied_rules(device, group.tolist())
    known = {frozenset(rule.edge): rule for rule in implied} | stated
    rules = [known[edge] for edge in dict.fromkeys(edges)]
    edge = np.full((device.qubits, device.qubits), -1, np.int32)
    for index, ((high, low), _, _) in enumerate(rules):
        edge[high, low] = edge[low, high] = index

    conflicts: list[set[int]] = [set() for _ in rules]
    for index, rule in enumerate(rules):
        for other in {int(edge[pair]) for pair in rule.excludes} - {-1, index}:
            conflicts[index].add(other)
            conflicts[other].add(index)

    def cycles(kind: str, count: int, calibrated_ns: Iterable[tuple[int, float | None]]) -> Ints:
        found = np.full(count, device.cycles.get(kind, 1), np.int32)
        for index, duration_ns in calibrated_ns:
            if index >= 0 and duration_ns is not None and device.timed and device.cycle_ns:
                found[index] = whole_cycles(duration_ns, device.cycle_ns)
        return found

    qubits = device.qubit_calibration
    return Resources(
        generator=group,
        feedline=_membership(device.feedlines if device.timed else (), device.qubits),
        edge=edge,
        edge_qubits=np.array([rule.edge for rule in rules], np.int32).reshape(-1, 2),
        parked=padded([rule.parks for rule in rules]),
        conflicts=padded([sorted(edges) for edges in conflicts]),
        rotation_cycles=cycles("rotation", device.qubits, ((q.qubit, q.rotation_ns) for q in qubits)),
        measure_cycles=cycles("measure", device.qubits, ((q.qubit, q.measure_ns) for q in qubits)),
        reset_cycles=cycles("reset", device.qubits, ((q.qubit, q.reset_ns) for q in qubits)),
        cz_cycles=cycles("cz", len(rules), ((edge[e.edge], e.duration_ns) for e in device.edge_calibration)),
        preset_degrees=device.preset_degrees,
        free_rotation_cycles=device.cycles.get("free_rotation", 0),
    )


def whole_cycles(duration_ns: float, cycle_ns: float) -> int:
    """Rounds up, though not for the sake of a rounding error. Every operation takes at least a cycle."""
    return max(math.ceil(round(duration_ns / cycle_ns, 9)), 1)


def _implied_rules(device: Device, group: list[int]) -> list[CzRule]:
    """For each usable edge, the rule that the frequency groups imply.

    A CZ lowers the higher qubit to the frequency of its partner. Its other neighbours at that frequency are parked
    out of the way, and the partner's other neighbours at the higher frequency must stay where they are.
    """
    # A dead qubit or edge still couples, so it still has to be kept off resonance.
    coupled = adjacency(device.qubits, device.edges + device.dead_edges)

    def rivals(qubit: int, partner: int) -> list[int]:
        return [q for q in coupled[qubit] if q != partner and group[q] == group[partner] >= 0]

    def senses(high: int, low: int) -> list[Edge]:
        """Within one group either qubit might be the one that is lowered, so both cases are provided for."""
        return [(high, low), (low, high)] if group[high] == group[low] else [(high, low)]

    edges = dict.fromkeys((a, b) if (group[a], a) < (group[b], b) else (b, a) for a, b in device.edges)
    detuned_by: list[list[Edge]] = [[] for _ in range(device.qubits)]
    for edge in edges:
        for high, low in senses(*edge):
            for qubit in (high, *rivals(high, low)):
                detuned_by[qubit].append(edge)

    def rule(edge: Edge) -> CzRule:
        parks = {qubit for high, low in senses(*edge) for qubit in rivals(high, low)}
        held = {qubit for high, low in senses(*edge) for qubit in rivals(low, high)}
        return CzRule(edge, tuple(sorted(parks)), tuple(other for qubit in held for other in detuned_by[qubit]))

    return [rule(edge) for edge in edges]


def padded(lists: Sequence[Sequence[int]]) -> Ints:
    """The lists as rows that each end in at least one -1."""
    rows = np.full((len(lists), max(map(len, lists), default=0) + 1), -1, np.int32)
    for row, values in zip(rows, lists):
        row[: len(values)] = values
    return rows


def _membership(groups: tuple[tuple[int, ...], ...], qubits: int) -> Ints:
    member = np.full(qubits, -1, np.int32)
    for index, group in enumerate(groups):
        member[list(group)] = index
    return member
