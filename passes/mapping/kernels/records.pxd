# The records of the search. A "wire" carries a qubit of the program, and a "qubit" is a place on the chip.

cdef enum Kind:
    LINEAR      # phases on parities, then a linear map
    CANONICAL   # RXX · RYY · RZZ
    SINGLE      # a measurement, reset or wait on one wire, or nothing but the one-qubit gates before a fence
    FENCE       # a barrier or wait on several wires

cdef enum:
    WINDOW = 64   # how far past the first waiting node the search may reach
    LONGEST_WORD = 14
    CYCLES_PER_GATE = 3   # the search has a clock of its own, on which a typical two-qubit gate and a pulse take this long
    HEADROOM = 24   # the cycles that the masks cover after the latest gate

# What gates on one pair amount to, which sets their price: `Block` in qir.core.devices.prices.
cdef enum:
    LOCAL_BLOCK, CNOT_BLOCK, ZZ_BLOCK, CNOT_SWAP_BLOCK, TWO_AXES_BLOCK, SWAP_BLOCK, ZZ_SWAP_BLOCK, GENERAL_BLOCK

# One step of the program.
cdef struct Node:
    Kind kind
    int width
    int[3] wire
    int matrix                 # see `linear`; a missing third wire is left as it is
    int parities               # those that a word must visit
    int clifford               # one of them that a CZ can make instead, or 0
    int hadamards              # the set of operands that have an H before and after
    double[8] angle            # by parity, or XX, YY and ZZ
    int first_row, last_row    # the rows of a SINGLE or a FENCE
    int line
    bint fixed                 # whether it is the tagged row `first_row`, which runs on an edge as it stands
    int[3] lead_in             # by operand: the one-qubit gates that come first, as the latest row of a list
    int[3] carry               # by operand: what those do to a frame
    int[3] signs               # by operand: the set of axes that those reverse
    int[3] passes              # by operand: the set of axes with which each of those commutes
    int[3] group               # by operand: nodes of a group commute on the wire, and share their lead-in
    int[3] next                # by operand: the next node on the wire
    int[3] previous
    unsigned long long after   # bit 63 - k is set if it must follow the node k + 1 places earlier
    int gates                  # the fewest two-qubit gates that it takes
    int[2] block               # of a CANONICAL: as it is, and with a SWAP absorbed
    int cycles                 # how long it usually takes
    int tail                   # the same for the longest chain of nodes that it begins
    float[3] pull              # by operand: what an edge more between the other two costs, in SWAPs
    float slack                # what `pull` adds up to in the best position

# CNOTs and CZs on positions 0, 1 and 2.
cdef struct Word:
    unsigned char length
    unsigned char order                  # the index in `ORDERS` of where the wires end
    unsigned char[LONGEST_WORD] control
    unsigned char[LONGEST_WORD] target
    unsigned char[LONGEST_WORD] effect   # an `Effect`
    unsigned char block_count            # of its stretches on one pair
    unsigned char[LONGEST_WORD] block
    unsigned char[LONGEST_WORD] opposite # by block: the position that it leaves alone

cdef enum Effect:
    PLAIN
    PHASED   # the target holds a parity that is due its phase
    AS_CZ

cdef enum Shape:
    EDGE
    LINE
    TRIANGLE

# What a word must do, in terms of the wires at positions 0, 1 and 2.
cdef struct Problem:
    int matrix, parities, clifford

cdef struct Span:
    int first, count

cdef struct Qubit:
    int wire     # or -1, for |0⟩
    int ready    # the cycle at which it is free
    int frame    # see `frames`

# An edge, with 64 cycles from the state's `origin` as bits.
cdef struct Track:
    int edge
    int cycles                   # of a CZ
    unsigned long long blocked   # by the CZs that conflict with one here
    unsigned long long taken     # by the move

# Three qubits on which to try a move, and the edge opposite each.
cdef struct Trial:
    Qubit[3] qubits
    Track[3] tracks
    int origin

