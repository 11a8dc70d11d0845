# The records that CTQr's kernels share.

from qir.passes.qmap.kernels.natives cimport Native


cdef enum:
    SWAP
    MOVE
    BRIDGE


cdef enum:
    MOST_STEPS = 9


# A gate or an auxiliary operation, in a conflict graph.
cdef struct Vertex:
    Native first
    Native second  # a BRIDGE's other CZ, or else `first` again
    long long priority
    double tiebreak
    long long weight
    int row  # the source row that it is or serves; -1 for a gate of an auxiliary operation
    int kind
    int qubits[3]


cdef struct Step:
    Native op
    long long height


# The gates of an auxiliary operation, with the first and the last merged where they can be.
cdef struct Draft:
    Step steps[MOST_STEPS]
    int length
    bint merges_front
    int merged_row  # the source row that the last gate takes in, or -1


# One physical qubit.
cdef struct Lane:
    Step queue[MOST_STEPS]  # the gates of an auxiliary operation that have yet to run here, the next one last
    int queued
    Py_ssize_t pulse_row  # if the last operation here was an RY, its row; else -1
    Native pulse
    long long pulse_start
    long long free_before_pulse
