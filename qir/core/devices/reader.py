"""Reads and validates our own device files."""

from __future__ import annotations

from dataclasses import replace
from pathlib import PurePath

from qir.core.devices.control import Control, control_of
from qir.core.devices.device import Channel, CzRule, Device, Edge, EdgeCalibration, QubitCalibration
from qir.core.devices.faults import exclude, spell_qubits
from qir.core.devices.gate_reader import MAX_OPERATION_CYCLES as MAX_OPERATION_CYCLES
from qir.core.devices.gate_reader import with_gates_and_durations
from qir.core.devices.instructions import missing_gates
from qir.core.devices.located_json import Json
from qir.core.diagnostics import QirError
from qir.core.limits import MAX_DEVICE_QUBITS

CYCLE_NS_RANGE = (1e-3, 1e9)

_MAX_RULE_WORK = 2_000_000
_SHARED_CONTROL = ("frequency_groups", "feedlines", "cz_rules", "crosstalk", "holds")
_NEEDS_DURATIONS = (*_SHARED_CONTROL, "preset_degrees", "alignment", "control")
_KEYS = (
    "name", "source", "qubits", "directed", "edges", "xy", "dead_qubits", "dead_edges", "gates", "angle_bounds",
    "parametric_gates", "cut_off_qubits", "cycle_ns", "cycles", "sites", *_NEEDS_DURATIONS, "calibration",
    "edge_numbers",
)  # fmt: skip


def read_device(root: Json) -> Device:
    root.members(_KEYS)
    qubits = root["qubits"].integer(1, MAX_DEVICE_QUBITS, "a number of qubits")
    directed = flag.flag() if (flag := root.get("directed")) else False
    device = Device(
        name=name.text() if (name := root.get("name")) else default_name(root),
        qubits=qubits,
        edges=_edges(root["edges"], qubits, directed),
        directed=directed,
        xy=_positions(xy, qubits) if (xy := root.get("xy")) and xy.items() else (),
        cycle_ns=cycle.number(*CYCLE_NS_RANGE, "nanoseconds") if (cycle := root.get("cycle_ns")) else None,
        source=source.text() if (source := root.get("source")) else "",
    )
    couplings = _Couplings(device)
    device = replace(device, edge_numbers=_edge_numbers(root, couplings))
    device = _with_shared_control(with_gates_and_durations(device, root, couplings.site), root, couplings)
    for key in () if device.timed else _NEEDS_DURATIONS:
        if (idle := root.get(key)) and idle.value:
            idle.warn(f"`{key}` has no effect without `cycles`, since the device is not timed")
    if calibration := root.get("calibration"):
        device = _with_calibration(device, calibration, couplings)
    dead_qubits = [read_qubit(item, qubits) for item in root.each("dead_qubits")]
    dead_edges = [couplings.read(item) for item in root.each("dead_edges")]
    cut_off = sorted({read_qubit(item, qubits) for item in root.each("cut_off_qubits")})
    device = replace(connected(device, root["edges"], dead_qubits + cut_off, dead_edges), cut_off_qubits=tuple(cut_off))
    if cause := missing_gates(device):
        raise (root.get("gates") or root["sites"]).error(cause)
    return device


def default_name(root: Json) -> str:
    return PurePath(root.source.name).stem if root.source.path else "device"


def connected(device: Device, blamed: Json, dead_qubits: list[int], dead_edges: list[Edge]) -> Device:
    try:
        return exclude(device, dead_qubits, dead_edges)
    except QirError as error:
        raise blamed.error(error.cause) from None


def read_qubit(item: Json, qubits: int) -> int:
    return item.integer(0, qubits - 1, "a qubit")


def read_groups(groups: list[Json], qubits: int) -> tuple[tuple[int, ...], ...]:
    """Lists of qubits, in which none stands twice."""
    home: dict[int, Json] = {}
    for group in groups:
        for item in group.items(meaning="a list of qubits"):
            if (qubit := read_qubit(item, qubits)) in home:
                raise item.error(f"qubit {qubit} is already in `{home[qubit].path}`")
            home[qubit] = group
    return tuple(tuple(map(int, group.value)) for group in groups)


class _Couplings:
    """Reads references to the edges of a chip, in either direction."""

    def __init__(self, device: Device) -> None:
        self.qubits = device.qubits
        self.known = set(device.edges)

    def site(self, item: Json) -> tuple[int, ...]:
        ends = item.items(meaning="a list of one qubit or two")
        return (read_qubit(ends[0], self.qubits),) if len(ends) == 1 else self.read(item)

    def read(self, item: Json) -> Edge:
        edge = _pair(item, self.qubits)
        if edge not in self.known and edge[::-1] not in self.known:
            raise item.error(f"`{item.path}` names {list(edge)}, which is not among `edges`")
        return edge


def _pair(item: Json, qubits: int) -> Edge:
    a, b = (read_qubit(end, qubits) for end in item.items(2, "a pair of qubits such as [0, 1]"))
    if a == b:
        raise item.error(f"`{item.path}` joins qubit {a} to itself")
    return a, b


def _edges(listed: Json, qubits: int, directed: bool) -> tuple[Edge, ...]:
    edges: dict[Edge, bool] = {}
    if _are_plain_edges(listed.value, qubits):
        for a, b in listed.value:
            edges[a, b] = directed or (b, a) not in edges
        if len(edges) == len(listed.value):
            return tuple(edge for edge, is_new in edges.items() if is_new)
        edges.clear()
    for item in listed.items(meaning="a list of pairs of qubits"):
        if (edge := _pair(item, qubits)) in edges:
            raise item.error(f"the edge {list(edge)} is listed twice")
        edges[edge] = directed or edge[::-1] not in edges
    return tuple(edge for edge, is_new in edges.items() if is_new)


