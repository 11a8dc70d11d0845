from qir.core.kernels.arrays cimport IntRows, Ints
from qir.passes.mapping.kernels.cost cimport Cost
from qir.passes.mapping.kernels.moves cimport Moves
from qir.passes.mapping.kernels.nodes cimport Nodes
from qir.passes.mapping.kernels.pool cimport Pool
from qir.passes.mapping.kernels.records cimport Node, State, Step, Tuning
from qir.passes.mapping.kernels.states cimport States


cdef class Search:
    cdef Nodes nodes
    cdef States states
    cdef Cost cost
    cdef Moves moves
    cdef Tuning tuning
    cdef Ints live
    cdef int live_count
    cdef Ints gaps
    cdef IntRows trail
    cdef int trail_count
    cdef int step_room
    cdef readonly double score

    cdef void _step(self) noexcept nogil
    cdef void _choose_goals(self, int slot) noexcept nogil
    cdef void _realise(self, Pool pool) noexcept nogil
    cdef object _commit(self)


cdef bint _share_a_wire(Node* a, Node* b) noexcept nogil
