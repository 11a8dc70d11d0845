from qir.passes.mapping.kernels.records cimport Node

cdef int axis_on(Node* node, int operand) noexcept nogil
cdef void append(Node* node, Node* later) noexcept
cdef void prepend_cnot(Node* node, int control, int target) noexcept
cdef void classify(Node* node) noexcept
