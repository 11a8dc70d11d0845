cimport cython

from qir.core.kernels.arrays cimport Ints
from qir.passes.ctqr.kernels.records cimport Vertex
from qir.passes.qmap.kernels.bookings cimport Bookings


cdef bint outranks(Vertex one, Vertex other) noexcept


@cython.final
cdef class ConflictGraph:
    cdef Bookings bookings
    cdef int batch_size
    cdef Vertex *vertices
    cdef int count
    cdef int capacity
    cdef Ints conflicts

    cdef void add(self, Vertex vertex) except *
    cdef bint adjacent(self, Vertex *one, Vertex *other) noexcept
    cdef void keep_independent(self) noexcept
    cdef int _heaviest(self, Vertex *batch, int size) noexcept
    cdef long long _extend(self, Vertex *batch, int allowed, int *chosen) noexcept
