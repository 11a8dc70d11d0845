from qir.core.kernels.arrays cimport Ints
from qir.core.kernels.rows cimport Columns, Rows
from qir.passes.ladders.kernels.records cimport Coupling, Pauli, Rotation


cdef class Frame:
    cdef Columns rows
    cdef Py_ssize_t row
    cdef int wires
    cdef Rows out
    cdef int gates
    cdef int line
    cdef Ints ready
    cdef Ints is_turned
    cdef bytearray memory
    cdef Pauli* images
    cdef Rotation* waiting
    cdef int count

    cdef void read(self) noexcept
    cdef Pauli image(self, int wire, int axis) noexcept
    cdef void couple(self, Coupling coupling)
    cdef void rotate(self, int index)
    cdef void turn(self, int wire, int axis, int quarters)
    cdef int start(self, int wire, int axis) noexcept
    cdef void _meet(self, int wire, int axis, double angle, bint is_known) noexcept
    cdef void _meet_cz(self, int a, int b, int axis) noexcept
