# Records that the lowering kernels pass around.

from qir.core.kernels.geometry cimport Quaternion

cdef struct Pulses:
    int count
    int[8] axis
    double[8] angle

# What a qubit's next pulses will be for.
cdef enum Aim:
    NOTHING
    POLE    # to take the Z axis as it stands after `turn` to a pole
    EXACT   # to make all of `turn`

cdef struct Lookahead:
    Aim aim
    Quaternion turn
