from qir.passes.ladders.kernels.records cimport Pauli

cdef Pauli single(int wire, int axis) noexcept
cdef Pauli product(Pauli left, Pauli right, int phase) noexcept
cdef bint anticommute(Pauli a, Pauli b) noexcept
cdef int axis_at(Pauli pauli, int wire) noexcept
cdef bint is_negative(Pauli pauli) noexcept
cdef Pauli quarter_turned(Pauli pauli, Pauli axis) noexcept
cdef Pauli after_cz(Pauli pauli, int a, int b) noexcept
cdef int size(unsigned long long wires) noexcept
cdef int lowest(unsigned long long wires) noexcept
cdef unsigned long long only(int wire) noexcept
