from qir.core.kernels.arrays cimport Bytes
from qir.core.kernels.rows cimport Columns
from qir.passes.timing.kernels.claims cimport Outlook


cdef class Outlooks:
    cdef Bytes read_next
    cdef bytearray memory
    cdef Outlook* soon
    cdef Outlook* later
    cdef Outlook* stack
    cdef Py_ssize_t count

    cdef Outlook pop(self) noexcept
    cdef void _scan(self, Columns rows, Bytes is_read) noexcept
    cdef void _before_cz(self, int qubit, bint is_target) noexcept
    cdef void _push(self, Outlook outlook) noexcept
