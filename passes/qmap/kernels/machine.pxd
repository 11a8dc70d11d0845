cimport cython

from qir.core.kernels.arrays cimport ConstIntRows, Ints
from qir.core.kernels.rows cimport Columns, Rows
from qir.passes.qmap.kernels.bookings cimport Bookings
from qir.passes.qmap.kernels.natives cimport Native


@cython.final
cdef class Machine:
    cdef Columns source
    cdef readonly Rows rows
    cdef Bookings bookings
    cdef readonly Ints place
    cdef Ints wire
    cdef ConstIntRows distances
    cdef ConstIntRows neighbours

    cdef int qubit(self, int row, int operand) noexcept
    cdef int first_row(self, int row) noexcept
    cdef bint is_idle(self, int row) noexcept
    cdef bint is_blocked(self, int row) noexcept
    cdef int step_toward(self, int origin, int goal, int choice) noexcept
    cdef void exchange(self, int a, int b) noexcept
    cdef Native native(self, int row) noexcept
    cdef long long hold(self, int row) noexcept
    cdef int write(self, int row) except -1
