from qir.core.kernels.arrays cimport Doubles, Ints, Longs
from qir.passes.mapping.kernels.chip cimport Chip
from qir.passes.mapping.kernels.nodes cimport Nodes
from qir.passes.mapping.kernels.records cimport Move, Node, Partners, State, Tuning
from qir.passes.mapping.kernels.states cimport States


cdef class Cost:
    cdef Chip chip
    cdef Nodes nodes
    cdef States states
    cdef Tuning tuning
    cdef Doubles urgencies
    cdef int reach
    cdef Doubles level_weights
    cdef Ints levels
    cdef int forecast_count
    cdef Longs forecast_keys
    cdef Doubles node_weights
    cdef Partners* partners
    cdef bytearray memory

    cdef double urgency_of(self, State* state, int ready, int tail) noexcept nogil
    cdef void survey(self, State* state) noexcept nogil
    cdef double weight(self, State* state, int index) noexcept nogil
    cdef double spread(self, Node* node, int* places) noexcept nogil
    cdef double distance_after(self, State* state, Move* move) noexcept nogil
    cdef double score(self, State* state, double price, double distance, double urgency) noexcept nogil
    cdef int _forecast(self, State* state) noexcept nogil
    cdef void _expect(self, Partners* partners, int wire, double weight) noexcept nogil
