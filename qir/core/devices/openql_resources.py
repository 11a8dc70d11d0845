"""The `resources` of an OpenQL platform, as shared control. Where our model is coarser, it is the stricter one."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from qir.core.devices.device import Channel, CzRule, Device, Edge
from qir.core.devices.located_json import Json
from qir.core.devices.reader import read_qubit

LARGEST_ID = 2**31 - 1

_TYPES = ("qubits", "Qubit", "qwgs", "meas_units", "edges", "detuned_qubits", "Instrument")
_CLAIMED_BY_TYPE: dict[str, Channel] = {"mw": "generator", "readout": "feedline"}
_INSTRUMENT_KEYS = ("predicate", "predicate_1q", "predicate_2q", "predicate_nq", "function", "allow_overlap")

Groups = tuple[tuple[int, ...], ...]


def with_resources(
    device: Device, resources: Json | None, edge_by_id: Mapping[int, Edge], instructions: Mapping[str, Sequence[Json]]
) -> Device:
    """`instructions` has the definitions of each kind: `rotation`, `cz`, `measure` and `reset`."""
    rules = _Rules(device, edge_by_id, instructions)
    for kind, configuration in _listed(resources):
        if kind == "Instrument":
            rules.add_instruments(configuration)
        elif kind not in ("qubits", "Qubit"):
            rules.add_table(kind, configuration["connection_map"].members())
    groups = _by_frequency(_covering(rules.shared["generator"], device.qubits), rules.parks, device)
    rank = {qubit: index for index, group in enumerate(groups) for qubit in group}
    cz_rules = (
        CzRule(
            (a, b) if rank[a] <= rank[b] else (b, a), (*sorted(rules.parks[a, b]),), (*sorted(rules.excludes[a, b]),)
        )
        for a, b in device.edges
    )
    feedlines = _covering(rules.shared["feedline"], device.qubits)
    holds = {kind: channel for kind, channel in rules.holds.items() if (kind, channel) != ("measure", "feedline")}
    return replace(device, frequency_groups=groups, feedlines=feedlines, cz_rules=tuple(cz_rules), holds=holds)


def _listed(section: Json | None) -> Iterator[tuple[str, Json]]:
    """Each resource's type and configuration. The older structure has the type as its key."""
    named = section.get("resources") if section else None
    listed = named or section
    for key, resource in (listed.members() if listed else {}).items():
        spelled = resource["type"].text() if named else key
        kind = re.sub(r"^(dnu\.)?(arch\.\w++\.)?", "", spelled)
        if kind in ("channels", "InterCoreChannel"):
            resource.warn(f"`{resource.path}` limits only what passes between cores, and has no effect on one")
            continue
        if kind not in _TYPES:
            # To skip one would give a schedule that breaks it.
            cause = f"`{resource.path}` is not supported; the resources that are: {', '.join(_TYPES)}"
            raise resource.error(cause, at_key=True)
        if kind != spelled and not named:
            resource.warn(f"`{spelled}` is read as `{kind}`")
        yield kind, resource["config"] if named and kind not in ("qubits", "Qubit") else resource


