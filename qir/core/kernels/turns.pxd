from qir.core.kernels.geometry cimport Direction, Turn
from qir.core.kernels.rows cimport Columns

cdef bint is_turn(int gate) noexcept
cdef Turn turn_of(Columns table, Py_ssize_t row) noexcept
cdef double angle_of(Columns table, Py_ssize_t row) noexcept
cdef Turn about(int axis, double angle) noexcept
cdef Turn hadamard() noexcept
cdef Turn times(Turn later, Turn earlier) noexcept
cdef Turn inverse(Turn turn) noexcept
cdef Direction along(int axis) noexcept
cdef Direction turned(Turn turn, Direction direction) noexcept
cdef int axis_of(Direction direction) noexcept
cdef double tidy(double angle) noexcept
cdef bint is_multiple(double angle, double unit) noexcept
cdef int line_to_blame(int line, double angle, int its_line) noexcept
