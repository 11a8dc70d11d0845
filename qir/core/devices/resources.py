"""What an operation occupies on a chip. Routers, schedulers and verifiers all read this one model.

The rules:

- A qubit is in one operation at a time.
- Rotations that overlap on one generator are the same pulse, and start together.
- Measurements that overlap on one feedline start together.
- A CZ parks some qubits, on which no operation runs meanwhile. Two CZs may park the same qubit, and it may wait.
- Gates on edges that conflict, by frequency or by crosstalk, do not overlap.
- Operations start on the device's alignment.

What holds for a CZ holds for any two-qubit gate. An operation that takes no time occupies nothing.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import CzRule, Device, Edge, adjacency, per_device
from qir.core.devices.gate_sets import ENTANGLERS, TILTING_GATES
from qir.core.devices.instructions import instruction_tables, whole_cycles
from qir.core.gates import UNITARY, Gate
from qir.core.kernels.sites import row_cycles
from qir.core.table import GateTable

__all__ = [
    "FEEDLINE",
    "GENERATOR",
    "Ints",
    "Resources",
    "distinct_rows",
    "padded",
    "partners",
    "pulse_degrees",
    "resources_of",
    "whole_cycles",
]

Ints = NDArray[np.int32]
GENERATOR, FEEDLINE = 1, 2


@dataclass(frozen=True, eq=False)
class Resources:
    """Arrays by qubit and by edge, as kernels take them. -1 stands for none, and pads the rows of a list."""

    generator: Ints  # by qubit
    feedline: Ints  # by qubit
    edge: Ints  # by pair of qubits, in either order
    edge_qubits: Ints  # by edge: the qubit that a CZ lowers, and its partner
    parked: Ints  # by edge: the list of qubits that its CZ parks
    conflicts: Ints  # by edge: the list of edges that cannot run a CZ at the same time
    rotation_cycles: Ints  # by qubit: its quickest quarter turn
    measure_cycles: Ints  # by qubit
    reset_cycles: Ints  # by qubit
    cz_cycles: Ints  # by edge: its quickest entangling gate
    preset_degrees: tuple[float, ...] = ()  # if given, only these angles are sure to take `rotation_cycles`
    free_rotation_cycles: int = 0  # the least that any other angle takes
    # A site is a qubit, or an edge in one direction: see `sites`.
    native: NDArray[np.bool_] = field(default_factory=lambda: np.zeros((0, len(Gate)), np.bool_))  # by site and gate
    gate_cycles: Ints = field(default_factory=lambda: np.zeros((0, len(Gate)), np.int32))  # by site and gate
    holds: Ints = field(default_factory=lambda: np.zeros(len(Gate), np.int32))  # by gate: GENERATOR, FEEDLINE or 0
    gate_step: int = 1  # operations start at multiples of this
    readout_step: int = 1  # and measurements and resets at multiples of this

    def __post_init__(self) -> None:
        """Without tables by site, the model is that of X and Y pulses and CZ with the durations above."""
        if len(self.gate_cycles):
            return
        by_site = np.concatenate([self.rotation_cycles, np.repeat(self.cz_cycles, 2)]).astype(np.int32)
        cycles = np.repeat(by_site[:, None], len(Gate), axis=1)
        cycles[: len(self.edge), [Gate.MEASURE, Gate.RESET]] = np.column_stack([self.measure_cycles, self.reset_cycles])
        cycles[:, [Gate.BARRIER, Gate.WAIT_SYM]] = 0
        vars(self).update(gate_cycles=cycles, native=np.ones(cycles.shape, np.bool_), holds=_holds({}))

    def sites(self, table: GateTable) -> Ints:
        """For each row its qubit, or for a pair `qubits + 2 * edge`, plus 1 if it runs against `edge_qubits`."""
        site = table.qubits[:, 0].copy()
        pairs = np.flatnonzero(table.qubits[:, 1] >= 0)
        edge = self.edge[site[pairs], table.qubits[pairs, 1]]
        if len(self.edge_qubits):
            site[pairs] = len(self.edge) + 2 * edge + (site[pairs] != self.edge_qubits[edge, 0])
        return site

    def durations(self, table: GateTable) -> NDArray[np.int64]:
        """The cycles that each row of a table of native operations takes. A prefix takes as long as its head."""
        cycles: NDArray[np.int64] = row_cycles(table, self.edge, self.edge_qubits, self.gate_cycles)
        if self.preset_degrees:
            free = ~np.isin(np.abs(pulse_degrees(table)), self.preset_degrees) | (table.gate == Gate.RX_SYM)
            free &= table.is_any((Gate.RX, Gate.RY, Gate.PRX, Gate.RX_SYM))
            cycles[free] = np.maximum(cycles[free], self.free_rotation_cycles)
        return cycles

    def channels(self, table: GateTable) -> Ints:
        """For each row, the generator or feedline that it holds, or -1. Feedlines are numbered after the generators."""
        if not self.channel_count:
            return np.full(len(table), -1, np.int32)
        channel: Ints = self._channels[self.holds[table.gate], table.qubits[:, 0]]
        return channel

    @cached_property
    def channel_count(self) -> int:
        return int(self._channels.max()) + 1

    @cached_property
    def rivals(self) -> Ints:
        """By edge: the edges that cannot run a gate meanwhile, because they conflict or one parks the other's qubit."""
        first_edge = len(self.edge)
        sites = self.rival_sites[first_edge:] - first_edge
        return _lists(
            {
                edge: sites[edge, sites[edge] >= 0].tolist()
                for edge in np.flatnonzero((sites >= 0).any(axis=1)).tolist()
            },
            len(sites),
        )

    @cached_property
    def rival_sites(self) -> Ints:
        """The same for qubits and edges together: qubit q is number q, and the edges follow, each one way only."""
        first_edge = len(self.edge)
        rivals: dict[int, set[int]] = defaultdict(set)
        for edge in np.flatnonzero((self.parked[:, 0] >= 0) | (self.conflicts[:, 0] >= 0)).tolist():
            parked = self.parked[edge, self.parked[edge] >= 0]
            edges = np.concatenate([self.conflicts[edge], self.edge[parked].ravel()])
            for site in (*parked.tolist(), *(first_edge + edges[edges >= 0]).tolist()):
                rivals[first_edge + edge].add(site)
                rivals[site].add(first_edge + edge)
        return _lists({site: sorted(others) for site, others in rivals.items()}, first_edge + len(self.parked))

    @cached_property
    def _channels(self) -> Ints:
        feedline = np.where(self.feedline < 0, -1, self.feedline + self.generator.max() + 1)
        return np.array([np.full(len(feedline), -1), self.generator, feedline], np.int32)


