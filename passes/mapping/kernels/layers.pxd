from qir.core.kernels.arrays cimport Ints
from qir.passes.mapping.kernels.chip cimport Chip
from qir.passes.mapping.kernels.front cimport Front, LayerTuning
from qir.passes.mapping.kernels.nodes cimport Nodes
from qir.passes.mapping.kernels.records cimport Node, Shape
from qir.passes.mapping.kernels.words cimport Words


# A SWAP, a MOVE or a way to do a node. A higher score is better.
cdef struct Option:
    double score
    int[3] wire      # by position, at the end
    double gain      # in the weighted distances
    double price     # beyond the least that the node could cost
    int node         # or -1
    int action
    int order        # in which the wires end
    int[3] place
    int[3] end


cdef class Layers:
    cdef Chip chip
    cdef Nodes nodes
    cdef Words words
    cdef Front front
    cdef LayerTuning tuning
    cdef Option* options
    cdef Option* trail
    cdef bytearray memory, trail_memory
    cdef int option_count, trail_count
    cdef Ints busy, tried
    cdef int round, idle_rounds, goal, earliest
    cdef unsigned long long noise
    cdef double temperature

    cdef int advance(self, int goal) except -1
    cdef int reserve(self, int count) except -1
    cdef void apply(self, Option* option) noexcept nogil
    cdef void _round(self) noexcept nogil
    cdef bint _do_nodes(self) noexcept nogil
    cdef void _do_other(self, int index) noexcept nogil
    cdef bint _do_swaps(self) noexcept nogil
    cdef void _list_swaps(self) noexcept nogil
    cdef void _force(self, int index) noexcept nogil
    cdef Option _swap(self, int a, int b) noexcept nogil
    cdef Option _best_way(self, int index) noexcept nogil
    cdef void _try_words(self, Option* best, int index, Shape shape, int first, int second, int third) noexcept nogil
    cdef void _run_block(self, Option* option, int a, int b, int block) noexcept nogil
    cdef void _rate(self, Option* option, int cycles) noexcept nogil
    cdef int _arrange(self, Option* option) noexcept nogil
    cdef double _gain(self, Option* option) noexcept nogil
    cdef bint _is_free(self, Option* option) noexcept nogil
    cdef void _permute(self, Option* option) noexcept nogil
    cdef void _wait(self, Node* node) noexcept nogil
