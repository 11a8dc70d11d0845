"""The gates of cQASM 1's default instruction set, and OpenQL's names for them. Global phases are not kept."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from qir.core.diagnostics import QirError
from qir.core.gates import Gate, spelled
from qir.core.gates.matrices import u_angles
from qir.frontends.common.cqasm.bases import crk_angle
from qir.frontends.common.cqasm.values import Matrix, Value, as_integer, as_real, mismatch
from qir.frontends.common.matrices import nearest_unitary


class Definition(NamedTuple):
    gate: Gate
    angles: tuple[float, ...] = ()
    read_angles: Callable[[Value], tuple[float, ...]] | None = None  # from each operand after the qubits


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
    if (unitary := nearest_unitary(entries)) is None:
        raise QirError("`u` with a matrix that is not unitary is not supported: no chip can apply it")
    return u_angles(unitary)[:3]


_PLAIN = {name: gate for gate, name in spelled("cqasm1").items()} | {
    "identity": Gate.ID, "hadamard": Gate.H, "cx": Gate.CX, "cphase": Gate.CZ, "move": Gate.SWAP,
    **{gate.mnemonic: gate for gate in (Gate.PRX, Gate.ECR, Gate.ISWAP)},
}  # fmt: skip
_PULSE_SIGNS = {"{}{}": 1, "r{}{}": 1, "m{}{}": -1, "mr{}{}": -1, "{}m{}": -1, "r{}m{}": -1}  # x90, ..., rxm90

GATES = (
    {name: Definition(gate, (), _angle if gate.angle_count else None) for name, gate in _PLAIN.items()}
    | {
        spelling.format(axis, degrees): Definition(gate, (math.radians(sign * degrees),))
        for axis, gate in (("x", Gate.RX), ("y", Gate.RY))
        for degrees in (45, 90, 180)
        for spelling, sign in _PULSE_SIGNS.items()
    }
    | {
        "crk": Definition(Gate.CP, (), lambda k: (crk_angle(as_integer(k)),)),
        "u": Definition(Gate.U, (), _matrix_angles),
    }
)

PULSES = GATES | {"x": GATES["x180"], "y": GATES["y180"]}
"""In a timed program `x` and `y` are rotations like any other."""
