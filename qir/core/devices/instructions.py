"""Which gates each qubit and edge of a device runs, under what name, and for how long."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device, Edge
from qir.core.devices.gate_sets import GATE_NAMES, SYMBOLIC_HOSTS, known_gates, missing_on_edge, missing_on_qubit
from qir.core.gates import PREFIXES, QUBIT_COUNTS, ROTATIONS, UNITARY, Gate

QUARTER_TURN = (0.0, math.pi / 2)
"""The angles of a native `rzz` or `rxx`, unless the device states others. Zero itself is left out."""
ANGLE_TOLERANCE = 1e-12

_Angle = TypeVar("_Angle")
_ALWAYS = [Gate.MEASURE, Gate.RESET, Gate.BARRIER, Gate.WAIT, Gate.WAIT_SYM, Gate.OPAQUE, *PREFIXES]
_PAIR_HOSTS = {gate: hosts for gate, hosts in SYMBOLIC_HOSTS.items() if gate.qubit_count == 2}
_ONE_QUBIT = np.array([gate in UNITARY and gate.qubit_count == 1 for gate in Gate])
_PHASES = _ONE_QUBIT & np.array([gate.record.axes == "Z" for gate in Gate])


def native_form(
    device: Device, gate: Gate, qubits: Sequence[int], angles: Sequence[_Angle]
) -> tuple[str, tuple[_Angle | float, ...]]:
    """The device's name for a native gate, and its angles. A rotation by a parameter may be part of a wider gate."""
    names = _names(device.gates_on(*qubits))
    host = next((host for host in SYMBOLIC_HOSTS.get(gate, ()) if host in names), gate)
    if host is gate or host.angle_count == 1:
        return names.get(host, host.mnemonic.removesuffix("_sym")), tuple(angles)
    if host is Gate.PRX:
        return names[host], (angles[0], 0.0)
    return names[host], (angles[0], -math.pi / 2, math.pi / 2) if gate is Gate.RX_SYM else (0.0, 0.0, angles[0])


def angle_range(device: Device, gate: Gate) -> tuple[float, float]:
    """The bounds on a native gate's first angle."""
    stated = (bounds for name, bounds in device.angle_bounds.items() if GATE_NAMES.get(name) is gate)
    return next(stated, QUARTER_TURN if gate in (Gate.RZZ, Gate.RXX) else (-math.inf, math.inf))


def unusable_bounds(name: str, low: float, high: float) -> str | None:
    """Why `lower` could not keep to these bounds."""
    gate = GATE_NAMES.get(name)
    if gate is None or not gate.angle_count:
        return f"`{name}` is not a gate with an angle"
    if gate.qubit_count == 2:
        fits, needed = low <= 0 and high >= math.pi / 2 - ANGLE_TOLERANCE, "0 to π/2"
    elif gate in (Gate.RZ, Gate.P):
        fits, needed = high - low >= math.tau - ANGLE_TOLERANCE, "a full turn"
    else:
        fits, needed = low <= 0 and high >= math.pi - ANGLE_TOLERANCE, "0 to π"
    return None if fits else f"the angles of `{name}` must cover {needed}, and {low:g} to {high:g} does not"


def missing_gates(device: Device) -> str | None:
    """If the native gates cannot run every circuit: where, and what they lack."""
    if not device.lists_gates:
        return None
    qubits = [(qubit,) for qubit in (*device.live_qubits, *device.cut_off_qubits)]
    for places, missing in ((qubits, missing_on_qubit), (device.edges, missing_on_edge)):
        first = {device.gates_on(*place): place for place in reversed(places if device.sites else places[:1])}
        for names, place in first.items():
            if lack := missing(known_gates(names)):
                where = f"qubit {place[0]}" if len(place) == 1 else f"the edge {list(place)}"
                unknown = [name for name in names if name not in (*GATE_NAMES, "measure", "reset", "delay")]
                return (
                    f"the gates {'of ' + where + ' ' if len(first) > 1 else ''}({', '.join(names) or 'none'}) "
                    f"are not universal. They lack {lack}" + "".join(f"; `{name}` is unknown" for name in unknown)
                )
    return None


