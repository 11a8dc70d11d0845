from qir.core.kernels.rows cimport Columns
from qir.passes.lowering.kernels.records cimport Lookahead


cdef class Lookaheads:
    cdef bytearray memory
    cdef Lookahead* soon
    cdef Lookahead* later
    cdef Lookahead* stack
    cdef Py_ssize_t count

    cdef Lookahead pop(self) noexcept
    cdef void _scan(self, Columns rows) noexcept
    cdef void _before_cz(self, int qubit, bint is_target) noexcept
    cdef void _push(self, Lookahead lookahead) noexcept
