"""Reads an OpenQL platform. Its own tables state the control rules, in place of those that frequencies imply."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import combinations

from qir.core.devices.device import DEFAULT_FEEDBACK_CYCLES, Device, Edge, EdgeCalibration, QubitCalibration
from qir.core.devices.faults import spell_qubits
from qir.core.devices.located_json import Json
from qir.core.devices.openql_resources import LARGEST_ID, with_resources
from qir.core.devices.reader import (
    CYCLE_NS_RANGE,
    MAX_OPERATION_CYCLES,
    connected,
    default_name,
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
_STAND_INS = {"cz": ("cnot", "cphase"), "reset": ("measure",)}
_DEEPEST_DECOMPOSITION = 8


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
        cycle_ns=cycle.number(*CYCLE_NS_RANGE, "nanoseconds") if (cycle := settings.get("cycle_time")) else 1.0,
        edge_numbers=_stated_numbers(topology, edge_by_id),
        source="An OpenQL platform",
    )
    definitions: defaultdict[str, list[Json]] = defaultdict(list)
    for key, instruction in root["instructions"].members().items():
        for kind in _kinds(key):
            definitions[kind.removeprefix("free_")].append(instruction)
    device = with_resources(device, root.get("resources"), edge_by_id, definitions)
    cut_off = sorted(qubit for island in device.islands()[1:] for qubit in island)
    if cut_off:
        (topology or root).warn(f"the device goes without {spell_qubits(cut_off)}, to which no edge leads")
    return connected(_with_durations(device, root), topology or root, cut_off, [])


def _name(key: str) -> str:
    """Of an instruction, from a key such as `CZ q0,q2`."""
    return key.strip().lower().partition(" ")[0]


def _kinds(key: str) -> list[str]:
    return [kind for kind, names in _INSTRUCTIONS.items() if names.fullmatch(_name(key))]


def _sorted(edge: Edge) -> Edge:
    return min(edge), max(edge)


def _edges(settings: Json, topology: Json | None, qubits: int) -> dict[int, Edge]:
    """Each edge by its id. OpenQL lists both directions, and takes a missing list for full connectivity."""
    if topology and (cores := topology.get("number_of_cores")) and cores.value != 1:
        raise cores.error("a platform with several cores is not supported")
    connectivity = topology.get("connectivity") if topology else None
    if topology and not connectivity and (listed := topology.get("edges")) and not listed.items() and qubits > 1:
        listed.warn("`topology.edges` is empty, so every pair of qubits is taken to be joined")
    if not topology or (connectivity.text() == "full" if connectivity else not list(topology.each("edges"))):
        settings["qubit_number"].integer(1, MAX_FULLY_CONNECTED_QUBITS, "a number of fully connected qubits")
        return {a * qubits + b: (a, b) for pair in combinations(range(qubits), 2) for a, b in (pair, pair[::-1])}
    edges: dict[int, Edge] = {}
    for item in topology["edges"].items():
        a, b = read_qubit(item["src"], qubits), read_qubit(item["dst"], qubits)
        number = given.integer(0, LARGEST_ID, "an id") if (given := item.get("id")) else a * qubits + b
        if a == b or number in edges:
            raise item.error(f"this edge joins qubit {a} to itself" if a == b else f"two edges have the id {number}")
        edges[number] = a, b
    if one_way := set(edges.values()) - {(b, a) for a, b in edges.values()}:
        topology["edges"].warn(f"the edge {list(min(one_way))} has no reverse, but a CZ is taken to run either way")
    return edges


def _stated_numbers(topology: Json | None, edge_by_id: dict[int, Edge]) -> tuple[tuple[int, int, int], ...]:
    stated = {item["id"].value for item in topology.each("edges") if item.get("id")} if topology else set()
    return tuple((number, *edge_by_id[number]) for number in sorted(edge_by_id)) if stated == {*edge_by_id} else ()


def _positions(topology: Json, qubits: int) -> tuple[tuple[float, float], ...]:
    placed = (item for item in topology.each("qubits") if item.get("x"))
    found = {read_qubit(item["id"], qubits): (item["x"].number(), item["y"].number()) for item in placed}
    return tuple(found[qubit] for qubit in range(qubits)) if len(found) == qubits else ()


def _with_durations(device: Device, root: Json) -> Device:
    cycle_ns = device.cycle_ns or 1
    general: dict[str, float] = {}
    special: defaultdict[str, dict[tuple[int, ...], float]] = defaultdict(dict)  # as in "cz q0,q2"
    for key, duration in _durations_ns(root, cycle_ns):
        for kind in _kinds(key):
            qubits = tuple(sorted(map(int, re.findall(r"[ ,]q([0-9]{1,9})", key.lower()))))
            if qubits and kind != "free_rotation":
                special[kind][qubits] = max(duration, special[kind].get(qubits, 0))
            else:
                general[kind] = max(duration, general.get(kind, 0))

    longest = {kind: max(durations.values()) for kind, durations in special.items()} | general
    cycles = _cycles(
        {kind: whole_cycles(duration, cycle_ns) for kind, duration in longest.items()}, root["instructions"]
    )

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


def _durations_ns(root: Json, cycle_ns: float) -> Iterator[tuple[str, float]]:
    """By key. A kind that no instruction has takes as long as its `gate_decomposition`, or else as a like one."""
    instructions = root["instructions"].members()
    rules = section.members() if (section := root.get("gate_decomposition")) else {}
    by_name: defaultdict[str, list[Json]] = defaultdict(list)
    for key, definition in (*rules.items(), *instructions.items()):
        by_name[_name(key)].append(definition)

    @cache
    def longest(name: str, depth: int) -> float:
        return max((length(definition, depth + 1) for definition in by_name.get(name, ())), default=0)

    def length(definition: Json, depth: int = 0) -> float:
        if type(definition.value) is not list:
            return _duration_ns(definition, cycle_ns)
        steps = definition.items() if depth < _DEEPEST_DECOMPOSITION else ()
        return min(sum(longest(_name(step.text()), depth) for step in steps), MAX_OPERATION_CYCLES * cycle_ns)

    defined: set[str] = set()
    for listed in (instructions, rules):
        wanted = {key: definition for key, definition in listed.items() if set(_kinds(key)) - defined}
        defined |= {kind for key in wanted for kind in _kinds(key)}
        yield from ((key, length(definition)) for key, definition in wanted.items())
    for kind, example in (("cz", "cz"), ("reset", "prepz")):
        if kind not in defined and (like := next((name for name in _STAND_INS[kind] if name in by_name), None)):
            root["instructions"].warn(f"there is no `{example}`, so it is taken to last as long as `{like}`")
            yield example, longest(like, 0)


def _duration_ns(instruction: Json, cycle_ns: float) -> float:
    if cycles := instruction.get("duration_cycles"):
        return cycles.integer(0, MAX_OPERATION_CYCLES) * cycle_ns
    duration = instruction.get("duration")
    return duration.number(0, MAX_OPERATION_CYCLES * cycle_ns, "nanoseconds") if duration else cycle_ns


def _cycles(found: dict[str, int], instructions: Json) -> dict[str, int]:
    cycles = {"feedback": DEFAULT_FEEDBACK_CYCLES, **found}
    if "free_rotation" in found:
        cycles.setdefault("rotation", found["free_rotation"])
    for kind, example in (("rotation", "x90"), ("cz", "cz"), ("measure", "measure"), ("reset", "prepz")):
        if kind not in cycles:
            instructions.warn(f"there is no `{example}`, so it is taken to last one cycle")
            cycles[kind] = 1
    return cycles
