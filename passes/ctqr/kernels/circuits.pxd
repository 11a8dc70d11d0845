cimport cython

from qir.core.kernels.arrays cimport IntRows, Ints
from qir.passes.ctqr.kernels.records cimport Lane, Step
from qir.passes.qmap.kernels.frontier cimport Frontier
from qir.passes.qmap.kernels.machine cimport Machine
from qir.passes.qmap.kernels.natives cimport Native


@cython.final
cdef class Circuits:
    cdef Machine machine
    cdef Frontier frontier
    cdef Lane *lanes
    cdef list starts
    cdef Ints head
    cdef IntRows following
    cdef Ints head_cz
    cdef IntRows following_cz
    cdef int finished_czs

    cdef bint in_front(self, int row) noexcept
    cdef bint leads(self, int qubit) noexcept
    cdef long long height(self, int row) noexcept
    cdef int operand(self, int row, int wire) noexcept
    cdef void finish(self, int row) noexcept
    cdef void enqueue(self, Step step) noexcept
    cdef void run(self, Native op, long long start) except *
    cdef void copy_angles(self, int row)
    cdef void run_idle(self, int row) except *
    cdef void retract_pulse(self, int qubit) noexcept
    cdef object table(self)
