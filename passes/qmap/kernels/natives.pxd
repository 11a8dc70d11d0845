# A native operation on physical qubits.

cdef struct Native:
    int gate
    int a
    int b  # -1 unless it is a CZ
    double radians
    int arg
    int line
    int tag
    int cycles
