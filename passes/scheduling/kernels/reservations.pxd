from qir.core.kernels.arrays cimport ConstIntRows, ConstInts, IntRows, Ints, LongRows, Longs
from qir.passes.scheduling.kernels.claims cimport Claim


cdef class Reservations:
    cdef int qubits
    cdef bint backward
    cdef ConstInts generator
    cdef ConstInts feedline
    cdef ConstIntRows edge
    cdef ConstIntRows parked
    cdef ConstIntRows conflicts
    cdef LongRows masks
    cdef IntRows waveforms
    cdef dict pages
    cdef Longs recent_number
    cdef Ints recent_page

    cdef long long earliest(self, Claim claim, long long cycle) noexcept
    cdef bint shared(self, Claim claim, long long cycle) noexcept
    cdef void reserve(self, Claim claim, long long start) noexcept
    cdef bint _taken(self, Claim claim, int page, long long cycle) noexcept
    cdef int _token(self, Claim claim, long long offset) noexcept
    cdef int _page(self, long long cycle) noexcept
