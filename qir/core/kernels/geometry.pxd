# A direction on the Bloch sphere, and a one-qubit gate up to phase as a unit quaternion.

cdef struct Direction:
    double x, y, z

cdef struct Quaternion:
    double w, x, y, z
