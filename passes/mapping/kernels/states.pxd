from qir.core.kernels.arrays cimport Bytes
from qir.passes.mapping.kernels.nodes cimport Nodes
from qir.passes.mapping.kernels.records cimport Move, Node, Qubit, State, Wire


cdef class States:
    cdef Nodes nodes
    cdef int qubits
    cdef int slots
    cdef Py_ssize_t size
    cdef bytearray memory
    cdef char* start
    cdef Bytes in_use
    cdef int cursor

    cdef inline State* at(self, int slot) noexcept nogil:
        return <State*> (self.start + slot * self.size)

    cdef inline Wire* wires_of(self, State* state) noexcept nogil:
        return <Wire*> (state + 1)

    cdef inline Qubit* qubits_of(self, State* state) noexcept nogil:
        return <Qubit*> (<Wire*> (state + 1) + self.nodes.wires)

    cdef void release_all(self) noexcept nogil
    cdef int after(self, Move* move) noexcept nogil
    cdef Wire finished(self, State* state, int index, int operand) noexcept nogil
    cdef void _finish(self, State* state, int index) noexcept nogil
    cdef void _synchronise(self, State* state, Node* fence) noexcept nogil


cdef inline unsigned long long mixed(unsigned long long value) noexcept nogil:
    value = (value ^ (value >> 31)) * 0x9E3779B97F4A7C15ULL
    return (value ^ (value >> 29)) * 0xBF58476D1CE4E5B9ULL


cdef inline unsigned long long placing(int wire, int qubit) noexcept nogil:
    return mixed((<unsigned long long> (wire + 1)) * 8191 + (<unsigned long long> qubit << 32)) if wire >= 0 else 0
