"""The native two-qubit gates of each edge, as the kernels take them."""

from __future__ import annotations

import math
from enum import IntFlag
from typing import NamedTuple

import numpy as np

from qir.core.devices.device import Device, per_device
from qir.core.devices.gate_sets import ENTANGLERS, known_gates
from qir.core.devices.instructions import angle_range
from qir.core.devices.resources import Ints, resources_of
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
    offsets: Ints  # by edge: where its list starts in `entanglers`
    entanglers: Ints
    quickest: Ints  # by edge: the cycles of the quickest gate for each of `_KINDS`, or -1


_KINDS = (Service.QUARTER, Service.FRACTION, Service.EXCHANGE, Service.PARAMETER)
_AXES = {Gate.CX: (Axis.Z, Axis.X), Gate.ECR: (Axis.Z, Axis.X), Gate.RXX: (Axis.X, Axis.X)}


@per_device
def edge_gates(device: Device) -> EdgeGates:
    resources = resources_of(device)
    services = {gate: _services(device, gate) for gate in ENTANGLERS}
    parametric = known_gates(device.parametric_gates)
    native, cycles = (
        by_site[device.qubits :, ENTANGLERS].tolist() for by_site in (resources.native, resources.gate_cycles)
    )
    lists: list[list[_Entangler]] = []
    for edge, (a, b) in enumerate(resources.edge_qubits.tolist()):
        found: list[_Entangler] = []
        for column, gate in enumerate(ENTANGLERS):
            axes = _AXES.get(gate, (Axis.Z, Axis.Z))
            ways = [
                (cycles[site][column], pair)
                for site, pair in ((2 * edge, (a, b)), (2 * edge + 1, (b, a)))
                if native[site][column]
            ]
            for duration, pair in sorted(ways)[: 1 if gate.record.symmetric else 2]:
                serves = services[gate]
                if gate is Gate.RZZ and any(other.gate == Gate.CZ and other.cycles <= duration for other in found):
                    serves &= ~Service.QUARTER
                found.append(_Entangler(serves, gate, *pair, *axes, duration))
                if gate in parametric:
                    found.append(_Entangler(Service.PARAMETER, Gate[f"{gate.name}_SYM"], *pair, *axes, duration))
        lists.append([*found, _Entangler()])
    quickest = [
        [min((e.cycles for e in found if e.serves & kind), default=-1) for kind in map(int, _KINDS)] for found in lists
    ]
    return EdgeGates(
        resources.edge,
        np.cumsum([0, *map(len, lists)], dtype=np.int32),
        np.array([entangler for found in lists for entangler in found], np.int32).reshape(-1, len(_Entangler._fields)),
        np.array(quickest, np.int32).reshape(-1, len(_KINDS)),
    )


def _services(device: Device, gate: Gate) -> int:
    if not gate.angle_count:
        return int(Service.EXCHANGE if gate is Gate.ISWAP else Service.QUARTER)
    negative = angle_range(device, gate)[0] <= -math.pi / 2
    return int(Service.QUARTER | Service.FRACTION | Service.NEGATIVE * negative)
