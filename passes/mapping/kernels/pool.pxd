from qir.core.kernels.arrays cimport Doubles, Longs
from qir.passes.mapping.kernels.records cimport Move


cdef class Pool:
    cdef int count, capacity
    cdef double bar
    cdef int worst
    cdef Move* moves
    cdef Doubles scores
    cdef Longs keys
    cdef bytearray memory

    cdef void clear(self) noexcept nogil
    cdef void offer(self, Move* move) noexcept nogil
    cdef int best(self) noexcept nogil
