"""A target's gates, angle bounds, durations and timing constraints as those of a device."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from qiskit.circuit import Parameter
from qiskit.transpiler import Target

from qir.core.devices.device import Alignment, Device, Site
from qir.core.devices.gate_sets import ENTANGLERS, GATE_NAMES
from qir.core.devices.instructions import missing_gates, unusable_bounds
from qir.core.diagnostics import QirError, warn
from qir.qiskit.gates import STANDARD, fixed_gates, is_standard

Place = tuple[int, ...]
_ENTANGLERS = {gate.mnemonic for gate in ENTANGLERS}
_MOST_CYCLES = 1 << 27  # More can only come from a wrong unit, and would overflow a row.


def angle_bounds(target: Target) -> dict[str, Any]:
    """For each gate that has any, those of each angle or None. Qiskit shows them only in a target's pickled state."""
    if not (hasattr(target, "has_angle_bounds") and target.has_angle_bounds()):
        return {}
    entries = target.__getstate__()["base"]["gate_map"]
    return {name: entry["angle_bounds"] for name, entry in entries.items() if entry.get("angle_bounds")}


def with_gates(device: Device, target: Target) -> Device:
    """Refuses a target whose usable gates are not universal, and says why the others are of no use."""
    bounds = angle_bounds(target)
    unusable = {name: cause for name in sorted(target.operation_names) if (cause := _objection(target, name, bounds))}
    names = {name: name for name in sorted(target.operation_names) if name in GATE_NAMES and name not in unusable}
    names |= {name: name for name in sorted(target.operation_names) if name not in (*STANDARD, *GATE_NAMES)}
    names |= {ours: gate.name for ours, gate in fixed_gates(target).items()}
    places = _places(device)
    listed: dict[Place, list[str]] = {place: [] for place in places}
    spared = {
        place
        for name in _ENTANGLERS.intersection(names)
        for place, known in _entries(target, name, places)
        if known is None or known.error != 1
    }
    for ours, name in names.items():
        for place, known in _entries(target, name, places):
            # Of two gates on an edge, one may be broken.
            if known is None or known.error != 1 or place not in spared:
                listed[place].append(ours)
    usual = [
        next(iter(Counter(tuple(listed[place]) for place in places if len(place) == width).most_common(1)), ((),))[0]
        for width in (1, 2)
    ]
    odd = {place for place in places if tuple(listed[place]) != usual[len(place) - 1]}
    device = replace(
        device,
        gates=(*usual[0], *usual[1]),
        sites=tuple(Site(place, tuple(listed[place])) for place in places if place in odd or place[::-1] in odd),
        angle_bounds={name: tuple(bounds[name][0]) for name in names if bounds.get(name, [None])[0]},
        parametric_gates=tuple(name for name in ("rzz", "rxx") if name in names),
    )
    if cause := missing_gates(device) if device.lists_gates else "it has none of the gates that qir lowers to":
        raise QirError("; ".join([f"cannot compile for {device.name}: {cause}", *unusable.values()]))
    return device


def _objection(target: Target, name: str, bounds: dict[str, Any]) -> str | None:
    """Why a gate of the target cannot be lowered to."""
    gate = target.operation_from_name(name)
    if isinstance(gate, type) or not hasattr(gate, "control") or not gate.num_qubits:
        return None
    if name not in GATE_NAMES or gate.name != name or not is_standard(gate):
        return f"qir cannot build other gates from `{name}`"
    if not all(isinstance(angle, Parameter) for angle in gate.params):
        return f"`{name}` has a fixed angle"
    first, *others = bounds.get(name, [None])
    if any(others):
        return f"`{name}` has bounds on an angle other than its first"
    return unusable_bounds(name, *first) if first else None


def with_durations(device: Device, target: Target) -> Device:
    """A target is timed if it has a `dt`, and a duration for one of its gates."""
    alignment = Alignment(target.pulse_alignment, target.acquire_alignment, target.granularity)
    device = replace(device, alignment=Alignment(*(step or 1 for step in alignment)))
    if not target.dt:
        return device
    ours = {gate.name: name for name, gate in fixed_gates(target).items()}
    native = {*device.gates, *(name for site in device.sites for name in site.gates or ())}
    places = _places(device)
    stated: dict[str, dict[Place, int]] = defaultdict(dict)
    for theirs in sorted(target.operation_names):
        if (name := ours.get(theirs, theirs)) in native or name in ("measure", "reset"):
            for place, known in _entries(target, theirs, places):
                if known is not None and known.duration is not None and 0 <= known.duration < math.inf:
                    stated[name][place] = round(known.duration / target.dt)
    if not any(any(stated[name].values()) for name in native.intersection(stated)):
        return device
    if (longest := max(max(cycles.values()) for cycles in stated.values())) > _MOST_CYCLES:
        warn(f"{device.name} is taken to be untimed, since its `dt` would make an instruction last {longest:,} cycles")
        return replace(device, cycle_ns=None)
    usual = {name: Counter(cycles.values()).most_common(1)[0][0] for name, cycles in stated.items()}
    gates = {site.qubits: site.gates for site in device.sites}
    # Every place states its own, since the calibration's durations, which are means, would otherwise take over.
    sites = (
        Site(place, gates.get(place), {name: cycles[place] for name, cycles in stated.items() if place in cycles})
        for place in places
    )
    # A target does not say how long a branch takes to decide.
    return replace(device, cycles=usual | {"feedback": device.alignment.readout_step}, sites=tuple(sites))


def _places(device: Device) -> list[Place]:
    edges = device.edges if device.directed else [edge for a, b in device.edges for edge in ((a, b), (b, a))]
    return [*((qubit,) for qubit in sorted((*device.live_qubits, *device.cut_off_qubits))), *edges]


def _entries(target: Target, name: str, places: list[Place]) -> Iterator[tuple[Place, Any]]:
    """Those of `places` where an instruction runs, with its properties there."""
    operation, entries = target.operation_from_name(name), target[name]
    for place in () if isinstance(operation, type) else places:
        if len(place) == operation.num_qubits and (place in entries or None in entries):
            yield place, entries.get(place, entries.get(None))
