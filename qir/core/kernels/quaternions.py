"""One-qubit gates as rotations of the Bloch sphere. Axes are numbered as in `Axis`."""

import cython
import numpy as np
from cython.cimports.libc.math import M_PI, M_SQRT1_2, cos, fabs, remainder, rint, sin
from cython.cimports.qir.core.kernels.arrays import Doubles, Ints
from cython.cimports.qir.core.kernels.gates import H, U
from cython.cimports.qir.core.kernels.geometry import Direction, Quaternion
from cython.cimports.qir.core.kernels.quaternions import times
from cython.cimports.qir.core.kernels.rows import Columns

from qir.core.gates import Gate
from qir.core.gates.axes import AXES, FIXED_ANGLES

TOLERANCE = cython.declare(cython.double, 1e-11)

_axis = cython.declare(Ints, AXES[:, 0].copy())
_angle = cython.declare(Doubles, np.array([FIXED_ANGLES.get(gate, 0.0) for gate in Gate]))


def quaternion_of(table: Columns, row: cython.Py_ssize_t) -> Quaternion:
    gate: cython.int = table.gate[row]
    if gate == H:
        return hadamard()
    if gate == U:
        tilt: Quaternion = times(about(1, table.angles[row, 0]), about(2, table.angles[row, 2]))
        return times(about(2, table.angles[row, 1]), tilt)
    return about(_axis[gate], angle_of(table, row))


def angle_of(table: Columns, row: cython.Py_ssize_t) -> cython.double:
    """The angle of a one-qubit gate that is a rotation about its axis."""
    return _angle[table.gate[row]] + table.angles[row, 0]


def about(axis: cython.int, angle: cython.double) -> Quaternion:
    if angle == 0:
        return Quaternion(1, 0, 0, 0)
    sine: cython.double = sin(angle / 2)
    return Quaternion(cos(angle / 2), sine * (axis == 0), sine * (axis == 1), sine * (axis == 2))


def hadamard() -> Quaternion:
    return Quaternion(0, M_SQRT1_2, 0, M_SQRT1_2)


def along(axis: cython.int) -> Direction:
    return Direction(axis == 0, axis == 1, axis == 2)


def axis_of(direction: Direction) -> cython.int:
    """The axis on which a direction lies, either way along it, or 3."""
    no_x: cython.bint = fabs(direction.x) < TOLERANCE
    no_y: cython.bint = fabs(direction.y) < TOLERANCE
    no_z: cython.bint = fabs(direction.z) < TOLERANCE
    return 0 if no_y and no_z else 1 if no_x and no_z else 2 if no_x and no_y else 3


def tidy(angle: cython.double) -> cython.double:
    """The angle in (-π, π], and exactly a multiple of π/4 if it is one up to rounding."""
    angle = remainder(angle, 2 * M_PI)
    if not is_multiple(angle, M_PI / 4):
        return angle
    eighths: cython.double = rint(angle / (M_PI / 4))
    return M_PI if eighths == -4 else eighths * (M_PI / 4) + 0.0


def is_multiple(angle: cython.double, unit: cython.double) -> cython.bint:
    return fabs(angle - rint(angle / unit) * unit) < TOLERANCE


def line_to_blame(line: cython.int, angle: cython.double, its_line: cython.int) -> cython.int:
    """The source line of a gate that takes in a rotation. An error about fixed angles should name an odd one's."""
    return line if is_multiple(angle, M_PI / 4) else its_line
