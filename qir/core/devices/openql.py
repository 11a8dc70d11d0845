"""Reads an OpenQL platform. Its own tables state the control rules, in place of those that frequencies imply."""

from __future__ import annotations

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import combinations

from qir.core.devices.device import DEFAULT_FEEDBACK_CYCLES, CzRule, Device, Edge, EdgeCalibration, QubitCalibration
from qir.core.devices.located_json import Json
from qir.core.devices.reader import (
    CYCLE_NS_RANGE,
    MAX_OPERATION_CYCLES,
    connected,
    default_name,
    read_groups,
    read_qubit,
)
from qir.core.devices.resources import whole_cycles
from qir.core.limits import MAX_DEVICE_QUBITS

MAX_FULLY_CONNECTED_QUBITS = 256

# A rotation by 45 degrees is written as `rx` or `ry`, so it must be given the time of one.
_INSTRUCTIONS = {
    "rotation": re.compile(r"[xy]|m?r?[xy]m?(90|180)"),
    "free_rotation": re.compile(r"r[xy]|m?r?[xy]m?45"),
    "cz": re.compile(r"cz"),
    "measure": re.compile(r"measure|meas(ure)?_?z"),
    "reset": re.compile(r"prep_?z"),
}
_PRESET_DEGREES = (90, 180)
_RESOURCES = ("qubits", "qwgs", "meas_units", "edges", "detuned_qubits")
_LARGEST_ID = 2**31 - 1

Groups = tuple[tuple[int, ...], ...]


def read_platform(root: Json) -> Device:
    settings, topology = root["hardware_settings"], root.get("topology")
    qubits = settings["qubit_number"].integer(1, MAX_DEVICE_QUBITS, "a number of qubits")
    if controller := settings.get("eqasm_backend_cc"):
        controller.warn("the instruments of `eqasm_backend_cc` are ignored; state what is shared under `resources`")
    edge_by_id = _edges(settings, topology, qubits)
    device = Device(
        name=default_name(root),
        qubits=qubits,
        edges=tuple(sorted({_sorted(edge) for edge in edge_by_id.values()})),
        xy=_positions(topology, qubits) if topology else (),
        cycle_ns=settings["cycle_time"].number(*CYCLE_NS_RANGE, "nanoseconds"),
        source="An OpenQL platform",
    )
    device = _with_resources(device, _tables(root.get("resources")), edge_by_id)
    return connected(_with_durations(device, root["instructions"]), topology or root, [], [])


def _sorted(edge: Edge) -> Edge:
    return min(edge), max(edge)


def _edges(settings: Json, topology: Json | None, qubits: int) -> dict[int, Edge]:
    """Each edge by its id. OpenQL lists both directions, and takes a missing list for full connectivity."""
    if topology and (cores := topology.get("number_of_cores")) and cores.value != 1:
        raise cores.error("a platform with several cores is not supported")
    connectivity = topology.get("connectivity") if topology else None
    if not topology or (connectivity.text() == "full" if connectivity else not topology.get("edges")):
        settings["qubit_number"].integer(1, MAX_FULLY_CONNECTED_QUBITS, "a number of fully connected qubits")
        return {a * qubits + b: (a, b) for pair in combinations(range(qubits), 2) for a, b in (pair, pair[::-1])}
    edges: dict[int, Edge] = {}
    for item in topology["edges"].items():
        a, b = read_qubit(item["src"], qubits), read_qubit(item["dst"], qubits)
        number = given.integer(0, _LARGEST_ID, "an id") if (given := item.get("id")) else a * qubits + b
        if a == b or number in edges:
            raise item.error(f"this edge joins qubit {a} to itself" if a == b else f"two edges have the id {number}")
        edges[number] = a, b
    if one_way := set(edges.values()) - {(b, a) for a, b in edges.values()}:
        topology["edges"].warn(f"the edge {list(min(one_way))} has no reverse, but a CZ is taken to run either way")
    return edges


def _positions(topology: Json, qubits: int) -> tuple[tuple[float, float], ...]:
    placed = (item for item in topology.each("qubits") if item.get("x"))
    found = {read_qubit(item["id"], qubits): (item["x"].number(), item["y"].number()) for item in placed}
    return tuple(found[qubit] for qubit in range(qubits)) if len(found) == qubits else ()


def _tables(resources: Json | None) -> defaultdict[str, list[Json]]:
    """The entries of each resource's `connection_map`, in order of their numbers."""
    tables: defaultdict[str, list[Json]] = defaultdict(list)
    for name, resource in (resources.members() if resources else {}).items():
        if name not in _RESOURCES:
            # To skip one would give a schedule that breaks it.
            known = ", ".join(_RESOURCES)
            raise resource.error(f"`{resource.path}` is not supported; the resources that are: {known}", at_key=True)
        if name != "qubits":
            entries = resource["connection_map"].members()
            tables[name] = [entries[key] for key in sorted(entries, key=lambda key: (len(key), key))]
    return tables


