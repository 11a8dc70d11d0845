from qir.passes.mapping.kernels.records cimport Node
from qir.passes.mapping.kernels.words cimport Words

cdef int line_length(Words words, Node* node, int middle) noexcept
