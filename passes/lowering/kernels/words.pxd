cimport cython

from qir.core.kernels.geometry cimport Direction, Quaternion
from qir.passes.lowering.kernels.operand cimport Operand
from qir.passes.lowering.kernels.records cimport Step, Word


@cython.final
cdef class Speller:
    cdef Word word
    cdef Operand first
    cdef Operand second
    cdef double cost

    cdef void spell(self, Step* step) noexcept
    cdef void _move_by_iswap(self, double angle) noexcept
    cdef void _conjugated(self, Step* step) noexcept
    cdef void _exchange(self, Step* step) noexcept
    cdef void _identity(self, Step* step) noexcept
    cdef void _any(self, Step* step) noexcept
    cdef void _sandwich(self, int control, double xx, double yy, double zz, int gates) noexcept
    cdef Direction _across(self, Direction axis, Operand entering, Operand leaving, bint turning) noexcept
    cdef Operand _operand(self, int side)
    cdef void _turn(self, int side, Quaternion turn) noexcept
    cdef void _rotate(self, int side, int axis, int other_axis, double angle) noexcept
    cdef void _controlled(self, int control, int axis) noexcept
