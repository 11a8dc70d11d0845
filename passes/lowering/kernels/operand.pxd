cimport cython

from qir.core.kernels.geometry cimport Direction, Quaternion
from qir.passes.lowering.kernels.family cimport Family
from qir.passes.lowering.kernels.records cimport Need


cdef struct Choice:
    Quaternion turn
    int pulses
    double cost


@cython.final
cdef class Operand:
    cdef int qubit
    cdef Family family
    cdef int axes
    cdef Quaternion owed
    cdef Need need
    cdef bint needs_top

    cdef Choice align(self, int axis, int sign, Quaternion local) noexcept
    cdef int entry_cost(self, Direction direction) noexcept
    cdef double exit_cost(self, Direction direction) noexcept
    cdef double turn_cost(self, double cosine, int axes) noexcept
    cdef Direction resting_axis(self) noexcept
    cdef double _ahead(self, Direction direction) noexcept
