"""The Pauli axis with which a gate commutes on each of its qubits.

Two operations commute if they agree on an axis for every qubit that they share.
"""

from __future__ import annotations

from enum import IntEnum

import numpy as np

from qir.core.gates import Gate
from qir.core.table import QUBIT_COLUMNS


class Axis(IntEnum):
    X = 0
    Y = 1
    Z = 2
    NONE = 3


AXES = np.array(
    [["XYZ-".index(letter) for letter in gate.record.axes.ljust(QUBIT_COLUMNS, "-")] for gate in Gate], np.int32
)
"""By gate and operand."""

FIXED_ANGLES = {gate: gate.record.fixed_angle for gate in Gate if gate.record.fixed_angle is not None}
"""The one-qubit gates that are, up to phase, a rotation about their axis by a fixed angle."""
