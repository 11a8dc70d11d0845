from qir.core.kernels.geometry cimport Quaternion
from qir.passes.mapping.kernels.records cimport Frames

cdef Frames* frames() noexcept nogil
cdef int carry_of(Quaternion turn) noexcept
