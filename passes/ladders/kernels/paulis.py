"""Pauli strings on up to 64 wires, and what Clifford gates make of them."""

import cython
from cython.cimports.qir.passes.ladders.kernels.records import Pauli


def single(wire: cython.int, axis: cython.int) -> Pauli:
    """Y = i·X·Z."""
    return Pauli(only(wire) * (axis < 2), only(wire) * (axis > 0), axis == 1)


def product(left: Pauli, right: Pauli, phase: cython.int) -> Pauli:
    """i^phase · left · right."""
    phase += left.phase + right.phase + 2 * size(left.z & right.x)
    return Pauli(left.x ^ right.x, left.z ^ right.z, phase & 3)


def anticommute(a: Pauli, b: Pauli) -> cython.bint:
    return size(a.x & b.z ^ a.z & b.x) & 1


def axis_at(pauli: Pauli, wire: cython.int) -> cython.int:
    """3 for the identity."""
    return 0x1203 >> 4 * ((pauli.x >> wire & 1) + 2 * (pauli.z >> wire & 1)) & 3


def is_negative(pauli: Pauli) -> cython.bint:
    return (pauli.phase - size(pauli.x & pauli.z)) & 3 == 2


def quarter_turned(pauli: Pauli, axis: Pauli) -> Pauli:
    """R·P·R† for R = exp(-iπ/4 · axis)."""
    return product(pauli, axis, 1) if anticommute(pauli, axis) else pauli


def after_cz(pauli: Pauli, a: cython.int, b: cython.int) -> Pauli:
    on_a: cython.ulonglong = pauli.x >> a & 1
    on_b: cython.ulonglong = pauli.x >> b & 1
    return Pauli(pauli.x, pauli.z ^ on_a << b ^ on_b << a, (pauli.phase + 2 * (on_a & on_b)) & 3)


def size(wires: cython.ulonglong) -> cython.int:
    count: cython.int = 0
    while wires:
        wires &= wires - 1
        count += 1
    return count


def lowest(wires: cython.ulonglong) -> cython.int:
    wire: cython.int = 0
    while not wires >> wire & 1:
        wire += 1
    return wire


def only(wire: cython.int) -> cython.ulonglong:
    return cython.cast(cython.ulonglong, 1) << wire
