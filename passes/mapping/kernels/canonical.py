"""Writes RXX · RYY · RZZ with as few CNOTs as its angles allow. Adding a quarter turn to each angle adds a SWAP."""

import cython
from cython.cimports.libc.math import M_PI, M_PI_2, rint
from cython.cimports.qir.core.kernels.gates import CX, CZ, pauli_along, rotation_about
from cython.cimports.qir.core.kernels.quaternions import is_multiple, tidy
from cython.cimports.qir.core.kernels.rows import Rows

X = cython.declare(cython.int, 0)
Y = cython.declare(cython.int, 1)
Z = cython.declare(cython.int, 2)


def write_canonical(
    out: Rows, a: cython.int, b: cython.int, angles: cython.p_double, shift: cython.double, line: cython.int
) -> cython.void:
    xx: cython.double = _reduced(out, a, b, X, angles[X] + shift, line)
    yy: cython.double = _reduced(out, a, b, Y, angles[Y] + shift, line)
    zz: cython.double = _reduced(out, a, b, Z, angles[Z] + shift, line)
    # A quarter turn of both qubits about one axis exchanges the angles of the other two. It makes YY the zero, if any.
    frame: cython.int = -1
    if yy != 0 and xx == 0:
        frame, xx, yy = Z, yy, xx
    elif yy != 0 and zz == 0:
        frame, yy, zz = X, zz, yy
    elif yy == 0 and zz == 0 and xx != 0:
        frame, xx, zz = Y, zz, xx
    _both(out, a, b, frame, M_PI_2, line)
    if xx == 0 and is_multiple(zz, M_PI_2):
        if zz != 0:
            out.add(CZ, a, b, -1, 0, line)
            _both(out, a, b, Z, zz, line)
    else:
        _entangle(out, a, b, xx, yy, zz, line)
    _both(out, a, b, frame, -M_PI_2, line)


@cython.cfunc
def _entangle(
    out: Rows, a: cython.int, b: cython.int, xx: cython.double, yy: cython.double, zz: cython.double, line: cython.int
) -> cython.void:
    """CX turns XX, ZZ and YY into X on a, Z on b, and minus their product."""
    out.add(CX, a, b, -1, 0, line)
    _turn(out, a, X, xx, line)
    _turn(out, b, Z, zz, line)
    if yy == 0:
        out.add(CX, a, b, -1, 0, line)
        return
    out.add(CZ, a, b, -1, 0, line)
    _turn(out, a, X, -yy, line)
    _turn(out, b, Z, -M_PI_2, line)
    out.add(CX, a, b, -1, 0, line)
    _turn(out, b, Z, M_PI_2, line)
    _turn(out, a, Z, -M_PI_2, line)


@cython.cfunc
def _reduced(
    out: Rows, a: cython.int, b: cython.int, axis: cython.int, angle: cython.double, line: cython.int
) -> cython.double:
    """Takes the half turns out of an angle, as Pauli gates."""
    halves: cython.double = rint(tidy(angle) / M_PI)
    if halves != 0:
        out.add(pauli_along(axis), a, -1, -1, 0, line)
        out.add(pauli_along(axis), b, -1, -1, 0, line)
    return tidy(angle - halves * M_PI)


@cython.cfunc
def _both(
    out: Rows, a: cython.int, b: cython.int, axis: cython.int, angle: cython.double, line: cython.int
) -> cython.void:
    if axis >= 0:
        _turn(out, a, axis, angle, line)
        _turn(out, b, axis, angle, line)


@cython.cfunc
def _turn(out: Rows, qubit: cython.int, axis: cython.int, angle: cython.double, line: cython.int) -> cython.void:
    if angle != 0:
        out.add(rotation_about(axis), qubit, -1, -1, angle, line)
