from qir.passes.mapping.kernels.chip cimport Chip
from qir.passes.mapping.kernels.cost cimport Cost
from qir.passes.mapping.kernels.nodes cimport Nodes
from qir.passes.mapping.kernels.pool cimport Pool
from qir.passes.mapping.kernels.records cimport Frames, Goal, Move, Node, Shape, State, Track, Trial, Word
from qir.passes.mapping.kernels.states cimport States
from qir.passes.mapping.kernels.words cimport Words


cdef class Moves:
    cdef Chip chip
    cdef Nodes nodes
    cdef States states
    cdef Cost cost
    cdef Words words
    cdef Frames* frames
    cdef int freedom
    cdef Pool finishing
    cdef Pool approaching
    cdef long long work

    cdef int gap(self, State* state, Node* node) noexcept nogil
    cdef void expand(self, int slot, int index) noexcept nogil
    cdef int _gap_at(self, int* places, int width) noexcept nogil
    cdef void _approach(self, Goal* goal) noexcept nogil
    cdef void _exchange(self, Goal* goal, Move* move) noexcept nogil
    cdef void _finish_on(self, Goal* goal, Shape shape, int first, int second, int third) noexcept nogil
    cdef void _play_blocks(self, Word* word, Trial* trial) noexcept nogil
    cdef Move _start(self, Goal* goal, int first, int second, int third, Trial* trial) noexcept nogil
    cdef Track _track(self, State* state, int a, int b) noexcept nogil
    cdef void _canonical(self, Goal* goal) noexcept nogil
    cdef void _single(self, Goal* goal) noexcept nogil
    cdef void _reorder(self, Goal* goal, Move* move, Trial* trial, int order) noexcept nogil
    cdef void _offer(self, Goal* goal, Move* move, Trial* played, double distance) noexcept nogil
