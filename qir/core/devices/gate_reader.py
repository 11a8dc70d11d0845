"""Reads the native gates and the durations of a device file."""

from __future__ import annotations

import difflib
import math
from collections.abc import Callable, Collection
from dataclasses import replace

from qir.core.devices.device import DEFAULT_FEEDBACK_CYCLES, Alignment, Device, Site
from qir.core.devices.gate_sets import GATE_NAMES, PULSES_AND_CZ, known_gates
from qir.core.devices.instructions import unusable_bounds
from qir.core.devices.located_json import Json

MAX_OPERATION_CYCLES = 1_000_000
MAX_ALIGNMENT_CYCLES = 1024

_KINDS = ("rotation", "free_rotation", "measure", "reset", "feedback")


def with_gates_and_durations(device: Device, root: Json, read_site: Callable[[Json], tuple[int, ...]]) -> Device:
    gates = _gates(root) or ()
    entries = list(root.each("sites"))
    names = {*(gates or PULSES_AND_CZ), *(name for entry in entries for name in _gates(entry) or ())}
    sites: dict[tuple[int, ...], Site] = {}
    for entry in entries:
        entry.members(("qubits", "gates", "cycles"))
        if (qubits := read_site(entry["qubits"])) in sites:
            raise entry["qubits"].error(f"`sites` describes {list(qubits)} twice")
        sites[qubits] = Site(qubits, _gates(entry), _cycles(entry, names))
    cycles = _cycles(root, names)
    preset_degrees = tuple(round(item.number(0, 180, "degrees"), 6) for item in root.each("preset_degrees"))
    if "free_rotation" in cycles and not preset_degrees:
        cause = "`free_rotation` needs `preset_degrees`, the angles that are not free"
        raise root["cycles"]["free_rotation"].error(cause, at_key=True)
    if cycles and preset_degrees:
        root["cycles"]["free_rotation"].integer(1, MAX_OPERATION_CYCLES)
    if cycles and not gates and list(root.each("frequency_groups")):
        # Pulses on shared generators: a duration that is left out or zero can only be a slip.
        for kind in (*(("rx", "ry") if "rx" in cycles else ("rotation",)), "cz", "measure", "reset"):
            root["cycles"][kind].integer(1, MAX_OPERATION_CYCLES)
    return replace(
        device,
        gates=gates,
        sites=tuple(sites.values()),
        cycles=cycles | {"feedback": cycles.get("feedback", DEFAULT_FEEDBACK_CYCLES)} if cycles else {},
        preset_degrees=preset_degrees,
        angle_bounds=_angle_bounds(bounds) if (bounds := root.get("angle_bounds")) else {},
        parametric_gates=tuple(map(_parametric_gate, root.each("parametric_gates"))),
        alignment=_alignment(alignment) if (alignment := root.get("alignment")) else Alignment(),
    )


def _gates(parent: Json) -> tuple[str, ...] | None:
    if (listed := parent.get("gates")) is None:
        return None
    items = listed.items(meaning='a list of names such as ["rz", "sx", "x", "cz"]')
    if not items and parent.parent is None:
        raise listed.error("`gates` is empty; list the native gates, or leave the key out")
    for item in items:
        if (name := item.text()) not in GATE_NAMES and name.lower() in GATE_NAMES:
            raise item.error(f"unknown gate `{name}`; did you mean `{name.lower()}`?")
    return tuple(dict.fromkeys(item.text() for item in items))


def _cycles(parent: Json, names: Collection[str]) -> dict[str, int]:
    """A name that is no gate of ours times the opaque operations of that name."""
    members = listed.members() if (listed := parent.get("cycles")) else {}
    native = known_gates(names)
    for name, member in members.items():
        if name in GATE_NAMES:
            if GATE_NAMES[name] not in native and name != "id":
                member.warn(f"`{member.path}` has no effect, since `{name}` is not among the device's `gates`")
        elif name not in (known := (*_KINDS, *names)) and (
            close := difflib.get_close_matches(name.lower(), known, 1, 0.75)
        ):
            raise member.error(f"unknown key `{member.path}`; did you mean `{close[0]}`?", at_key=True)
    given = {name: member for name, member in members.items() if member.value is not None}
    return {name: member.integer(int(name == "feedback"), MAX_OPERATION_CYCLES) for name, member in given.items()}


def _angle_bounds(section: Json) -> dict[str, tuple[float, float]]:
    bounds = {}
    for name, member in section.members().items():
        low, high = (end.number() for end in member.items(2, "the lowest and the highest angle, in radians"))
        if cause := unusable_bounds(name, low, high):
            raise member.error(cause)
        bounds[name] = low, high
    return bounds


def _parametric_gate(item: Json) -> str:
    if item.text() not in ("rzz", "rxx"):
        raise item.expected('"rzz" or "rxx"')
    return item.text()


def _alignment(section: Json) -> Alignment:
    section.members(Alignment._fields)
    steps = (section.get(key) for key in Alignment._fields)
    alignment = Alignment(*(step.integer(1, MAX_ALIGNMENT_CYCLES) if step else 1 for step in steps))
    if math.lcm(*alignment) > MAX_OPERATION_CYCLES:
        raise section.error(f"these steps meet only every {math.lcm(*alignment):,} cycles")
    return alignment
