from qir.core.kernels.arrays cimport IntRows, Ints, Longs


cdef class Trees:
    cdef object adjacent
    cdef unsigned long long alive
    cdef IntRows hops
    cdef IntRows edges
    cdef Longs keys
    cdef Ints costs
    cdef Ints members
    cdef Ints nearest

    cdef int cost(self, unsigned long long wires) noexcept
    cdef bint can_lose(self, int wire)
    cdef void keep(self, unsigned long long alive)
