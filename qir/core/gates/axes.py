"""The Pauli axis with which a gate commutes on each of its qubits.

Two operations commute if they agree on an axis for every qubit that they share.
"""

from __future__ import annotations

from enum import IntEnum
from math import pi

import numpy as np

from qir.core.gates import Gate
from qir.core.table import QUBIT_COLUMNS


class Axis(IntEnum):
    X = 0
    Y = 1
    Z = 2
    NONE = 3


_SPELLINGS = {
    "X": (Gate.X, Gate.SX, Gate.SXDG, Gate.RX, Gate.RX_SYM),
    "Y": (Gate.Y, Gate.RY),
    "Z": (Gate.Z, Gate.S, Gate.SDG, Gate.T, Gate.TDG, Gate.RZ, Gate.P, Gate.RZ_SYM, Gate.CTRL, Gate.NEGCTRL),
    "XX": (Gate.RXX,),
    "YY": (Gate.RYY,),
    "ZX": (Gate.CX, Gate.CRX),
    "ZY": (Gate.CY, Gate.CRY),
    "ZZ": (Gate.CZ, Gate.CP, Gate.CRZ, Gate.RZZ),
    "Z-": (Gate.CH, Gate.CSWAP),
    "ZZX": (Gate.CCX,),
    "ZZZ": (Gate.CCZ, Gate.PHASES),
}


def _axes() -> np.typing.NDArray[np.int32]:
    axes = np.full((len(Gate), QUBIT_COLUMNS), Axis.NONE, np.int32)
    for spelling, gates in _SPELLINGS.items():
        axes[list(gates), : len(spelling)] = ["XYZ-".index(letter) for letter in spelling]
    return axes


AXES = _axes()
"""By gate and operand."""

FIXED_ANGLES = {
    Gate.X: pi, Gate.Y: pi, Gate.Z: pi, Gate.S: pi / 2, Gate.SDG: -pi / 2, Gate.T: pi / 4, Gate.TDG: -pi / 4,
    Gate.SX: pi / 2, Gate.SXDG: -pi / 2,
}  # fmt: skip
"""The one-qubit gates that are, up to phase, a rotation about their axis by a fixed angle."""
