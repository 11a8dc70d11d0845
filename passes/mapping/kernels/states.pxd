from qir.core.kernels.arrays cimport Bytes
from qir.core.kernels.noise cimport mixed
from qir.passes.mapping.kernels.chip cimport Chip
from qir.passes.mapping.kernels.nodes cimport Nodes
from qir.passes.mapping.kernels.records cimport Move, Node, Qubit, State, Wire


cdef class States:
    cdef Nodes nodes
    cdef Chip chip
    cdef Py_ssize_t size
    cdef bytearray memory
    cdef char* start
    cdef Bytes in_use
    cdef int cursor

    cdef State* at(self, int slot) noexcept nogil
    cdef unsigned long long* blocked_of(self, State* state) noexcept nogil
    cdef Wire* wires_of(self, State* state) noexcept nogil
    cdef Qubit* qubits_of(self, State* state) noexcept nogil
    cdef void release_all(self) noexcept nogil
    cdef int after(self, Move* move) noexcept nogil
    cdef Wire finished(self, State* state, int index, int operand) noexcept nogil
    cdef void _block(self, State* state, Move* move) noexcept nogil
    cdef void _finish(self, State* state, int index) noexcept nogil
    cdef void _synchronise(self, State* state, Node* fence) noexcept nogil


cdef inline unsigned long long placing(int wire, int qubit) noexcept nogil:
    return mixed(wire + (<unsigned long long> qubit << 32)) if wire >= 0 else 0
