# The states of the beam search, and its strings: words with their X bits below their Z bits, and no sign.
from qir.passes.ladders.kernels.letters cimport LETTER_X, LETTER_Y, Coupling

cdef enum:
    WIRES = 16  # the most
    SPAN = 64   # how far a state sees, from its oldest rotation on

cdef struct State:
    long long potential
    unsigned long long key
    unsigned long long pending  # the rotations of the span that are not written yet
    unsigned int[64] axes       # of the span
    unsigned int[32] basis      # what the gates have made of each bit of a string
    unsigned int[32] images
    int[16] ready
    int first, end              # the span
    int left                    # rotations
    int idle                    # gates since the last rotation
    int ahead                   # the mean cost of the next rotations
    int disorder                # the cost of the images
    int node, gate

cdef struct Move:
    long long estimate
    int state, gate

# An edge, and the set of its couplings that help a target.
cdef struct Helpful:
    int edge, a, b
    int couplings

ctypedef unsigned int[::1] Strings
ctypedef unsigned int[64] Span


cdef inline unsigned int support_of(unsigned int string) noexcept nogil:
    return (string | string >> WIRES) & ((1 << WIRES) - 1)


cdef inline int letter_at(unsigned int string, int wire) noexcept nogil:
    return (string >> wire & 1) | (string >> (wire + WIRES - 1) & 2)


cdef inline int with_first(int letter) noexcept nogil:
    """The set of an edge's couplings that have this axis on its first wire."""
    return 0b111 << 3 * (letter - 1)


cdef inline int with_second(int letter) noexcept nogil:
    return 0b001001001 << (letter - 1)


cdef inline void couple_all(unsigned int* strings, int count, Coupling coupling) noexcept nogil:
    """As `Frame.couple`: X becomes Z by exchanging a wire's bits, and Y by adding its Z bit to its X bit."""
    cdef int a = coupling.a, b = coupling.b, i
    cdef unsigned int exchanged = (coupling.on_a == LETTER_X) << a | (coupling.on_b == LETTER_X) << b
    cdef unsigned int added = (coupling.on_a == LETTER_Y) << a | (coupling.on_b == LETTER_Y) << b
    cdef unsigned int string, differ
    for i in range(count):
        differ = (strings[i] ^ strings[i] >> WIRES) & exchanged
        string = strings[i] ^ (differ | differ << WIRES | strings[i] >> WIRES & added)
        strings[i] = string ^ (string >> a & 1) << (b + WIRES) ^ (string >> b & 1) << (a + WIRES)