def _with_resources(device: Device, tables: defaultdict[str, list[Json]], edge_by_id: dict[int, Edge]) -> Device:
    def edge_of(place: Json, number: object) -> Edge:
        if not re.fullmatch("[0-9]{1,10}", str(number)) or int(str(number)) not in edge_by_id:
            raise place.error(f"`{place.path}` names an id that none of `topology.edges` has")
        return _sorted(edge_by_id[int(str(number))])

    # The two directions of an edge are one gate to us, which so has to obey the entries of both.
    parks: dict[Edge, set[int]] = {edge: set() for edge in device.edges}
    excludes: dict[Edge, set[Edge]] = {edge: set() for edge in device.edges}
    for entry in tables["detuned_qubits"]:
        edge = edge_of(entry, entry.key)
        parks[edge] |= {read_qubit(item, device.qubits) for item in entry.items()}.difference(edge)
    for entry in tables["edges"]:
        edge = edge_of(entry, entry.key)
        excludes[edge] |= {edge_of(item, item.integer(0, _LARGEST_ID, "an id")) for item in entry.items()} - {edge}

    groups = _by_frequency(_covering(tables["qwgs"], device.qubits), parks, device)
    rank = {qubit: index for index, group in enumerate(groups) for qubit in group}
    rules = (
        CzRule((a, b) if rank[a] <= rank[b] else (b, a), tuple(sorted(parks[a, b])), tuple(sorted(excludes[a, b])))
        for a, b in device.edges
    )
    feedlines = _covering(tables["meas_units"], device.qubits)
    return replace(device, frequency_groups=groups, feedlines=feedlines, cz_rules=tuple(rules))


def _covering(entries: list[Json], qubits: int) -> Groups:
    """The qubits of each instrument. A qubit that is listed nowhere has one to itself."""
    groups = tuple(tuple(sorted(group)) for group in read_groups(entries, qubits) if group)
    return groups + tuple((qubit,) for qubit in sorted(set(range(qubits)).difference(*groups)))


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


def _with_durations(device: Device, instructions: Json) -> Device:
    cycle_ns = device.cycle_ns or 1
    general: dict[str, float] = {}
    special: defaultdict[str, dict[tuple[int, ...], float]] = defaultdict(dict)  # as in "cz q0,q2"
    for key, instruction in instructions.members().items():
        name, _, operands = key.strip().lower().partition(" ")
        for kind in (kind for kind, names in _INSTRUCTIONS.items() if names.fullmatch(name)):
            duration = _duration_ns(instruction, cycle_ns)
            qubits = tuple(sorted(map(int, re.findall(r"q([0-9]{1,9})", operands))))
            if qubits and kind != "free_rotation":
                special[kind][qubits] = max(duration, special[kind].get(qubits, 0))
            else:
                general[kind] = max(duration, general.get(kind, 0))

    longest = {kind: max(durations.values()) for kind, durations in special.items()} | general
    cycles = _cycles({kind: whole_cycles(duration, cycle_ns) for kind, duration in longest.items()}, instructions)

    def own_ns(kind: str, qubit: int) -> float | None:
        """One special rotation says nothing of the qubit's others, so it can only make them longer."""
        duration = special[kind].get((qubit,))
        return max(duration, general.get(kind, 0)) if duration is not None and kind == "rotation" else duration

    timings = (
        QubitCalibration(
            q, rotation_ns=own_ns("rotation", q), measure_ns=own_ns("measure", q), reset_ns=own_ns("reset", q)
        )
        for q in range(device.qubits)
    )
    czs = special["cz"]
    quickest = min([cycles["rotation"], *(whole_cycles(ns, cycle_ns) for ns in special["rotation"].values())])
    if cycles.get("free_rotation", 0) <= quickest:
        cycles.pop("free_rotation", None)
    return replace(
        device,
        cycles=cycles,
        preset_degrees=_PRESET_DEGREES if "free_rotation" in cycles else (),
        qubit_calibration=tuple(timing for timing in timings if timing != QubitCalibration(timing.qubit)),
        edge_calibration=tuple(EdgeCalibration(edge, duration_ns=czs[edge]) for edge in device.edges if edge in czs),
    )


def _duration_ns(instruction: Json, cycle_ns: float) -> float:
    if cycles := instruction.get("duration_cycles"):
        return cycles.integer(0, MAX_OPERATION_CYCLES) * cycle_ns
    return instruction["duration"].number(0, MAX_OPERATION_CYCLES * cycle_ns, "nanoseconds")


def _cycles(found: dict[str, int], instructions: Json) -> dict[str, int]:
    cycles = {"feedback": DEFAULT_FEEDBACK_CYCLES, **found}
    if "free_rotation" in found:
        cycles.setdefault("rotation", found["free_rotation"])
    for kind, example in (("rotation", "x90"), ("cz", "cz"), ("measure", "measure"), ("reset", "prepz")):
        if kind not in cycles:
            raise instructions.error(f"`instructions` must define `{example}`, to give its duration", at_key=True)
    return cycles
