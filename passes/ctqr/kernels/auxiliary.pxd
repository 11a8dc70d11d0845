cimport cython

from qir.core.kernels.arrays cimport ConstDoubleRows, ConstIntRows, Ints
from qir.passes.ctqr.kernels.circuits cimport Circuits
from qir.passes.ctqr.kernels.records cimport Draft, Vertex
from qir.passes.qmap.kernels.machine cimport Machine
from qir.passes.qmap.kernels.natives cimport Native


@cython.final
cdef class Auxiliaries:
    cdef Circuits circuits
    cdef Machine machine
    cdef int lookahead
    cdef ConstIntRows first_operand
    cdef ConstIntRows second_operand
    cdef ConstDoubleRows radians
    cdef Ints inserted

    cdef Vertex rate(self, int kind, int row, int a, int b, int c, long long longest) noexcept
    cdef void insert(self, Vertex operation, long long now) except *

    cdef Draft _draft(self, Vertex operation) noexcept
    cdef Native _merged(self, Native pulse, double radians, int line) noexcept
    cdef long long _heights(self, Vertex operation, Draft *draft, bint alone) noexcept
    cdef int _row_after(self, Vertex operation, int operand) noexcept
    cdef double _gain(self, int origin, int target) noexcept
