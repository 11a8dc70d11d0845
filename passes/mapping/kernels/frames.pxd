from qir.core.kernels.geometry cimport Turn
from qir.passes.mapping.kernels.records cimport Frames

cdef Frames* frames() noexcept nogil
cdef int carry_of(Turn turn) noexcept
