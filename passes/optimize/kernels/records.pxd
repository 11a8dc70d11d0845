# A diagonal gate on up to three wires: by parity of its operands, the angle of a Z rotation. See `linear`.
cdef struct Phases:
    double[8] angle

# Phases, then a linear map, then X gates.
cdef struct Block:
    int width
    int[3] wire
    Phases phases
    int matrix
    int flips       # the set of operands that get an X
    int[3] next     # by operand: the next row on the wire
    int length      # in rows
    int gain
    int line
    int anchor      # the row where it will stand
    int second      # the row of its second CNOT
    int pairs       # bit p is set if a gate has acted on the set p of operands
    int reached     # the set of operands whose latest gate depends on the anchor
