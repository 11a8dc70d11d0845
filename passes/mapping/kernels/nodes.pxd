from qir.core.kernels.arrays cimport Ints
from qir.core.kernels.rows cimport Columns, Rows
from qir.passes.mapping.kernels.records cimport Node


cdef class Nodes:
    cdef readonly int count
    cdef readonly int wires
    cdef Node* at
    cdef bytearray memory
    cdef Columns rows
    cdef Rows lead_ins
    cdef Ints earlier
    cdef Ints trailing
    cdef Ints first

    cdef void link(self) noexcept
