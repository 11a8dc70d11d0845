from qir.core.kernels.geometry cimport Direction, Quaternion
from qir.core.kernels.rows cimport Columns

cdef Quaternion quaternion_of(Columns table, Py_ssize_t row) noexcept
cdef double angle_of(Columns table, Py_ssize_t row) noexcept
cdef Quaternion about(int axis, double angle) noexcept
cdef Quaternion hadamard() noexcept
cdef Quaternion times(Quaternion later, Quaternion earlier) noexcept
cdef Quaternion inverse(Quaternion turn) noexcept
cdef Direction along(int axis) noexcept
cdef Direction turned(Quaternion turn, Direction direction) noexcept
cdef int axis_of(Direction direction) noexcept
cdef double tidy(double angle) noexcept
cdef bint is_multiple(double angle, double unit) noexcept
cdef int line_to_blame(int line, double angle, int its_line) noexcept
