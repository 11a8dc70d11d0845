"""Reads a Qiskit `Target` as a device."""

from __future__ import annotations

from operator import attrgetter
from typing import Any, NamedTuple

from qiskit.circuit import Gate
from qiskit.transpiler import Target

from qir.core.devices.device import Device, Edge, EdgeCalibration, QubitCalibration
from qir.core.devices.faults import largest_island, spell_qubits
from qir.core.devices.openql import MAX_FULLY_CONNECTED_QUBITS
from qir.core.diagnostics import QirError, warn
from qir.core.limits import MAX_DEVICE_QUBITS

_CNOT_LIKE = ("cx", "ecr", "cz")
_PULSES = ("sx", "x", "rx", "ry", "r", "u2", "u", "u3")
_PULSES_TO_REVERSE = 2  # on each qubit: a Hadamard before and after
_KEPT_DEVICES = 8
_SETTINGS = attrgetter("num_qubits", "dt", "granularity", "pulse_alignment", "acquire_alignment")

_devices: list[tuple[Any, Device]] = []


class _Figures(NamedTuple):
    error: float | None = None
    duration_ns: float | None = None


def device_from_target(target: Any, best_directions: bool = False) -> Device:
    """The device for a `Target`, or for a backend that has one. Its cycle is the target's `dt`.

    An edge whose error is 1 is dead, and what is cut off from the largest connected part runs only one-qubit
    operations. With `best_directions`, an edge that is much better in one direction is used in that one alone.
    """
    name = str(getattr(target, "name", None) or getattr(target, "description", None) or "target")
    target = getattr(target, "target", target)
    if not isinstance(target, Target):
        raise QirError(f"a device must be a Qiskit Target or a backend with one, not {type(target).__name__}")
    if not 1 <= (target.num_qubits or 0) <= MAX_DEVICE_QUBITS:
        raise QirError(f"the target has {target.num_qubits} qubits; it must have from 1 to {MAX_DEVICE_QUBITS}")
    key = name, best_directions, _contents(target)
    if (device := next((device for known, device in _devices if known == key), None)) is None:
        device = _device(target, name, best_directions)
        _devices[:] = [(key, device), *_devices[: _KEPT_DEVICES - 1]]
    if device.dead_qubits:
        warn(f"{name} has no working edge to {spell_qubits(device.dead_qubits)}, where no two-qubit gate will run")
    return device


def _contents(target: Target) -> Any:
    """All that the device depends on, by value, since a target can change in place."""
    instructions = [
        (name, _kind(target.operation_from_name(name)), [*sites], [p and (p.error, p.duration) for p in sites.values()])
        for name, sites in target.items()
    ]
    times = [(getattr(known, "t1", None), getattr(known, "t2", None)) for known in target.qubit_properties or ()]
    return _SETTINGS(target), instructions, times, angle_bounds(target)


def _kind(operation: Any) -> Any:
    if isinstance(operation, type):
        return operation
    return operation.base_class, operation.num_qubits, [type(value) is float and value for value in operation.params]


def angle_bounds(target: Target) -> dict[str, Any]:
    """Qiskit shows them only in a target's pickled state."""
    if not (hasattr(target, "has_angle_bounds") and target.has_angle_bounds()):
        return {}
    entries = target.__getstate__()["base"]["gate_map"]
    return {name: entry["angle_bounds"] for name, entry in entries.items() if entry.get("angle_bounds")}


def _device(target: Target, name: str, best_directions: bool) -> Device:
    qubits = [_qubit_calibration(target, qubit) for qubit in range(target.num_qubits)]
    gates = _two_qubit_gates(target)
    gates = {edge: gate for edge, gate in gates.items() if not _is_outdone(edge, gates, qubits, best_directions)}
    directed = any((b, a) not in gates for a, b in gates)
    device = Device(
        name=name,
        qubits=target.num_qubits,
        edges=tuple(sorted((a, b) for a, b in gates if directed or a < b)),
        directed=directed,
        cycle_ns=target.dt * 1e9 if target.dt else None,
        source="A Qiskit target",
        qubit_calibration=tuple(qubit for qubit in qubits if qubit != QubitCalibration(qubit.qubit)),
        edge_calibration=_edge_calibration(gates),
    )
    return largest_island(device, edges=[edge for edge, gate in gates.items() if gate.error == 1])


def _figures(target: Target, names: tuple[str, ...], qubits: tuple[int, ...]) -> _Figures:
    """The figures of the first of these instructions that has any on the qubits."""
    for name in names:
        if name in target and (known := target[name].get(qubits) or target[name].get(None)):
            error = None if known.error is None or known.error != known.error else min(max(known.error, 0.0), 1.0)
            return _Figures(error, None if known.duration is None else known.duration * 1e9)
    return _Figures()


def _qubit_calibration(target: Target, qubit: int) -> QubitCalibration:
    figures = [_figures(target, names, (qubit,)) for names in (_PULSES, ("measure",), ("reset",))]
    known = target.qubit_properties[qubit] if target.qubit_properties else None
    times = (getattr(known, key, None) for key in ("t1", "t2"))
    errors, durations = zip(*figures)
    return QubitCalibration(qubit, *errors, *durations, *(time * 1e6 if time and time > 0 else None for time in times))


def _two_qubit_gates(target: Target) -> dict[Edge, _Figures]:
    """By control and target. Gates that equal a CNOT up to one-qubit gates go first."""
    operations = {name: target.operation_from_name(name) for name in sorted(target.operation_names)}
    names = [name for name, gate in operations.items() if isinstance(gate, Gate) and gate.num_qubits == 2]
    gates: dict[Edge, _Figures] = {}
    for name in sorted(set(names) - {"swap"}, key=lambda name: (name not in _CNOT_LIKE, name)):
        for edge in target.qargs_for_operation_name(name) or _all_pairs(target, name):
            gates.setdefault(edge, _figures(target, (name,), edge))
    return gates


def _all_pairs(target: Target, name: str) -> list[Edge]:
    if target.qargs_for_operation_name(name) is not None:
        return []
    if target.num_qubits > MAX_FULLY_CONNECTED_QUBITS:
        raise QirError(f"the target connects every pair of its qubits, and so may have {MAX_FULLY_CONNECTED_QUBITS}")
    return [(a, b) for a in range(target.num_qubits) for b in range(target.num_qubits) if a != b]


def _is_outdone(edge: Edge, gates: dict[Edge, _Figures], qubits: list[QubitCalibration], choosy: bool) -> bool:
    """Whether the opposite direction works while this does not, or, if `choosy`, is better even when turned around."""
    error, opposite = gates[edge].error, gates.get(edge[::-1])
    if error is None or opposite is None or opposite.error is None:
        return False
    turning = _PULSES_TO_REVERSE * sum(qubits[qubit].rotation_error or 0 for qubit in edge)
    return opposite.error < error == 1 or (choosy and opposite.error + turning < error)


def _edge_calibration(gates: dict[Edge, _Figures]) -> tuple[EdgeCalibration, ...]:
    """Of two directions, the mean."""

    def mean(*values: float | None) -> float | None:
        known = [value for value in values if value is not None]
        return sum(known) / len(known) if known else None

    edges = sorted((a, b) for a, b in gates if a < b or (b, a) not in gates)
    found = (EdgeCalibration(edge, *map(mean, gates[edge], gates.get(edge[::-1], _Figures()))) for edge in edges)
    return tuple(calibration for calibration in found if calibration != EdgeCalibration(calibration.edge))