def _edge_numbers(root: Json, couplings: _Couplings) -> tuple[tuple[int, int, int], ...]:
    found: dict[int, tuple[int, int, int]] = {}
    for item in root.each("edge_numbers"):
        number, source, target = (part.integer(0, 2**31 - 1) for part in item.items(3, "[number, source, target]"))
        if number in found or not couplings.known & {(source, target), (target, source)}:
            raise item.error(f"`{item.path}` must give one of `edges` a number of its own")
        found[number] = number, source, target
    return tuple(found.values())


def _are_plain_edges(value: object, qubits: int) -> bool:
    """A quick test, which spares a dense chip the located reading of every number."""
    if type(value) is not list or not all(type(pair) is list and len(pair) == 2 for pair in value):
        return False
    return all(type(a) is type(b) is int and a != b and 0 <= a < qubits and 0 <= b < qubits for a, b in value)


def _positions(xy: Json, qubits: int) -> tuple[tuple[float, float], ...]:
    points = (point.items(2, "a position [x, y]") for point in xy.items(qubits, f"a list of {qubits} positions"))
    return tuple((x.number(), y.number()) for x, y in points)


def _partition(listed: Json, qubits: int) -> tuple[tuple[int, ...], ...]:
    groups = read_groups(listed.items(), qubits)
    if missing := sorted(set(range(qubits)).difference(*groups)):
        raise listed.error(
            f"`{listed.path}` leaves out {spell_qubits(missing)}; each qubit must be in one of its lists"
        )
    return groups


def _with_shared_control(device: Device, root: Json, couplings: _Couplings) -> Device:
    groups, feedlines = (
        _partition(root[key], device.qubits) if list(root.each(key)) else ()
        for key in ("frequency_groups", "feedlines")
    )
    section = root.get("control")
    pairs = (item.items(2, "a pair of edges such as [[0, 1], [2, 3]]") for item in root.each("crosstalk"))
    device = replace(
        device,
        frequency_groups=groups,
        feedlines=feedlines,
        cz_rules=tuple(
            _cz_rule(item, couplings) for item in _once_each(list(root.each("cz_rules")), "edge", couplings)
        ),
        crosstalk=tuple((couplings.read(one), couplings.read(other)) for one, other in pairs),
        holds=_holds(holds) if (holds := root.get("holds")) else {},
        control=control_of(section, device.qubits, groups, couplings.read) if section else Control(),
    )
    if groups:
        _check_density(device, root["edges"])
    return device


def _holds(section: Json) -> dict[str, Channel]:
    names = ("measure", "reset")
    members = {name: member for name, member in section.members(names).items() if name in names}
    for member in members.values():
        if member.text() not in ("generator", "feedline"):
            raise member.expected('"generator" or "feedline"')
    return {name: member.value for name, member in members.items()}


def _check_density(device: Device, edges: Json) -> None:
    """The conflicts that frequency groups imply grow with the cube of a qubit's number of neighbours."""
    degrees, largest = list(map(len, device.neighbours)), max(map(len, device.frequency_groups))
    work = sum(degree * min(degree, largest) ** 2 for degree in degrees)
    if work > _MAX_RULE_WORK and len(device.cz_rules) < len(device.edges):
        raise edges.error(
            f"with up to {max(degrees)} neighbours to a qubit, the frequency groups imply too many conflicts; "
            "use fewer edges or smaller groups, or state a rule for every edge in `cz_rules`"
        )


def _cz_rule(item: Json, couplings: _Couplings) -> CzRule:
    item.members(CzRule._fields)
    edge = couplings.read(item["edge"])
    (parks,) = read_groups([item["parks"]], couplings.qubits)
    if set(parks) & set(edge):
        raise item["parks"].error(f"a CZ on {list(edge)} cannot park one of its own qubits")
    return CzRule(edge, parks, tuple(map(couplings.read, item["excludes"].items())))


def _once_each(items: list[Json], key: str, couplings: _Couplings) -> list[Json]:
    """Checks that no two entries speak of the same `qubit` or `edge`."""
    first: dict[object, Json] = {}
    for item in items:
        subject = frozenset(couplings.read(item[key])) if key == "edge" else read_qubit(item[key], couplings.qubits)
        if first.setdefault(subject, item) is not item:
            raise item[key].error(f"`{first[subject].path}` already describes this {key}")
    return items


def _with_calibration(device: Device, section: Json, couplings: _Couplings) -> Device:
    section.members(("qubits", "edges"))

    def figure(item: Json, key: str) -> float | None:
        if (given := item.get(key)) is None:
            return None
        if key.endswith("error"):
            return given.number(0, 1, "a probability")
        if key.endswith("_us"):
            return given.number(1e-6, 1e12, "microseconds")
        return given.number(0, MAX_OPERATION_CYCLES * ((device.timed and device.cycle_ns) or 1e6), "nanoseconds")

    def figures(item: Json, keys: tuple[str, ...]) -> list[float | None]:
        item.members(keys)
        return [figure(item, key) for key in keys[1:]]

    qubits = _once_each(list(section.each("qubits")), "qubit", couplings)
    edges = _once_each(list(section.each("edges")), "edge", couplings)
    return replace(
        device,
        qubit_calibration=tuple(
            QubitCalibration(int(item["qubit"].value), *figures(item, QubitCalibration._fields)) for item in qubits
        ),
        edge_calibration=tuple(
            EdgeCalibration(couplings.read(item["edge"]), *figures(item, EdgeCalibration._fields)) for item in edges
        ),
    )
