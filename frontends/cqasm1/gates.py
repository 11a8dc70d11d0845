"""The gates of cQASM 1's default instruction set, and OpenQL's names for them. Global phases are not kept."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.gates.matrices import u_angles
from qir.frontends.common.cqasm.bases import crk_angle
from qir.frontends.common.cqasm.values import Matrix, Value, as_integer, as_real, mismatch

# Enough for entries that were typed with three digits.
UNITARY_TOLERANCE = 2e-3


class Definition(NamedTuple):
    gate: Gate
    angles: tuple[float, ...] = ()
    read_angles: Callable[[Value], tuple[float, ...]] | None = None  # from one operand after the qubits


def _angle(value: Value) -> tuple[float]:
    return (as_real(value),)


def _matrix_angles(value: Value) -> tuple[float, ...]:
    if not isinstance(value, Matrix):
        raise mismatch("a matrix such as `[0, 1; 1, 0]`", value)
    entries: Any = np.array(value.rows)
    if entries.shape == (1, 8) and not entries.imag.any():
        entries = (entries[0, ::2] + 1j * entries[0, 1::2]).reshape(2, 2)
    if entries.shape != (2, 2):
        raise QirError("`u` takes a matrix of 2 by 2 entries, or a row of their 8 real and imaginary parts")
    left, stretch, right = np.linalg.svd(np.clip(entries.real, -2, 2) + 1j * np.clip(entries.imag, -2, 2))
    if np.abs(stretch - 1).max() > UNITARY_TOLERANCE:
        raise QirError("`u` with a matrix that is not unitary is not supported: no chip can apply it")
    return u_angles(left @ right)[:3]


_PLAIN = {
    "i": Gate.ID, "h": Gate.H, "x": Gate.X, "y": Gate.Y, "z": Gate.Z, "s": Gate.S, "sdag": Gate.SDG, "t": Gate.T,
    "tdag": Gate.TDG, "cnot": Gate.CX, "cz": Gate.CZ, "cphase": Gate.CZ, "swap": Gate.SWAP, "toffoli": Gate.CCX,
}  # fmt: skip
_PULSE_SIGNS = {"{}{}": 1, "r{}{}": 1, "m{}{}": -1, "mr{}{}": -1, "{}m{}": -1, "r{}m{}": -1}  # x90, ..., rxm90

GATES = (
    {name: Definition(gate) for name, gate in _PLAIN.items()}
    | {
        spelling.format(axis, degrees): Definition(gate, (math.radians(sign * degrees),))
        for axis, gate in (("x", Gate.RX), ("y", Gate.RY))
        for degrees in (45, 90, 180)
        for spelling, sign in _PULSE_SIGNS.items()
    }
    | {name: Definition(gate, (), _angle) for name, gate in (("rx", Gate.RX), ("ry", Gate.RY), ("rz", Gate.RZ))}
    | {
        "cr": Definition(Gate.CP, (), _angle),
        "crk": Definition(Gate.CP, (), lambda k: (crk_angle(as_integer(k)),)),
        "u": Definition(Gate.U, (), _matrix_angles),
    }
)

PULSES = GATES | {"x": GATES["x180"], "y": GATES["y180"]}
"""In a timed program `x` and `y` are rotations like any other."""