def partners(table: GateTable) -> Ints:
    """For each row, the second qubit that it acts on, or -1. That of an opaque pair stands in the row before."""
    partner = table.qubits[:, 1]
    if (opaque := table.gate == Gate.OPAQUE.value).any():
        rows = np.flatnonzero(opaque & (np.bincount(table.heads(), minlength=len(table)) == 2))
        partner = partner.copy()
        partner[rows] = table.qubits[rows - 1, 0]
    return partner


def wide_opaque_rows(table: GateTable) -> Iterator[slice]:
    """The rows of each opaque operation on three or more qubits."""
    heads = table.heads()
    for head in np.flatnonzero((table.gate == Gate.OPAQUE) & (np.bincount(heads, minlength=len(table)) > 2)).tolist():
        yield slice(int(np.searchsorted(heads, head)), head + 1)


def pulse_degrees(table: GateTable) -> NDArray[np.float64]:
    """Each row's angle, rounded to the precision at which two pulses count as the same."""
    return np.asarray(np.degrees(table.angles[:, 0]).round(6), np.float64)


@per_device
def resources_of(device: Device) -> Resources:
    """The model of a device. Without durations there are no rules, and all takes a cycle."""
    group = _membership(device.frequency_groups if device.timed else (), device.qubits)
    rules = _rules(device, group.tolist())
    if rules is None:
        pairs = np.sort(device.edge_array, axis=1)
        edge_qubits = pairs[np.sort(np.unique(pairs[:, 0] * device.qubits + pairs[:, 1], return_index=True)[1])]
    else:
        edge_qubits = np.array([rule.edge for rule in rules], np.int32).reshape(-1, 2)
    count = len(edge_qubits)
    edge = np.full((device.qubits, device.qubits), -1, np.int32)
    edge[edge_qubits[:, 0], edge_qubits[:, 1]] = edge[edge_qubits[:, 1], edge_qubits[:, 0]] = np.arange(count)

    conflicts: dict[int, set[int]] = defaultdict(set)
    excluded = [(rule.edge, other) for rule in rules or () for other in rule.excludes]
    for one, other in (*excluded, *(device.crosstalk if device.timed else ())):
        if (a := int(edge[one])) != (b := int(edge[other])) and min(a, b) >= 0:
            conflicts[a].add(b)
            conflicts[b].add(a)

    native, cycles = instruction_tables(device, edge, edge_qubits)
    on_qubits, on_edges = slice(device.qubits), slice(device.qubits, None)
    quarter_turns = [*TILTING_GATES, Gate.PRX, Gate.U]
    shape = count, 2 * len(ENTANGLERS)
    return Resources(
        generator=group,
        feedline=_membership(device.feedlines if device.timed else (), device.qubits),
        edge=edge,
        edge_qubits=edge_qubits,
        parked=_lists({index: rule.parks for index, rule in enumerate(rules or ())}, count),
        conflicts=_lists({index: sorted(edges) for index, edges in conflicts.items()}, count),
        rotation_cycles=_quickest(native[on_qubits, quarter_turns], cycles[on_qubits, quarter_turns]),
        measure_cycles=cycles[on_qubits, Gate.MEASURE].copy(),
        reset_cycles=cycles[on_qubits, Gate.RESET].copy(),
        cz_cycles=_quickest(native[on_edges, ENTANGLERS].reshape(shape), cycles[on_edges, ENTANGLERS].reshape(shape)),
        preset_degrees=device.preset_degrees,
        free_rotation_cycles=device.cycles.get("free_rotation", 0),
        native=native,
        gate_cycles=cycles,
        holds=_holds(device.holds),
        gate_step=device.alignment.gate_step,
        readout_step=device.alignment.readout_step,
    )


