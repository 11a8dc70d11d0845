cimport cython

from qir.core.kernels.arrays cimport Bytes, ConstDoubles, ConstIntRows, ConstInts, Ints, LongRows
from qir.passes.qmap.kernels.natives cimport Native


@cython.final
cdef class Bookings:
    cdef int qubits
    cdef int depth
    cdef ConstIntRows edge
    cdef ConstIntRows rivals
    cdef ConstInts generator_track
    cdef ConstInts feedline_track
    cdef ConstInts site_cycles
    cdef ConstInts measure_cycles
    cdef ConstInts reset_cycles
    cdef ConstDoubles preset_radians
    cdef int free_rotation_cycles
    cdef LongRows tracks
    cdef bint on_trial
    cdef LongRows saved
    cdef Bytes is_saved
    cdef Ints saved_tracks
    cdef int saved_count

    cdef Native native(self, int gate, int a, int b, double radians) noexcept
    cdef long long free(self, int qubit) noexcept
    cdef void hold(self, int qubit, long long until) noexcept
    cdef long long earliest(self, Native op, long long start) noexcept
    cdef long long book(self, Native op, long long start) noexcept
    cdef void cancel(self, Native op, long long start) noexcept
    cdef bint clash(self, Native one, Native other) noexcept
    cdef void begin_trial(self) noexcept
    cdef void end_trial(self) noexcept

    cdef bint _is_preset(self, double radians) noexcept
    cdef int _site(self, Native op) noexcept
    cdef int _channel(self, Native op) noexcept
    cdef long long *_edit(self, int track) noexcept
    cdef long long _gap(self, int track, Native op, long long start, bint may_join) noexcept
    cdef void _insert(self, int track, Native op, long long start) noexcept
    cdef void _remove(self, int track, long long start) noexcept
