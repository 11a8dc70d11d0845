from qir.core.kernels.arrays cimport ConstDoubles
from qir.core.kernels.geometry cimport Direction, Quaternion
from qir.core.kernels.rows cimport Rows


cdef class Family:
    cdef readonly int pulse_cycles
    cdef readonly int symbolic_axes
    cdef int phase_gate
    cdef ConstDoubles lowest

    cdef int pulses(self, Quaternion turn) noexcept
    cdef int to_top(self, Direction direction) noexcept
    cdef int to_x(self, Direction direction) noexcept
    cdef int variants(self, Quaternion turn, int axis, Quaternion* found) noexcept
    cdef Quaternion write(self, Rows out, int qubit, Quaternion turn, bint exact, int line)

    cdef int reach(self, Direction direction, int axes) noexcept
    cdef int spins(self, Quaternion turn, int axis, Direction direction, Quaternion* found) noexcept
    cdef void add(self, Rows out, int gate, int qubit, double angle, int line)
    cdef Quaternion end_with_phase(self, Rows out, int qubit, Quaternion turn, double angle, bint exact, int line)


cdef struct Euler:
    double after, tilt, before

cdef Euler euler(Quaternion turn) noexcept
cdef double rounded(double angle) noexcept
