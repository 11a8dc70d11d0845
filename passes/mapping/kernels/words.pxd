from qir.core.kernels.arrays cimport Bytes, Ints
from qir.passes.mapping.kernels.records cimport Node, Problem, Shape, Span, Trial, Word

cdef int order_matrix(int order) noexcept nogil
cdef int order_of(int first, int second) noexcept nogil
cdef void play(Word* word, Trial* trial, int rotation) noexcept nogil


cdef class Words:
    cdef int variety
    cdef Bytes distances
    cdef Bytes tabulated
    cdef Ints queue
    cdef Ints lists
    cdef Word* pool
    cdef int count, capacity
    cdef Word* found
    cdef int found_count
    cdef Word current

    cdef Span for_node(self, Node* node, Shape shape, int order) noexcept nogil
    cdef int shortest(self, Node* node, Shape shape, int order) noexcept nogil
    cdef int _length(self, Shape shape, Problem problem, int order) noexcept nogil
    cdef unsigned char* _table(self, Shape shape, int clifford) noexcept nogil
    cdef void _extend(self, Shape shape, int matrix, int waiting, int clifford, int budget) noexcept nogil
    cdef void _keep_best(self) noexcept nogil


cdef void _find_blocks(Word* word) noexcept nogil
cdef Problem _placed(Node* node, int order) noexcept nogil
cdef int _delay(Word* word, int late, int urgent) noexcept nogil
cdef void _search(unsigned char* distance, int* queue, Shape shape, int clifford) noexcept nogil
cdef int _index(int matrix, int waiting) noexcept nogil
cdef int _cnot_count(Shape shape) noexcept nogil
cdef int _control(int code) noexcept nogil
cdef bint _holds(Word* words, int count, Word* word) noexcept nogil