cdef struct Wire:
    int qubit
    int next     # its first waiting node
    int group    # the latest whose lead-in is done
    int tail

# Where a partial solution stands. Its masks of blocked edges, its wires and its qubits follow it in memory.
cdef struct State:
    double price               # of the gates so far, less the least that the finished nodes could cost
    double distance            # the weighted distance between the wires of the coming nodes
    double urgency             # the sum over wires of exp((ready + tail - horizon) / softness)
    int horizon
    int origin                 # the first cycle that its edges' masks cover
    int base                   # the first waiting node
    unsigned long long done    # bit k is set if node base + k is done
    unsigned long long layout  # a hash of it
    int forecast               # its slot in the `Forecast`
    int goal                   # the node for which it is moving qubits
    int trail

cdef enum Action:
    SWAP = -1
    MOVE = -2
    STAY = -3       # a node without a word
    MIRRORED = -4   # a CANONICAL with a SWAP absorbed

# A move, by what it leaves on the qubits that it touches.
cdef struct Move:
    double score
    double price, distance, urgency
    unsigned long long layout, key
    int parent
    int goal
    int action       # the index of a word, or an `Action`
    int count
    int[3] place
    Qubit[3] after
    int[3] edge
    unsigned long long[3] taken

# What a move leaves in the history.
cdef struct Step:
    int previous
    int node
    int action
    int[3] place

# How a state is scored, and which moves are allowed. See `Strategy`.
cdef struct Tuning:
    int width
    int choices
    int lookahead
    int freedom
    double time_weight
    double distance_weight
    double decay
    double softness

cdef enum Freedom:
    AS_WRITTEN
    ABSORB
    REWRITE
    STILL

cdef enum:
    PARTNERS = 12

# The wires that a wire will meet, and how much their distance weighs.
cdef struct Partners:
    int count
    int[PARTNERS] wire
    float[PARTNERS] weight

# Frames and carries; see `frames`.
cdef enum:
    FRAME_COUNT = 64
    FRESH = 2 * 8 + 7
    ANY = 32 + 3 * 8 + 7
    SAME = 0 | 1 << 2 | 2 << 4
    HADAMARD = 2 | 1 << 2 | 0 << 4
    PHASE = 3 | 3 << 2 | 2 << 4
    SCRAMBLE = 3 | 3 << 2 | 3 << 4

cdef struct Frames:
    unsigned char[64][FRAME_COUNT] carried
    unsigned char[3][FRAME_COUNT] pulses
    unsigned char[3][FRAME_COUNT] used
    unsigned char[FRAME_COUNT] swapped

# A state, the node that it is to do next, and what all the moves toward that have in common.
cdef struct Goal:
    State* state
    Wire* wires
    Qubit* qubits
    Node* node
    int slot, index
    int[3] place     # by operand
    int[3] tail      # by operand, once the node is done
    double weight    # of the node, within the state's `distance`
    double others    # the `urgency` of the wires that the move leaves alone
    unsigned long long key


cdef inline int operand_of(Node* node, int wire) noexcept nogil:
    """Where a node has a wire, or -1."""
    cdef int operand
    for operand in range(node.width):
        if node.wire[operand] == wire:
            return operand
    return -1


cdef inline int gap_between(int a, int b, int c) noexcept nogil:
    """For three wires at these distances: their spanning tree plus all their distances, less those of a line."""
    return 2 * (a + b + c) - max(a, b, c) - 6


cdef inline int run_cz(Trial* trial, int opposite, int start) noexcept nogil:
    """Takes the first free cycles on a track from `start` on, and returns their end. Outside the mask all are free."""
    cdef Track* track = &trial.tracks[opposite]
    cdef unsigned long long span = (1ULL << track.cycles) - 1
    cdef int offset = start - trial.origin
    while 0 <= offset < 64 and track.blocked & span << offset:
        offset += 1
    if 0 <= offset < 64:
        track.taken |= span << offset
    return trial.origin + offset + track.cycles