def _holds(stated: Mapping[str, str]) -> Ints:
    holds = np.zeros(len(Gate), np.int32)
    holds[[gate for gate in UNITARY if gate.qubit_count == 1 and gate is not Gate.ID]] = GENERATOR
    for name, channel in {"measure": "feedline", **stated}.items():
        holds[Gate[name.upper()]] = GENERATOR if channel == "generator" else FEEDLINE
    return holds


def _rules(device: Device, group: list[int]) -> list[CzRule] | None:
    """One for each usable edge, if any has one."""
    if not device.timed or not (device.frequency_groups or device.cz_rules):
        return None
    stated = {frozenset(rule.edge): rule for rule in device.cz_rules}
    edges = [frozenset(edge) for edge in device.edges]
    implied = [] if all(edge in stated for edge in edges) else _implied_rules(device, group)
    known = {frozenset(rule.edge): rule for rule in implied} | stated
    return [known[edge] for edge in dict.fromkeys(edges)]


def _quickest(native: NDArray[np.bool_], cycles: Ints) -> Ints:
    return np.asarray(reduce(np.minimum, np.where(native, cycles, cycles.max(initial=0)).T), np.int32)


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


def rival_sites(resources: Resources) -> Ints:
    """`Resources.rival_sites`."""
    return resources.rival_sites


def distinct_rows(table: NDArray[Any]) -> tuple[list[list[int]], NDArray[np.intp]]:
    """The rows that differ, and each row's number among them. Most devices have few kinds of qubit and edge."""
    if (table == table[:1]).all():
        return table[:1].tolist(), np.zeros(len(table), np.intp)
    rows, number = np.unique(table, axis=0, return_inverse=True)
    return rows.tolist(), number.ravel()


def padded(lists: Sequence[Sequence[int]]) -> Ints:
    """The lists as rows that each end in at least one -1."""
    return _lists(dict(enumerate(lists)), len(lists))


def _lists(lists: Mapping[int, Sequence[int]], count: int) -> Ints:
    rows = np.full((count, max(map(len, lists.values()), default=0) + 1), -1, np.int32)
    for index, values in lists.items():
        rows[index, : len(values)] = values
    return rows


def _membership(groups: tuple[tuple[int, ...], ...], qubits: int) -> Ints:
    member = np.full(qubits, -1, np.int32)
    for index, group in enumerate(groups):
        member[list(group)] = index
    return member
