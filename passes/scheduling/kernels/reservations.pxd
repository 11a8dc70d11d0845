cimport cython

from qir.core.kernels.arrays cimport ConstIntRows, ConstInts
from qir.passes.scheduling.kernels.claims cimport Claim, Track


@cython.final
cdef class Reservations:
    cdef bint backward
    cdef ConstInts generator
    cdef ConstIntRows edge
    cdef ConstIntRows parked
    cdef ConstIntRows conflicts
    cdef bint parks
    cdef int track_count
    cdef Track* blocked
    cdef Track* busy
    cdef Track* running
    cdef Track* channels

    cdef long long earliest(self, Claim claim, long long cycle) noexcept
    cdef bint shared(self, Claim claim, long long cycle) noexcept
    cdef void reserve(self, Claim claim, long long start)
    cdef long long _slot(self, Claim claim, long long cycle) noexcept
