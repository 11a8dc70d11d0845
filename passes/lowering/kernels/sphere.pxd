# Geometry of the Bloch sphere that needs no trigonometry. It is inline, since lowering does little else.

from libc.math cimport M_SQRT1_2, fabs, rint, sqrt

from qir.core.kernels.geometry cimport Direction, Quaternion

cdef inline bint is_zero(double value) noexcept:
    """Well above the rounding errors of a KAK decomposition, and far below any angle that matters."""
    return fabs(value) < 1e-10

cdef inline double on_grid(double angle) noexcept:
    """Angles that differ only by rounding land on the same point, and can share a generator."""
    return rint(angle * 2.0**43) / 2.0**43

cdef inline Quaternion identity() noexcept:
    return Quaternion(1, 0, 0, 0)

cdef inline Quaternion half_turn(int axis) noexcept:
    return Quaternion(0, axis == 0, axis == 1, axis == 2)

cdef inline Quaternion quarter_turn(int axis, int sign) noexcept:
    cdef double sine = sign * M_SQRT1_2
    return Quaternion(M_SQRT1_2, sine * (axis == 0), sine * (axis == 1), sine * (axis == 2))

cdef inline Direction pole(int axis, double sign) noexcept:
    return Direction(sign * (axis == 0), sign * (axis == 1), sign * (axis == 2))

cdef inline double component(Direction d, int axis) noexcept:
    return d.x if axis == 0 else d.y if axis == 1 else d.z

cdef inline double dot(Direction a, Direction b) noexcept:
    return a.x * b.x + a.y * b.y + a.z * b.z

cdef inline Direction cross(Direction a, Direction b) noexcept:
    return Direction(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x)

cdef inline Direction scaled(Direction d, double factor) noexcept:
    return Direction(d.x * factor, d.y * factor, d.z * factor)

cdef inline bint lies_along(Direction d, int axis) noexcept:
    return (axis == 0 or is_zero(d.x)) and (axis == 1 or is_zero(d.y)) and (axis == 2 or is_zero(d.z))

cdef inline Quaternion normalised(Quaternion q) noexcept:
    cdef double factor = 1 / sqrt(q.w * q.w + q.x * q.x + q.y * q.y + q.z * q.z)
    return Quaternion(q.w * factor, q.x * factor, q.y * factor, q.z * factor)

cdef inline Direction origin_of(Quaternion q, int axis) noexcept:
    """The direction that a turn takes to an axis."""
    if axis == 0:
        return Direction(1 - 2 * (q.y * q.y + q.z * q.z), 2 * (q.x * q.y - q.w * q.z), 2 * (q.x * q.z + q.w * q.y))
    if axis == 1:
        return Direction(2 * (q.x * q.y + q.w * q.z), 1 - 2 * (q.x * q.x + q.z * q.z), 2 * (q.y * q.z - q.w * q.x))
    return Direction(2 * (q.x * q.z - q.w * q.y), 2 * (q.y * q.z + q.w * q.x), 1 - 2 * (q.x * q.x + q.y * q.y))

cdef inline Direction image_of(Quaternion q, int axis) noexcept:
    return origin_of(Quaternion(q.w, -q.x, -q.y, -q.z), axis)

cdef inline bint keeps_poles(Quaternion q) noexcept:
    """Whether a turn takes Z to Z or to -Z."""
    return (is_zero(q.x) and is_zero(q.y)) or (is_zero(q.w) and is_zero(q.z))

cdef inline Quaternion arc(Direction start, int axis, double sign, int spare) noexcept:
    """The shortest turn from a direction to a pole. From the opposite pole, it is half a turn about `spare`."""
    cdef Direction normal = cross(start, pole(axis, sign))
    cdef double cosine = sign * component(start, axis)
    if cosine < 0 and lies_along(start, axis):
        return half_turn(spare)
    # Near the opposite pole, 1 + cos would lose its digits.
    cdef double real = 1 + cosine if cosine > 0 else dot(normal, normal) / (1 - cosine)
    return normalised(Quaternion(real, normal.x, normal.y, normal.z))
