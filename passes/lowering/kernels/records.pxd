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


# The axes are numbered as in `Axis`. A set of them is a mask with the bit 1 << axis.
cdef enum:
    X
    Y
    Z

# How a row may be changed.
cdef enum Freedom:
    FREE
    ORDERED     # it keeps its place, but its one-qubit parts merge with their neighbours
    ISOLATED    # it is translated by itself
    AS_WRITTEN

cdef enum Kind:
    GONE
    BLOCK           # RXX · RYY · RZZ
    SYMBOLIC        # RZ by a parameter times `angle[Z]`
    SYMBOLIC_BLOCK  # RZZ likewise
    FLUSH           # all that the qubit is owed gets played
    FLUSH_TILT      # the same, but for a phase
    COPY            # of a row; it has no operands

# One operation, with the one-qubit gates before it. A link is 2 * step + operand, or -1.
cdef struct Step:
    Kind kind
    int[2] qubit
    int[2] next
    int[2] previous
    Quaternion[2] before
    double[3] angle
    int row
    int group   # blocks merge only within one
    bint moves  # whether the second qubit is known to hold |0⟩
    # How a block is built. If `iswaps` is odd, the angles are those of the block less a SWAP.
    int gates
    int iswaps
    bint fractional

# What a native two-qubit gate can do.
cdef enum:
    QUARTER = 1     # a quarter turn about the product of its two axes
    FRACTION = 2    # any smaller turn
    NEGATIVE = 4    # of either sign
    EXCHANGE = 8    # a quarter turn and a SWAP
    PARAMETER = 16  # a turn by a parameter

# A native two-qubit gate in one direction of an edge. A list of them ends with one that serves nothing.
cdef struct Entangler:
    int serves
    int gate
    int[2] qubit
    int[2] axis
    int cycles

# The next step on a qubit: after `turn`, it needs the Z axis to lie along one of `axes` of the played state.
cdef struct Need:
    Quaternion turn
    int axes
    int link

# Rotations about ZZ, with one-qubit gates before each and after the last.
cdef struct Word:
    int length
    Quaternion[4][2] before
    double[3] angle
    int symbolic  # the operand whose RZ by a parameter stands second, in place of a rotation about ZZ; or -1