def instruction_tables(device: Device, edges: Sequence[Edge]) -> tuple[NDArray[np.bool_], NDArray[np.int32]]:
    """By site and gate: whether it is native, and its cycles. The sites are the qubits, then each edge both ways."""
    sites = [*((qubit,) for qubit in range(device.qubits)), *(site for a, b in edges for site in ((a, b), (b, a)))]
    native = np.array([_native(device.gates_on(*site), len(site), device.lists_gates) for site in sites])
    for symbolic, (host,) in _PAIR_HOSTS.items():
        native[:, symbolic] &= host in known_gates(device.parametric_gates)
    if device.directed:
        allowed = set(device.edges)
        native[[len(site) == 2 and site not in allowed for site in sites]] = False
    if not device.timed:
        cycles = np.ones(native.shape, np.int32)
        cycles[:, [Gate.BARRIER, Gate.WAIT_SYM]] = 0
        return native, cycles

    cycles = np.zeros(native.shape, np.int32)
    _state(cycles, device.cycles)
    row = {site: index for index, site in enumerate(sites)}
    if device.cycle_ns:
        pulses = np.flatnonzero(_ONE_QUBIT & ~_PHASES)
        for known in device.qubit_calibration:
            kinds = (pulses, known.rotation_ns), (Gate.MEASURE, known.measure_ns), (Gate.RESET, known.reset_ns)
            for gates, duration_ns in kinds:
                if duration_ns is not None:
                    cycles[known.qubit, gates] = whole_cycles(duration_ns, device.cycle_ns)
        for edge, _, duration_ns in device.edge_calibration:
            if duration_ns is not None and edge in row:
                cycles[np.ix_([row[edge], row[edge[::-1]]], QUBIT_COUNTS == 2)] = whole_cycles(
                    duration_ns, device.cycle_ns
                )
    for index, qubits in enumerate(sites if device.sites else ()):
        if site := device.site(qubits):
            _state(cycles[index], site.cycles)
    for symbolic, hosts in SYMBOLIC_HOSTS.items():
        for host in reversed(hosts):
            cycles[native[:, host], symbolic] = cycles[native[:, host], host]
    return native, cycles


def whole_cycles(duration_ns: float, cycle_ns: float) -> int:
    """Rounds up, though not for the sake of a rounding error. Every operation takes at least a cycle."""
    return max(math.ceil(round(duration_ns / cycle_ns, 9)), 1)


def _state(cycles: NDArray[np.int32], stated: Mapping[str, int]) -> None:
    """`rotation` stands for every one-qubit gate but those about Z, unless the gate is named too."""
    if "rotation" in stated:
        cycles[..., _ONE_QUBIT & ~_PHASES] = stated["rotation"]
    for name, count in stated.items():
        if name in GATE_NAMES or name in ("measure", "reset"):
            cycles[..., GATE_NAMES[name] if name in GATE_NAMES else Gate[name.upper()]] = count


@lru_cache(maxsize=64)
def _names(listed: tuple[str, ...]) -> dict[Gate, str]:
    return {GATE_NAMES[name]: name for name in reversed(listed) if name in GATE_NAMES}


@lru_cache(maxsize=64)
def _native(names: tuple[str, ...], width: int, listed: bool) -> NDArray[np.bool_]:
    """A device that lists no gates and runs U also takes every one-qubit gate by its own name."""
    native = np.zeros(len(Gate), np.bool_)
    native[[*known_gates(names), *_ALWAYS]] = True
    if native[Gate.U] and not listed:
        native[[*ROTATIONS, Gate.PRX, Gate.WAIT_NS]] = True
    for symbolic, hosts in SYMBOLIC_HOSTS.items():
        native[symbolic] = native[list(hosts)].any()
    return np.asarray(native & (width == QUBIT_COUNTS))
