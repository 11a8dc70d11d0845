cimport cython

from qir.core.kernels.arrays cimport ConstIntRows, IntRows, Ints
from qir.passes.ladders.kernels.frame cimport Frame
from qir.passes.ladders.kernels.letters cimport WordRows, Words


@cython.final
cdef class Gains:
    cdef Frame frame
    cdef long long work
    cdef ConstIntRows neighbours
    cdef ConstIntRows distance
    cdef IntRows edges
    cdef IntRows end
    cdef WordRows toward
    cdef Ints cells
    cdef Ints is_stale
    cdef IntRows members
    cdef Ints size
    cdef Ints cost
    cdef IntRows entries
    cdef Ints entry_count
    cdef IntRows amounts
    cdef Ints letters
    cdef Ints nearest
    cdef Ints parent
    cdef Ints links
    cdef Words some
    cdef Words every

    cdef void find_members(self, int slot, int string) noexcept
    cdef void update_member(self, int slot, int string, int wire) noexcept
    cdef void measure(self, int slot, int string) noexcept
    cdef void enter(self, int slot, int falling, int rising) noexcept
    cdef void withdraw(self, int slot) noexcept
    cdef void _span(self, int slot) noexcept
    cdef void _link(self, int a, int b) noexcept
