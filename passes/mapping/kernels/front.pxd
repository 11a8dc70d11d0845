from qir.core.kernels.arrays cimport Doubles, Ints
from qir.passes.mapping.kernels.chip cimport Chip
from qir.passes.mapping.kernels.nodes cimport Nodes
from qir.passes.mapping.kernels.records cimport Node, Partners


# How moves are scored. See `LayerTuning` in `strategy`.
cdef struct LayerTuning:
    int freedom, patience
    double coming_weight, decay, rank_decay, convexity
    double ending_weight, haste, margin, bar
    double noise, distance_weight, time_weight, softness, load_cycles

# What a survey knows of a wire.
cdef struct Lane:
    int stamp     # the latest survey that met the wire
    int group
    float floor   # the level at which `group` starts
    float top     # the level at which its nodes end
    int rank      # how many of its ready nodes have been weighed
    int load      # the gates of the waiting nodes of its first group


cdef enum:
    WIDEST_GAP = 63   # ready nodes that are further apart are not sorted among themselves


cdef class Front:
    cdef Chip chip
    cdef Nodes nodes
    cdef LayerTuning tuning
    cdef Ints place, holder, free
    cdef Ints later, sooner
    cdef Ints gaps, starts
    cdef Doubles weights
    cdef Ints ready, sorted, coming, met
    cdef int ready_count, coming_count, met_count, stamp, done
    cdef bint stale
    cdef Lane* lanes
    cdef Partners* partners
    cdef bytearray memory, partner_memory
    cdef Doubles decays, rank_decays, gap_weights
    cdef long long work

    cdef void finish(self, int index) noexcept nogil
    cdef void reopen(self, int index) noexcept nogil
    cdef void weigh(self) noexcept nogil
    cdef double distance(self) noexcept nogil
    cdef double soft_end(self) noexcept nogil
    cdef double due(self, int wire) noexcept nogil
    cdef void _survey(self) noexcept nogil
    cdef void _sort_ready(self) noexcept nogil
    cdef void _expect(self, int index) noexcept nogil
    cdef int gap(self, Node* node) noexcept nogil
    cdef double spread(self, Node* node) noexcept nogil


cdef void _add(Partners* partners, int wire, double weight) noexcept nogil
