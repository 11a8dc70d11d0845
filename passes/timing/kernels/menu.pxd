from qir.core.kernels.geometry cimport Direction, Turn
from qir.passes.timing.kernels.claims cimport Pulses


cdef class Menu:
    cdef bint fixed
    cdef int count
    cdef bytearray memory
    cdef Pulses* options

    cdef void to_pole(self, Direction direction, bint either) noexcept
    cdef void to_pole_aligned(self, Direction direction, Direction upcoming) noexcept
    cdef void to_x(self, Direction direction) noexcept
    cdef void exactly(self, Turn turn) noexcept
    cdef void _to_pole_after(self, Pulses pulses, Direction direction, bint either) noexcept
    cdef void _finish(self, Pulses pulses, int axis, double angle, bint either) noexcept
    cdef void _offer(self, Pulses pulses) noexcept


cdef Turn played(Pulses pulses) noexcept
cdef int pulses_to_pole(Direction direction) noexcept
cdef int pulses_for(Turn turn) noexcept
