"""The native two-qubit gates of each edge, as the kernels take them."""

from __future__ import annotations

import math
from enum import IntFlag
from typing import NamedTuple

import numpy as np

from qir.core.devices.device import Device, per_device
from qir.core.devices.gate_sets import ENTANGLERS, known_gates
from qir.core.devices.instructions import angle_range
from qir.core.devices.resources import Ints, distinct_rows, resources_of
from qir.core.gates import Gate
from qir.core.gates.axes import Axis


class Service(IntFlag):
    """What a gate can do. `records.pxd` has the same flags, and explains them."""

    QUARTER, FRACTION, NEGATIVE, EXCHANGE, PARAMETER = 1, 2, 4, 8, 16


class _Entangler(NamedTuple):
    serves: int = 0
    gate: int = 0
    first: int = 0
    second: int = 0
    first_axis: int = 0
    second_axis: int = 0
    cycles: int = 0


class EdgeGates(NamedTuple):
    edge: Ints  # by pair of qubits
    entanglers: Ints  # by edge: a list of `_Entangler`
    quickest: Ints  # by edge: the cycles of the quickest gate for each of `_KINDS`, or -1


_QUBITS = slice(2, 4)
_KINDS = tuple(map(int, (Service.QUARTER, Service.FRACTION, Service.EXCHANGE, Service.PARAMETER)))
_AXES = {Gate.CX: (Axis.Z, Axis.X), Gate.ECR: (Axis.Z, Axis.X), Gate.RXX: (Axis.X, Axis.X)}


@per_device
def edge_gates(device: Device) -> EdgeGates:
    resources = resources_of(device)
    native, cycles = (table[device.qubits :, ENTANGLERS] for table in (resources.native, resources.gate_cycles))
    alike, kind = distinct_rows(np.where(native, cycles, -1).reshape(-1, 2 * len(ENTANGLERS)))
    services, parametric = {gate: _services(device, gate) for gate in ENTANGLERS}, known_gates(device.parametric_gates)
    lists = [_listed(durations, services, parametric) for durations in alike]
    longest = max(map(len, lists), default=0) + 1
    padded = [[*found, *[_Entangler()] * (longest - len(found))] for found in lists]
    entanglers = np.array(padded, np.int32).reshape(-1, longest, len(_Entangler._fields))[kind]
    entanglers[:, :, _QUBITS] = resources.edge_qubits[np.arange(len(kind))[:, None, None], entanglers[:, :, _QUBITS]]
    quickest = [[min((e.cycles for e in found if e.serves & flag), default=-1) for flag in _KINDS] for found in lists]
    return EdgeGates(
        resources.edge,
        entanglers.reshape(len(kind), longest * len(_Entangler._fields)),
        np.array(quickest, np.int32).reshape(-1, len(_KINDS))[kind],
    )


def _listed(durations: list[int], services: dict[Gate, int], parametric: frozenset[Gate]) -> list[_Entangler]:
    """From the cycles of each of `ENTANGLERS` one way and then the other. The edge's qubits are called 0 and 1."""
    found: list[_Entangler] = []
    for column, gate in enumerate(ENTANGLERS):
        axes = _AXES.get(gate, (Axis.Z, Axis.Z))
        ways = sorted((cycles, way) for way, cycles in enumerate(durations[column :: len(ENTANGLERS)]) if cycles >= 0)
        for cycles, way in ways[: 1 if gate.record.symmetric else 2]:
            serves = services[gate]
            if gate is Gate.RZZ and any(other.gate == Gate.CZ and other.cycles <= cycles for other in found):
                serves &= ~Service.QUARTER
            found.append(_Entangler(serves, gate, way, 1 - way, *axes, cycles))
            if gate in parametric:
                found.append(_Entangler(Service.PARAMETER, Gate[f"{gate.name}_SYM"], way, 1 - way, *axes, cycles))
    return found


def _services(device: Device, gate: Gate) -> int:
    if not gate.angle_count:
        return int(Service.EXCHANGE if gate is Gate.ISWAP else Service.QUARTER)
    negative = angle_range(device, gate)[0] <= -math.pi / 2
    return int(Service.QUARTER | Service.FRACTION | Service.NEGATIVE * negative)
