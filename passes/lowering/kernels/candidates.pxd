from qir.core.kernels.geometry cimport Direction, Quaternion
from qir.passes.lowering.kernels.records cimport Pulses


cdef class Candidates:
    cdef bint fixed
    cdef int count
    cdef bytearray memory
    cdef Pulses* options

    cdef void to_pole(self, Direction direction, bint either) noexcept
    cdef void to_pole_aligned(self, Direction direction, Direction upcoming) noexcept
    cdef void to_x(self, Direction direction) noexcept
    cdef void exactly(self, Quaternion turn) noexcept
    cdef void _to_pole_after(self, Pulses pulses, Direction direction, bint either) noexcept
    cdef void _finish(self, Pulses pulses, int axis, double angle, bint either) noexcept
    cdef void _offer(self, Pulses pulses) noexcept


cdef Quaternion played(Pulses pulses) noexcept
cdef int pulses_to_pole(Direction direction) noexcept
cdef int pulses_for(Quaternion turn) noexcept
