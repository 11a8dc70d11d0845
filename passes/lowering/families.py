"""Chooses for each qubit the family of its native gates that makes a one-qubit gate soonest."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from qir.core.devices.device import Device, per_device
from qir.core.devices.gate_sets import PHASE_GATES, TILTING_GATES
from qir.core.devices.instructions import ANGLE_TOLERANCE, angle_range
from qir.core.devices.resources import distinct_rows, resources_of
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.gates.axes import Axis
from qir.passes.lowering.kernels.family import Family
from qir.passes.lowering.kernels.family_prx import PrxFamily
from qir.passes.lowering.kernels.family_sx import SxFamily
from qir.passes.lowering.kernels.family_u import UFamily
from qir.passes.lowering.kernels.family_xy import XyFamily

_FREE = (Gate.RX, Gate.RY, Gate.PRX)
_USED = (*PHASE_GATES, *TILTING_GATES, Gate.X, Gate.Y, Gate.PRX, Gate.U)
_Bounds = tuple[tuple[Gate, tuple[float, float]], ...]


@per_device
def families_of(device: Device) -> list[Family | None]:
    """None for a qubit whose gates are not universal, which on a valid device is a dead one."""
    resources = resources_of(device)
    cycles = np.where(resources.native[: device.qubits, _USED], resources.gate_cycles[: device.qubits, _USED], -1)
    alike, kind = distinct_rows(np.column_stack([cycles, resources.generator >= 0]))
    bounds = tuple((gate, angle_range(device, gate)) for gate in _USED if gate.angle_count)
    families = [_family(tuple(durations), bounds, bool(shares)) for *durations, shares in alike]
    return [families[index] for index in kind.tolist()]


@lru_cache(maxsize=256)
def _family(durations: tuple[int, ...], bounds: _Bounds, shares_generator: bool) -> Family | None:
    cycles: dict[int, int] = {gate: duration for gate, duration in zip(_USED, durations) if duration >= 0}
    # Above -π the usual range of an angle does not fit; with a bound below π, it starts a full turn lower.
    lowest = {
        gate: min(max(low, -math.pi), high - math.tau) if high - low >= math.tau else low
        for gate, (low, high) in bounds
    }
    full = {gate for gate, (low, high) in bounds if gate in cycles and high - low >= math.tau - ANGLE_TOLERANCE}

    def quickest(*gates: Gate) -> int:
        return min((gate for gate in gates if gate in cycles), key=cycles.__getitem__, default=-1)

    phase = quickest(*PHASE_GATES)
    about_z = phase >= 0 or Gate.U in cycles
    about_x = next((gate in full or not about_z for gate in (Gate.RX, Gate.PRX, Gate.U) if gate in cycles), False)
    axes = about_z << Axis.Z | about_x << Axis.X

    # Each with the cycles and the pulses that a general gate takes.
    options: list[tuple[tuple[int, int], Family]] = []
    # A phase that is part of a pulse would keep qubits from sharing it.
    if Gate.PRX in cycles and not (shares_generator and phase >= 0):
        options.append(((cycles[Gate.PRX], 1), PrxFamily(phase, cycles[Gate.PRX], axes, lowest)))
    if Gate.U in cycles:
        options.insert(0, ((cycles[Gate.U], 1), UFamily(phase, cycles[Gate.U], axes, lowest)))
    if phase >= 0 and (quarter := quickest(*TILTING_GATES, Gate.PRX)) >= 0:
        twice = 2 * cycles[quarter]
        half, free = (
            gate if gate >= 0 and cycles[gate] <= twice else -1
            for gate in (quickest(Gate.X, Gate.Y, *_FREE), quickest(*_FREE))
        )
        family = SxFamily(phase, twice // 2, axes, lowest)
        family.choose(quarter, half, free)
        options.append(((cycles[free], 1) if free >= 0 else (twice, 2), family))
    elif Gate.RX in cycles and Gate.RY in cycles:
        if not options and not full >= {Gate.RX, Gate.RY}:
            raise QirError("without `rz`, the angles of `rx` and `ry` must each cover a full turn")
        if full >= {Gate.RX, Gate.RY}:
            options.append(((cycles[Gate.RX] + cycles[Gate.RY], 2), XyFamily(-1, cycles[Gate.RX], axes, lowest)))
    return min(options, key=lambda option: option[0])[1] if options else None
