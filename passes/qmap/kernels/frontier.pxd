cimport cython

from qir.core.kernels.arrays cimport ConstInts, Ints, Longs


@cython.final
cdef class Frontier:
    cdef Ints ready
    cdef int count
    cdef Longs height
    cdef ConstInts offsets
    cdef ConstInts successors
    cdef Ints waiting
    cdef Ints position

    cdef bint is_more_critical(self, int row, int other) noexcept
    cdef void finish(self, int row) noexcept
    cdef void _release(self, int row) noexcept
