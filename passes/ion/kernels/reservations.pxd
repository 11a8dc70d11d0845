from qir.core.kernels.arrays cimport Ints, Longs


cdef class Reservations:
    cdef int count
    cdef Longs since
    cdef Ints load
    cdef Ints earlier
    cdef Ints later
    cdef Ints cursor

    cdef int find(self, int resource, long long tick) noexcept
    cdef long long until(self, int span) noexcept
    cdef int split(self, int resource, long long tick) except -1
    cdef void merge(self, int resource, int span) noexcept
    cpdef void add(self, int resource, long long start, long long end, int amount)
    cpdef long long first_window(self, int resource, long long tick, long long length, int most) noexcept
