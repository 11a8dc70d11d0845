from qir.core.kernels.geometry cimport Direction, Quaternion
from qir.core.kernels.rows cimport Columns

cdef Quaternion quaternion_of(Columns table, Py_ssize_t row) noexcept
cdef double angle_of(Columns table, Py_ssize_t row) noexcept
cdef Quaternion about(int axis, double angle) noexcept
cdef Quaternion hadamard() noexcept
cdef Direction along(int axis) noexcept
cdef int axis_of(Direction direction) noexcept
cdef double tidy(double angle) noexcept
cdef bint is_multiple(double angle, double unit) noexcept
cdef int line_to_blame(int line, double angle, int its_line) noexcept

# These are inline, since a call into another module costs more than they do.

cdef inline Quaternion times(Quaternion later, Quaternion earlier) noexcept:
    return Quaternion(
        later.w * earlier.w - later.x * earlier.x - later.y * earlier.y - later.z * earlier.z,
        later.w * earlier.x + later.x * earlier.w + later.y * earlier.z - later.z * earlier.y,
        later.w * earlier.y - later.x * earlier.z + later.y * earlier.w + later.z * earlier.x,
        later.w * earlier.z + later.x * earlier.y - later.y * earlier.x + later.z * earlier.w,
    )

cdef inline Quaternion inverse(Quaternion turn) noexcept:
    return Quaternion(turn.w, -turn.x, -turn.y, -turn.z)

cdef inline Direction turned(Quaternion turn, Direction direction) noexcept:
    cdef Quaternion result = times(times(turn, Quaternion(0, direction.x, direction.y, direction.z)), inverse(turn))
    return Direction(result.x, result.y, result.z)
