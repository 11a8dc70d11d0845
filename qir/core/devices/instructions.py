"""Which gates each qubit and edge of a device runs, under what name, and for how long."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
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
                unused = [name for name in names if _is_unused(name, len(place))]
                verdict = (
                    f"cannot be lowered to, since `{unused[0]}` runs only as written" if unused else "are not universal"
                )
                return (
                    f"the gates {'of ' + where + ' ' if len(first) > 1 else ''}({', '.join(names) or 'none'}) "
                    f"{verdict}. They lack {lack}" + "".join(f"; `{name}` is unknown" for name in unknown)
                )
    return None


def _is_unused(name: str, width: int) -> bool:
    """Whether a gate entangles, but is none that `lower` builds from."""
    return width == 2 and name in GATE_NAMES and GATE_NAMES[name].qubit_count == 2 and name != "swap"


def instruction_tables(
    device: Device, edge: NDArray[np.int32], edge_qubits: NDArray[np.int32]
) -> tuple[NDArray[np.bool_], NDArray[np.int32]]:
    """By site and gate: whether it is native, and its cycles. The sites are the qubits, then each edge both ways."""

    def both_ways(qubits: tuple[int, ...]) -> list[int]:
        if len(qubits) == 1 or edge[qubits] < 0:
            return list(qubits) if len(qubits) == 1 else []
        forward = 2 * int(edge[qubits]) + int(qubits[0] != edge_qubits[edge[qubits], 0])
        return [device.qubits + forward, device.qubits + (forward ^ 1)]

    # An entry's own direction is written last, so that it wins over the entry of the reverse.
    places = [(site, both_ways(site.qubits)) for site in device.sites]
    entries = [(site, rows[way]) for way in (1, 0) for site, rows in places if way < len(rows)]
    stated = {row: site for site, row in entries}
    native = np.empty((device.qubits + 2 * len(edge_qubits), len(Gate)), np.bool_)
    native[: device.qubits] = _native(device.native_gates, 1, device.lists_gates)
    native[device.qubits :] = _native(device.native_gates, 2, device.lists_gates)
    for row, site in stated.items():
        if site.gates is not None:
            native[row] = _native(site.gates, len(site.qubits), True)
    for symbolic, (host,) in _PAIR_HOSTS.items():
        if host not in known_gates(device.parametric_gates):
            native[:, symbolic] = False
    if device.directed:
        controls, targets = device.edge_array.T
        allowed = np.zeros(2 * len(edge_qubits), np.bool_)
        allowed[2 * edge[controls, targets] + (controls != edge_qubits[edge[controls, targets], 0])] = True
        native[device.qubits :][~allowed] = False

    usual = np.full(len(Gate), not device.timed, np.int32)
    usual[[Gate.BARRIER, Gate.WAIT_SYM]] = 0
    _state(usual, device.cycles)
    if not device.timed or not (device.sites or device.qubit_calibration or device.edge_calibration):
        # One row serves every site, which matters on a chip that joins all its qubits.
        _time_symbolic_gates(usual, _native(device.native_gates, 1, True) | _native(device.native_gates, 2, True))
        return native, np.broadcast_to(usual, native.shape)
    cycles = np.tile(usual, (len(native), 1))
    if device.cycle_ns:
        pulses, pairs = np.flatnonzero(_ONE_QUBIT & ~_PHASES), np.flatnonzero(QUBIT_COUNTS == 2)
        for known in device.qubit_calibration:
            kinds = (pulses, known.rotation_ns), (Gate.MEASURE, known.measure_ns), (Gate.RESET, known.reset_ns)
            for gates, duration_ns in kinds:
                if duration_ns is not None:
                    cycles[known.qubit, gates] = whole_cycles(duration_ns, device.cycle_ns)
        for pair, _, duration_ns in device.edge_calibration:
            for row in both_ways(pair) if duration_ns is not None else ():
                cycles[row, pairs] = whole_cycles(duration_ns or 0, device.cycle_ns)
    for row, site in stated.items():
        _state(cycles[row], site.cycles)
    _time_symbolic_gates(cycles, native)
    return native, cycles


def _time_symbolic_gates(cycles: NDArray[np.int32], native: NDArray[np.bool_]) -> None:
    for symbolic, hosts in SYMBOLIC_HOSTS.items():
        for host in reversed(hosts):
            cycles[..., symbolic] = np.where(native[..., host], cycles[..., host], cycles[..., symbolic])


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
