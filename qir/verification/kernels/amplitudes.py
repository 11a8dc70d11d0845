"""Gates on a state vector. Complex arrays come as doubles, each real part before its imaginary part."""

import cython
from cython.cimports.qir.core.kernels.arrays import ConstDoubles, Doubles

# The squared norm that may be lost when a qubit is split off. Rounding leaves far less.
NEGLIGIBLE = cython.declare(cython.double, 1e-20)


@cython.cfunc
@cython.inline
def _with_zero_at(number: cython.Py_ssize_t, bit: cython.Py_ssize_t) -> cython.Py_ssize_t:
    """Makes room in `number` for `bit`, a power of two."""
    return (number & (bit - 1)) | ((number & ~(bit - 1)) << 1)


def apply_pair(state: Doubles, gate: ConstDoubles, high_place: cython.int, low_place: cython.int) -> None:
    """Applies a 4×4 matrix, whose more significant qubit is bit `high_place` of the state's index."""
    high: cython.Py_ssize_t = cython.cast(cython.Py_ssize_t, 2) << high_place
    low: cython.Py_ssize_t = cython.cast(cython.Py_ssize_t, 2) << low_place
    offsets = cython.declare("Py_ssize_t[4]", [0, low, high, low + high])
    entries = cython.declare("double[32]")
    group: cython.Py_ssize_t
    row: cython.int
    for row in range(32):
        entries[row] = gate[row]
    for group in range(state.shape[0] // 8):
        at: cython.p_double = cython.address(
            state[_with_zero_at(_with_zero_at(2 * group, min(high, low)), max(high, low))]
        )
        w, iw, x, ix = at[0], at[1], at[low], at[low + 1]
        y, iy, z, iz = at[high], at[high + 1], at[low + high], at[low + high + 1]
        for row in range(4):
            m: cython.p_double = cython.address(entries[8 * row])
            real = (m[0] * w + m[2] * x + m[4] * y + m[6] * z) - (m[1] * iw + m[3] * ix + m[5] * iy + m[7] * iz)
            imag = (m[0] * iw + m[2] * ix + m[4] * iy + m[6] * iz) + (m[1] * w + m[3] * x + m[5] * y + m[7] * z)
            at[offsets[row]] = real
            at[offsets[row] + 1] = imag


def apply_single(
    state: Doubles, m: ConstDoubles, place: cython.int, mask: cython.Py_ssize_t, wanted: cython.Py_ssize_t
) -> None:
    """Applies a 2×2 matrix to bit `place`, wherever the index has the bits `wanted` within `mask`."""
    bit: cython.Py_ssize_t = cython.cast(cython.Py_ssize_t, 2) << place
    group: cython.Py_ssize_t
    for group in range(state.shape[0] // 4):
        at: cython.Py_ssize_t = _with_zero_at(2 * group, bit)
        if (at >> 1) & mask == wanted:
            x, ix, y, iy = state[at], state[at + 1], state[at + bit], state[at + bit + 1]
            state[at] = m[0] * x - m[1] * ix + m[2] * y - m[3] * iy
            state[at + 1] = m[0] * ix + m[1] * x + m[2] * iy + m[3] * y
            state[at + bit] = m[4] * x - m[5] * ix + m[6] * y - m[7] * iy
            state[at + bit + 1] = m[4] * ix + m[5] * x + m[6] * iy + m[7] * y


def unentangled_at(state: Doubles, place: cython.int) -> cython.Py_ssize_t:
    """-1 if the qubit is entangled. If not, an index whose amplitude and its partner's give the qubit's own state.

    All such pairs must then be parallel. An entangled qubit nearly always shows itself within the first few.
    """
    bit: cython.Py_ssize_t = cython.cast(cython.Py_ssize_t, 2) << place
    pairs: cython.Py_ssize_t = state.shape[0] // 4
    group: cython.Py_ssize_t
    chosen: cython.Py_ssize_t = 0
    a = ia = b = ib = weight = lost = cython.cast(cython.double, 0)
    for group in range(pairs):
        chosen = _with_zero_at(2 * group, bit)
        a, ia, b, ib = state[chosen], state[chosen + 1], state[chosen + bit], state[chosen + bit + 1]
        weight = a * a + ia * ia + b * b + ib * ib
        if weight * pairs > 0.5:
            break
    for group in range(pairs):
        at: cython.Py_ssize_t = _with_zero_at(2 * group, bit)
        x, ix, y, iy = state[at], state[at + 1], state[at + bit], state[at + bit + 1]
        real = a * y - ia * iy - b * x + ib * ix
        imag = a * iy + ia * y - b * ix - ib * x
        lost += real * real + imag * imag
        if lost > NEGLIGIBLE * weight:
            return -1
    return chosen >> 1
