cdef enum:
    WINDOW = 40

# i^phase · X^x · Z^z, where x and z are sets of wires.
cdef struct Pauli:
    unsigned long long x, z
    int phase

cdef struct Rotation:
    Pauli axis
    int row        # which has its gate, its parameter and its line
    double angle

# A CZ between the given axes of two wires. Axes are numbered as in `Axis`.
cdef struct Coupling:
    int a, b
    int axis_a, axis_b
