from qir.core.kernels.arrays cimport ConstDoubles, ConstInts, Ints
from qir.core.kernels.rows cimport Columns, Rows
from qir.passes.ladders.kernels.letters cimport Coupling, WordRows, Words


cdef class Frame:
    cdef readonly int wires
    cdef readonly int rotations
    cdef readonly int left
    cdef readonly int gates
    cdef WordRows x
    cdef WordRows z
    cdef Words negative
    cdef Columns source
    cdef ConstDoubles angle
    cdef ConstInts source_row
    cdef WordRows later
    cdef Ints blockers
    cdef Ints freed
    cdef Ints ready
    cdef Ints is_turned
    cdef int turn_time
    cdef Rows out
    cdef int line

    cdef int letter(self, int string, int wire) noexcept
    cdef bint is_negative(self, int string) noexcept
    cdef int start(self, int wire, int letter) noexcept
    cdef void turn(self, int wire, int letter, int quarters)
    cdef void couple(self, Coupling coupling)
    cdef int rotate(self, int rotation, int wire) except -1
    cdef void _find_precedence(self, letters)
