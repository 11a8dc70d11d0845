cimport cython

from qir.core.kernels.arrays cimport Bytes, ConstBytes, ConstLongs, Ints
from qir.core.kernels.geometry cimport Quaternion
from qir.core.kernels.rows cimport Columns
from qir.passes.lowering.kernels.records cimport Kind, Step


@cython.final
cdef class Steps:
    cdef Columns rows
    cdef ConstBytes freedom
    cdef ConstLongs origin
    cdef bytearray memory
    cdef Step* at
    cdef int count
    cdef int qubits
    cdef Quaternion* waiting
    cdef Ints last
    cdef Ints holder
    cdef Bytes is_zero

    cdef void pass_on(self, int link, Quaternion turn) noexcept
    cdef void remove(self, Step* step) noexcept
    cdef void _read(self, int row) noexcept
    cdef void _block(self, int row) noexcept
    cdef void _enter(self, int qubit, int row) noexcept
    cdef void _flush(self, int qubit, int row, bint up_to_phase) noexcept
    cdef void _owe(self, int qubit, Quaternion turn) noexcept
    cdef Step* _add(self, Kind kind, int row, int a, int b) noexcept
