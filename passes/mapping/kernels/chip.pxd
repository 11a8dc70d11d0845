from qir.core.kernels.arrays cimport ConstIntRows, ConstInts


cdef class Chip:
    cdef int qubits
    cdef int diameter
    cdef int rotation_cycles
    cdef ConstIntRows neighbours
    cdef ConstIntRows hops
    cdef ConstIntRows edge
    cdef ConstIntRows rivals
    cdef ConstInts cz_cycles
    cdef bint only_cnots
    cdef ConstIntRows block_gates
    cdef ConstIntRows block_cycles
    cdef const float[:, ::1] block_price
    cdef const float[:, ::1] far
