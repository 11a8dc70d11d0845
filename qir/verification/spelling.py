"""Takes back to a device's own gates what a language spells as others."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from qir.core.devices.device import Device
from qir.core.devices.instructions import ANGLE_TOLERANCE
from qir.core.gates import Gate
from qir.core.table import GateTable

_PULSES = {
    Gate.X: (Gate.RX, math.pi), Gate.Y: (Gate.RY, math.pi),
    Gate.SX: (Gate.RX, math.pi / 2), Gate.SXDG: (Gate.RX, -math.pi / 2),
}  # fmt: skip
_PHASES = {
    Gate.Z: (Gate.RZ, math.pi), Gate.S: (Gate.RZ, math.pi / 2), Gate.SDG: (Gate.RZ, -math.pi / 2),
    Gate.T: (Gate.RZ, math.pi / 4), Gate.TDG: (Gate.RZ, -math.pi / 4),
}  # fmt: skip
ROTATIONS = _PULSES | _PHASES
"""Each named gate as the rotation that it is."""


def as_pulses(table: GateTable) -> GateTable:
    """With X, Y and the roots of X as the rotations that they are on a chip with X and Y pulses."""
    gate, angles = table.gate.copy(), table.angles.copy()
    for named, pulse in _PULSES.items():
        gate[table.gate == named], angles[table.gate == named, 0] = pulse
    return replace(table, gate=gate, angles=angles)


def as_listed(table: GateTable, device: Device) -> GateTable:
    """With each named rotation in the form that the device lists. In cQASM, `x90` is both `sx` and an `rx`."""
    gate, angles = table.gate.copy(), table.angles.copy()
    for named, (rotation, angle) in ROTATIONS.items():
        if named.mnemonic not in device.gates:
            gate[table.gate == named], angles[table.gate == named, 0] = rotation, angle
        elif rotation.mnemonic not in device.gates:
            rows = (table.gate == rotation) & (np.abs(table.angles[:, 0] - angle) < ANGLE_TOLERANCE)
            gate[rows], angles[rows, 0] = named, 0
    return replace(table, gate=gate, angles=angles)


def with_parametric_gates(table: GateTable, device: Device) -> GateTable:
    """A reader splits an `rzz` or `rxx` of a parameter into a rotation between two CNOTs, all on one line."""
    gate, qubits, is_kept = table.gate.copy(), table.qubits.copy(), np.ones(len(table), np.bool_)
    for name, part, whole, operand in (("rzz", Gate.RZ_SYM, Gate.RZZ_SYM, 1), ("rxx", Gate.RX_SYM, Gate.RXX_SYM, 0)):
        for row in np.flatnonzero(table.gate[1:-1] == part) + 1 if name in device.parametric_gates else ():
            ends, pair = [row - 1, row + 1], table.qubits[row - 1]
            if (
                ((table.gate[ends] == Gate.CX) & is_kept[ends] & (table.line[ends] == table.line[row])).all()
                and (table.qubits[row + 1] == pair).all()
                and table.qubits[row, 0] == pair[operand]
            ):
                gate[row], qubits[row], is_kept[ends] = whole, pair, False
    return replace(table, gate=gate, qubits=qubits).take(is_kept)
