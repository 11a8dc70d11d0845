from qir.core.kernels.arrays cimport ConstInts, Ints, Longs
from qir.core.kernels.geometry cimport Direction, Quaternion
from qir.core.kernels.rows cimport Rows
from qir.passes.scheduling.kernels.claims cimport Claim
from qir.passes.lowering.kernels.records cimport Lookahead, Pulses
from qir.passes.lowering.kernels.candidates cimport Candidates
from qir.passes.scheduling.kernels.reservations cimport Reservations


cdef class Synthesiser:
    cdef Rows out
    cdef Candidates candidates
    cdef Candidates partner_candidates
    cdef Reservations table
    cdef ConstInts rotation_cycles
    cdef ConstInts cz_cycles
    cdef bint flips
    cdef unsigned long long noise
    cdef bytearray memory
    cdef Quaternion* owed
    cdef Ints line
    cdef Longs free_at

    cdef void cz(self, int a, int b, Lookahead after_a, Lookahead after_b, int line)
    cdef void settle(self, int qubit, Direction direction, bint either)
    cdef void flush(self, int qubit)
    cdef void play_best(self, Candidates candidates, int qubit, long long deadline, Lookahead after)
    cdef long long _prepare(self, Candidates candidates, int qubit, Lookahead after) noexcept
    cdef long long _finish(self, Pulses pulses, int qubit, double* cost) noexcept
    cdef Claim _claim(self, int qubit, int axis, double angle) noexcept
    cdef double _jitter(self) noexcept


cdef Lookahead no_lookahead() noexcept
cdef int pulses_ahead(Quaternion owed, Lookahead after) noexcept
