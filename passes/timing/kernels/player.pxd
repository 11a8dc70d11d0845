from qir.core.kernels.arrays cimport ConstInts, Ints, Longs
from qir.core.kernels.geometry cimport Direction, Turn
from qir.core.kernels.rows cimport Rows
from qir.passes.timing.kernels.claims cimport Claim, Outlook, Pulses
from qir.passes.timing.kernels.menu cimport Menu
from qir.passes.timing.kernels.reservations cimport Reservations


cdef class Player:
    cdef Rows out
    cdef Menu menu
    cdef Menu partner_menu
    cdef Reservations table
    cdef ConstInts rotation_cycles
    cdef ConstInts cz_cycles
    cdef bint flips
    cdef unsigned long long noise
    cdef bytearray memory
    cdef Turn* owed
    cdef Ints line
    cdef Longs free_at

    cdef void cz(self, int a, int b, Outlook after_a, Outlook after_b, int line)
    cdef void settle(self, int qubit, Direction direction, bint either)
    cdef void flush(self, int qubit)
    cdef void play_best(self, Menu menu, int qubit, long long deadline, Outlook after)
    cdef long long _prepare(self, Menu menu, int qubit, Outlook after) noexcept
    cdef long long _finish(self, Pulses pulses, int qubit, double* cost) noexcept
    cdef Claim _claim(self, int qubit, int axis, double angle) noexcept
    cdef double _jitter(self) noexcept


cdef Outlook no_outlook() noexcept
cdef int pulses_ahead(Turn owed, Outlook after) noexcept
