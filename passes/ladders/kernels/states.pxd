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