class _Rules:
    """The two directions of an edge are one gate to us, which so has to obey the entries of both."""

    def __init__(self, device: Device, edge_by_id: Mapping[int, Edge], instructions: Mapping[str, Sequence[Json]]):
        self.shared: dict[Channel, list[set[int]]] = {"generator": [], "feedline": []}
        self.parks: dict[Edge, set[int]] = {edge: set() for edge in device.edges}
        self.excludes: dict[Edge, set[Edge]] = {edge: set() for edge in device.edges}
        self.holds: dict[str, Channel] = {}
        self._device = device
        self._edge_by_id = edge_by_id
        self._instructions = instructions

    def add_table(self, kind: str, entries: Mapping[str, Json]) -> None:
        """A resource of the CC-Light, which an instruction claims by its `type`."""
        for entry in (entries[key] for key in sorted(entries, key=lambda key: (len(key), key))):
            if kind == "detuned_qubits":
                self._park([self._edge(entry, entry.key)], self._qubits(entry.items()))
            elif kind == "edges":
                self._exclude([self._edge(entry, entry.key)], self._edges(entry.items()))
            else:
                self.shared["generator" if kind == "qwgs" else "feedline"].append(self._qubits(entry.items()))
        for name, channel in _CLAIMED_BY_TYPE.items():
            if kind == ("qwgs" if channel == "generator" else "meas_units"):
                for claimant in ("measure", "reset", "cz"):
                    for definition in self._instructions[claimant]:
                        if (stated := definition.get("type")) and stated.value == name:
                            self._hold(claimant, channel, stated)

    def add_instruments(self, resource: Json) -> None:
        resource.members((*_INSTRUMENT_KEYS, "instruments"))
        users = {kind for kind in ("rotation", "cz", "measure", "reset") if self._matches(resource, kind)}
        is_exclusive = bool((function := resource.get("function")) and function.value == "exclusive")
        may_overlap = bool((overlap := resource.get("allow_overlap")) and overlap.flag()) and not is_exclusive
        for instrument in resource["instruments"].items():
            qubits = self._qubits([*instrument.each("qubit"), *instrument.each("1q_qubit")])
            ends = self._qubits(item for key in ("qubit", "2q_qubit0", "2q_qubit1") for item in instrument.each(key))
            edges = self._edges(instrument.each("edge")) | {edge for edge in self.parks if ends.intersection(edge)}
            if "cz" in users:
                self._exclude(edges, () if may_overlap else edges)
                self._park(edges, qubits if users != {"cz"} else set())
            if users - {"cz"} and len(qubits) > 1:
                if is_exclusive:
                    raise resource["function"].error("an `exclusive` instrument for one-qubit gates is not supported")
                channel: Channel = "generator" if "rotation" in users else "feedline"
                self.shared[channel].append(qubits)
                for kind in users & {"measure", "reset"}:
                    self._hold(kind, channel, instrument)

    def _matches(self, resource: Json, kind: str) -> bool:
        predicates = (resource.get(key) for key in ("predicate", "predicate_2q" if kind == "cz" else "predicate_1q"))
        wanted = [member for predicate in predicates if predicate for member in predicate.members().values()]

        def accepts(member: Json, definition: Json) -> bool:
            values = [item.text() for item in (member.items() if type(member.value) is list else [member])]
            return bool((own := definition.get(str(member.key))) and own.value in values)

        return any(all(accepts(member, definition) for member in wanted) for definition in self._instructions[kind])

    def _hold(self, kind: str, channel: Channel, place: Json) -> None:
        if kind == "cz" or self.holds.setdefault(kind, channel) != channel:
            raise place.error(f"`{kind}` claims a {channel} besides its other resources, which is not supported")

    def _park(self, edges: Iterable[Edge], qubits: set[int]) -> None:
        for edge in edges:
            self.parks[edge] |= qubits.difference(edge)

    def _exclude(self, edges: Iterable[Edge], others: Iterable[Edge]) -> None:
        for edge in edges:
            self.excludes[edge] |= set(others) - {edge}

    def _qubits(self, items: Iterable[Json]) -> set[int]:
        return {read_qubit(item, self._device.qubits) for item in items}

    def _edges(self, items: Iterable[Json]) -> set[Edge]:
        return {self._edge(item, item.integer(0, LARGEST_ID, "an id")) for item in items}

    def _edge(self, place: Json, number: object) -> Edge:
        if not re.fullmatch("[0-9]{1,10}", str(number)) or int(str(number)) not in self._edge_by_id:
            raise place.error(f"`{place.path}` names an id that none of `topology.edges` has")
        edge = self._edge_by_id[int(str(number))]
        return min(edge), max(edge)


def _covering(instruments: Iterable[set[int]], qubits: int) -> Groups:
    """Instruments that share a qubit count as one. A qubit that is listed nowhere has one to itself."""
    groups: list[set[int]] = []
    for instrument in filter(None, instruments):
        joined = instrument.union(*(group for group in groups if group & instrument))
        groups = [*(group for group in groups if not group & instrument), joined]
    alone = sorted(set(range(qubits)).difference(*groups))
    return (*(tuple(sorted(group)) for group in groups), *((qubit,) for qubit in alone))


def _by_frequency(groups: Groups, parks: dict[Edge, set[int]], device: Device) -> Groups:
    """Orders the generators from high to low, if the parking tells: a CZ parks neighbours of its higher qubit."""
    group_of = {qubit: group for group in groups for qubit in group}
    order: TopologicalSorter[tuple[int, ...]] = TopologicalSorter(dict.fromkeys(groups, ()))
    for edge, parked in parks.items():
        for high, low in (edge, edge[::-1]):
            if parked <= set(device.neighbours[high]) and not parked <= set(device.neighbours[low]):
                order.add(group_of[low], group_of[high])
    with suppress(CycleError):
        return tuple(order.static_order())
    return groups
