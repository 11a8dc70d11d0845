"""Rewrites a product of Pauli rotations on one or two qubits as a Clifford gate and few rotations, if it is one.

The product is held as the real matrix of what it does to the Pauli operators, where a Clifford gate has one entry in
each row. A rotation about P mixes rows Q and PQ, so rotations are peeled off either end, each time the one that makes
most entries zero. Pauli P times Pauli Q has the index P ^ Q, and `signs[P, Q]` is the sign in -i·P·Q, or 0 if they
commute.
"""

import cython
from cython.cimports.libc.math import atan2, cos, fabs, sin, sqrt
from cython.cimports.qir.core.kernels.arrays import ConstIntRows, DoubleRows


@cython.ccall
def rotate(action: DoubleRows, signs: ConstIntRows, axis: cython.int, angle: cython.double) -> cython.void:
    """Appends a rotation to the product."""
    row: cython.int
    column: cython.int
    cosine, sine = cos(angle), sin(angle)
    for row in range(action.shape[0]):
        if signs[axis, row] > 0:
            for column in range(action.shape[0]):
                u, v = action[row, column], action[row ^ axis, column]
                action[row, column] = cosine * u - sine * v
                action[row ^ axis, column] = sine * u + cosine * v


def best_peel(action: DoubleRows, signs: ConstIntRows, axes: cython.int, zero: cython.double) -> tuple[int, int, float]:
    """The zeros gained by the best last rotation to remove, its axis among the bits of `axes`, and its angle."""
    us, vs = cython.declare("double[64]"), cython.declare("double[64]")
    best_gain: cython.int = 0
    best_axis: cython.int = 0
    best_angle: cython.double = 0
    best_length: cython.double = 0
    axis: cython.int
    index: cython.int
    for axis in range(1, action.shape[0]):
        if axes >> axis & 1:
            count: cython.int = _mixed_pairs(action, signs, axis, us, vs, zero)
            present: cython.int = _zeros(us, vs, count, 1, 0, zero)
            for index in range(count):
                length = sqrt(us[index] * us[index] + vs[index] * vs[index])
                gain: cython.int = _zeros(us, vs, count, us[index] / length, vs[index] / length, zero) - present
                # The longest pair gives the angle most exactly.
                if gain > best_gain or (gain == best_gain and axis == best_axis and length > best_length):
                    best_gain, best_axis, best_length = gain, axis, length
                    best_angle = atan2(vs[index], us[index])
    return best_gain, best_axis, best_angle


@cython.cfunc
def _mixed_pairs(
    action: DoubleRows,
    signs: ConstIntRows,
    axis: cython.int,
    us: cython.p_double,
    vs: cython.p_double,
    zero: cython.double,
) -> cython.int:
    """Lists the pairs of entries that a rotation about `axis` mixes, except those that are both zero."""
    count: cython.int = 0
    row: cython.int
    column: cython.int
    for row in range(action.shape[0]):
        if signs[axis, row] > 0:
            for column in range(action.shape[0]):
                us[count], vs[count] = action[row, column], action[row ^ axis, column]
                count += fabs(us[count]) > zero or fabs(vs[count]) > zero
    return count


@cython.cfunc
def _zeros(
    us: cython.p_double,
    vs: cython.p_double,
    count: cython.int,
    cosine: cython.double,
    sine: cython.double,
    zero: cython.double,
) -> cython.int:
    """How many of the pairs would hold a zero after being turned back by an angle."""
    zeros: cython.int = 0
    index: cython.int
    for index in range(count):
        zeros += (
            fabs(cosine * us[index] + sine * vs[index]) < zero or fabs(cosine * vs[index] - sine * us[index]) < zero
        )
    return zeros
