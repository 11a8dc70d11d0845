"""What an operation occupies on a chip. Routers, schedulers and verifiers all read this one model.

The rules:

- A qubit is in one operation at a time.
- Rotations that overlap on one generator are the same pulse, and start together.
- Measurements that overlap on one feedline start together.
- A CZ parks some qubits, on which no operation runs meanwhile. Two CZs may park the same qubit, and it may wait.
- CZs on edges that conflict do not overlap.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from qir.core.device import Device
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

    def durations(self, table: GateTable) -> NDArray[np.int64]:
        """The cycles that each row of a table of native operations takes. A prefix takes as long as its head."""
        first, second = table.qubits[:, 0], table.qubits[:, 1]
        cycles = self.rotation_cycles[first].astype(np.int64)
        pairs = second >= 0
        cycles[pairs] = self.cz_cycles[self.edge[first[pairs], second[pairs]]]
        for gate, by_qubit in ((Gate.MEASURE, self.measure_cycles), (Gate.RESET, self.reset_cycles)):
            cycles[table.gate == gate] = by_qubit[first[table.gate == gate]]
        cycles[table.gate == Gate.BARRIER] = 0
        cycles[table.gate == Gate.WAIT] = table.arg[table.gate == Gate.WAIT]
        heads, prefixes = np.flatnonzero(table.gate != Gate.WITH), np.flatnonzero(table.gate == Gate.WITH)
        cycles[prefixes] = cycles[heads[np.searchsorted(heads, prefixes)]]
        return cycles


@lru_cache(maxsize=8)
def resources_of(device: Device) -> Resources:
    """The model that a device's frequency groups imply. Without groups there are no rules, and all takes a cycle."""
    group = _membership(device.frequency_groups, device.qubits)
    pairs = list(dict.fromkeys(tuple(sorted(pair, key=lambda q: (group[q], q))) for pair in device.edges))
    edge = np.full((device.qubits, device.qubits), -1, np.int32)
    for index, (high, low) in enumerate(pairs):
        edge[high, low] = edge[low, high] = index

    def rivals(qubit: int, partner: int) -> list[int]:
        """The other neighbours of `qubit` at the frequency of `partner`."""
        return [q for q in device.neighbours[qubit] if q != partner and group[q] == group[partner] >= 0]

    parked = [rivals(high, low) for high, low in pairs]
    detuned_by: list[list[int]] = [[] for _ in range(device.qubits)]
    for index, (high, _) in enumerate(pairs):
        for qubit in (high, *parked[index]):
            detuned_by[qubit].append(index)
    conflicts: list[set[int]] = [set() for _ in pairs]
    for index, (high, low) in enumerate(pairs):
        for other in (other for held in rivals(low, high) for other in detuned_by[held]):
            conflicts[index].add(other)
            conflicts[other].add(index)

    def cycles(kind: str, count: int) -> Ints:
        return np.full(count, device.cycles.get(kind, 1), np.int32)

    return Resources(
        generator=group,
        feedline=_membership(device.feedlines, device.qubits),
        edge=edge,
        edge_qubits=np.array(pairs, np.int32).reshape(-1, 2),
        parked=padded(parked),
        conflicts=padded([sorted(edges) for edges in conflicts]),
        rotation_cycles=cycles("rotation", device.qubits),
        measure_cycles=cycles("measure", device.qubits),
        reset_cycles=cycles("reset", device.qubits),
        cz_cycles=cycles("cz", len(pairs)),
    )


def padded(lists: list[list[int]]) -> Ints:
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
