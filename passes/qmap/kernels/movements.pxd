cimport cython

from qir.core.kernels.arrays cimport Ints
from qir.passes.qmap.kernels.machine cimport Machine


@cython.final
cdef class Mover:
    cdef Machine machine
    cdef bint moves
    cdef int path_limit
    cdef unsigned long long random_state
    cdef long long latency
    cdef int length
    cdef Ints path
    cdef int paths_tried
    cdef Ints best_path
    cdef int best_meeting
    cdef long long best_latency
    cdef int ties

    cdef void take_first(self, int origin, int goal) except *
    cdef void take_random(self, int origin, int goal) except *
    cdef void take_fastest(self, int origin, int goal) except *
    cdef void book_row(self, int row) noexcept

    cdef void _search(self, int filled, int goal) except *
    cdef void _try(self, int meeting) except *
    cdef void _converge(self, Ints path, int meeting, bint book, bint write) except *
    cdef void _step(self, int origin, int target, bint book, bint write) except *
    cdef void _book_cx(self, int control, int target) noexcept
    cdef void _book(self, int gate, int a, int b, double radians) noexcept
    cdef int _choices(self, int origin, int goal) noexcept
    cdef int _random_below(self, int bound) noexcept
