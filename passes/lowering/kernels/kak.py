"""The KAK decomposition of one two-qubit unitary, in quaternions.

In the magic basis a state is a complex quaternion ψ. One-qubit gates A and B take it to A·ψ·B⁻¹, which is a real
rotation, and RXX · RYY · RZZ is diagonal. So for M = K₁·D·K₂, the eigenvectors of MᵀM = K₂ᵀ·D²·K₂ give K₂.
"""

import cython
from cython.cimports.libc.math import atan2, cos, fabs, sin, sqrt
from cython.cimports.qir.core.kernels.geometry import Quaternion
from cython.cimports.qir.core.kernels.quaternions import inverse, times
from cython.cimports.qir.passes.lowering.kernels.kak import Factors, Magic
from cython.cimports.qir.passes.lowering.kernels.sphere import half_turn, identity, normalised

ACCURACY = cython.declare(cython.double, 1e-12)
ROUNDING = cython.declare(cython.double, 1e-15)
MOST_SWEEPS = cython.declare(cython.int, 12)


def start_product(product: cython.pointer[Magic]) -> cython.void:
    column: cython.int
    for column in range(4):
        product.real[column], product.imaginary[column] = _unit(column), Quaternion(0, 0, 0, 0)


def apply_block(
    product: cython.pointer[Magic], first: Quaternion, second: Quaternion, angle: cython.p_double
) -> cython.void:
    """Applies a gate to each qubit, and then RXX · RYY · RZZ."""
    column: cython.int
    row: cython.int
    for column in range(4):
        product.real[column] = times(times(first, product.real[column]), inverse(second))
        product.imaginary[column] = times(times(first, product.imaginary[column]), inverse(second))
    total: cython.double = (angle[0] + angle[1] + angle[2]) / 2
    for row in range(4):
        phase: cython.double = angle[row - 1] - total if row else total
        cosine: cython.double = cos(phase)
        sine: cython.double = sin(phase)
        for column in range(4):
            real: cython.p_double = cython.cast(cython.p_double, product.real + column) + row
            imaginary: cython.p_double = cython.cast(cython.p_double, product.imaginary + column) + row
            real[0], imaginary[0] = cosine * real[0] - sine * imaginary[0], sine * real[0] + cosine * imaginary[0]


def factorise(product: cython.pointer[Magic], factors: cython.pointer[Factors]) -> cython.bint:
    """Returns whether the factors are right to within `ACCURACY`. The product is used up."""
    basis = cython.declare(Magic)
    start_product(cython.address(basis))
    if not _orthogonalise(product, basis.real):
        return False
    phase = cython.declare(cython.double[4])  # type: ignore[misc, valid-type]
    column: cython.int
    for column in range(1, 4):
        phase[column] = atan2(_square(product, column, column, True), _square(product, column, column, False)) / 2
    phase[0] = -phase[1] - phase[2] - phase[3]
    for column in range(4):
        product.real[column] = _mix(
            product.real[column], cos(phase[column]), product.imaginary[column], sin(phase[column])
        )
        if column:
            factors.angle[column - 1] = phase[0] + phase[column]
    _split(product.real, factors.after)
    _split(basis.real, factors.before)
    factors.before[0], factors.before[1] = inverse(factors.before[0]), inverse(factors.before[1])
    return True


@cython.cfunc
@cython.exceptval(check=False)
def _orthogonalise(product: cython.pointer[Magic], basis: cython.pointer[Quaternion]) -> cython.bint:
    """Jacobi's method for the real and imaginary parts of MᵀM at once, by rotating M's columns and the basis alike.

    The two parts commute, so each rotation may follow whichever mix of them is best defined in its plane.
    """
    p: cython.int
    q: cython.int
    worst: cython.double = 0
    for _ in range(MOST_SWEEPS):
        worst = 0
        for p in range(3):
            for q in range(p + 1, 4):
                off_real: cython.double = 2 * _square(product, p, q, False)
                off_imaginary: cython.double = 2 * _square(product, p, q, True)
                worst = max(worst, fabs(off_real), fabs(off_imaginary))
                if max(fabs(off_real), fabs(off_imaginary)) < 10 * ROUNDING:
                    continue
                gap_real: cython.double = _square(product, p, p, False) - _square(product, q, q, False)
                gap_imaginary: cython.double = _square(product, p, p, True) - _square(product, q, q, True)
                along: cython.double = gap_real**2 + gap_imaginary**2 - off_real**2 - off_imaginary**2
                angle: cython.double = atan2(2 * (gap_real * off_real + gap_imaginary * off_imaginary), along) / 4
                sine: cython.double = sin(angle)
                _rotate(product.real, p, q, sine)
                _rotate(product.imaginary, p, q, sine)
                _rotate(basis, p, q, sine)
        if worst < 10 * ROUNDING:
            break
    return worst < ACCURACY


@cython.cfunc
@cython.exceptval(check=False)
def _rotate(columns: cython.pointer[Quaternion], p: cython.int, q: cython.int, sine: cython.double) -> cython.void:
    cosine: cython.double = sqrt(1 - sine * sine)
    first: Quaternion = columns[p]
    columns[p] = _mix(first, cosine, columns[q], sine)
    columns[q] = _mix(columns[q], cosine, first, -sine)


@cython.cfunc
@cython.exceptval(check=False)
def _square(m: cython.pointer[Magic], p: cython.int, q: cython.int, imaginary: cython.bint) -> cython.double:
    """One part of an entry of MᵀM."""
    if imaginary:
        return _dot(m.real[p], m.imaginary[q]) + _dot(m.imaginary[p], m.real[q])
    return _dot(m.real[p], m.real[q]) - _dot(m.imaginary[p], m.imaginary[q])


@cython.cfunc
@cython.exceptval(check=False)
def _split(columns: cython.pointer[Quaternion], gates: cython.pointer[Quaternion]) -> cython.void:
    """A and B of the rotation ψ ↦ A·ψ·B⁻¹. Over the units e, the sum of A·e·B⁻¹·c·e⁻¹ is A times 4·Re(B⁻¹·c)."""
    unit: cython.int
    column: cython.int
    total = cython.declare(Quaternion)
    for unit in range(4):
        total = Quaternion(0, 0, 0, 0)
        for column in range(4):
            total = _mix(total, 1, times(times(columns[column], _unit(unit)), inverse(_unit(column))), 1)
        if _dot(total, total) > 3:  # The four sum to 16.
            break
    gates[0] = normalised(total)
    gates[1] = normalised(times(inverse(columns[0]), gates[0]))


@cython.cfunc
@cython.exceptval(check=False)
def _unit(index: cython.int) -> Quaternion:
    return half_turn(index - 1) if index else identity()


@cython.cfunc
@cython.exceptval(check=False)
def _dot(a: Quaternion, b: Quaternion) -> cython.double:
    return a.w * b.w + a.x * b.x + a.y * b.y + a.z * b.z


@cython.cfunc
@cython.exceptval(check=False)
def _mix(a: Quaternion, of_a: cython.double, b: Quaternion, of_b: cython.double) -> Quaternion:
    return Quaternion(
        a.w * of_a + b.w * of_b, a.x * of_a + b.x * of_b, a.y * of_a + b.y * of_b, a.z * of_a + b.z * of_b
    )
