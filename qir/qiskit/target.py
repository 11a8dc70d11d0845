"""Reads a Qiskit `Target` as a device."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from operator import attrgetter
from typing import Any, NamedTuple

from qiskit.circuit import Gate
from qiskit.transpiler import Target

from qir.core.devices.device import Device, Edge, EdgeCalibration, QubitCalibration
from qir.core.devices.faults import largest_island, spell_qubits
from qir.core.devices.openql import MAX_FULLY_CONNECTED_QUBITS
from qir.core.diagnostics import QirError, warn
from qir.core.limits import MAX_DEVICE_QUBITS
from qir.qiskit.gates import fixed_gates
from qir.qiskit.native import angle_bounds, with_durations, with_gates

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
    return _converted(target, best_directions, _native_device)


def device_for_transpiler(target: Any, best_directions: bool) -> Device:
    """Untimed, since Qiskit schedules. Without gates of its own if we cannot write the target's, phase and all."""
    return _converted(target, best_directions, _untimed_device)


def _native_device(device: Device, target: Target) -> Device:
    return with_durations(with_gates(device, target), target)


def _untimed_device(device: Device, target: Target) -> Device:
    if "rz" in target and not fixed_gates(target):
        with suppress(QirError):
            return with_gates(device, target)
    return device


def _converted(target: Any, best_directions: bool, complete: Callable[[Device, Target], Device]) -> Device:
    name = str(getattr(target, "name", None) or getattr(target, "description", None) or "target")
    target = getattr(target, "target", target)
    if not isinstance(target, Target):
        raise QirError(f"a device must be a Qiskit Target or a backend with one, not {type(target).__name__}")
    if not 1 <= (target.num_qubits or 0) <= MAX_DEVICE_QUBITS:
        raise QirError(f"the target has {target.num_qubits} qubits; it must have from 1 to {MAX_DEVICE_QUBITS}")
    key = name, best_directions, complete, _contents(target)
    if (device := next((device for known, device in _devices if known == key), None)) is None:
        device = complete(_device(target, name, best_directions), target)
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
    fixed = [value if isinstance(value, int | float) else None for value in operation.params]
    return operation.base_class, operation.num_qubits, fixed


def _device(target: Target, name: str, best_directions: bool) -> Device:
    qubits = [_qubit_calibration(target, qubit) for qubit in range(target.num_qubits)]
    gates = _two_qubit_gates(target)
    if len(gates) > 2 and all(gate.error == 1 for gate in gates.values()):
        warn(f"{name} gives every edge an error of 1, which is taken to mean that none is known")
        gates = {edge: gate._replace(error=None) for edge, gate in gates.items()}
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
    broken = [edge for edge, gate in gates.items() if gate.error == 1]
    return largest_island(device, _without_pulses(device, target), broken)


def _without_pulses(device: Device, target: Target) -> list[int]:
    """The qubits that run no one-qubit gate. They are dead, which the others must be able to do without."""
    sites = [target.qargs_for_operation_name(name) for name in _gate_names(target, 1)]
    if None in sites:
        return []
    idle = sorted(set(range(device.qubits)).difference(qubit for listed in sites for (qubit,) in listed))
    if len(idle) == device.qubits:
        raise QirError(f"{device.name} has no one-qubit gate")
    linked = [qubit for qubit in idle if device.neighbours[qubit]]
    if linked and len(largest_island(device, idle).live_qubits) < len(set(device.islands()[0]).difference(idle)):
        names = ", ".join(f"`{name}`" for name in _gate_names(target, 2))
        raise QirError(
            f"{device.name} connects its qubits by {names} through {spell_qubits(linked)}, where it has no one-qubit "
            "gate, as on a computational resonator; qir routes only over qubits, so give a target of their direct gates"
        )
    return idle


def _gate_names(target: Target, width: int) -> list[str]:
    operations = {name: target.operation_from_name(name) for name in sorted(target.operation_names)}
    return [name for name, gate in operations.items() if isinstance(gate, Gate) and gate.num_qubits == width]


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
    gates: dict[Edge, _Figures] = {}
    for name in sorted(set(_gate_names(target, 2)) - {"swap"}, key=lambda name: (name not in _CNOT_LIKE, name)):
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
