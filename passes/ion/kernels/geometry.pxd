# Distances on the fabric. They are defined here so that each kernel inlines them.

cdef enum:
    PITCH = 10


cdef inline int _along(int a, int b, bint must_turn) noexcept nogil:
    """The steps along one axis. To change channel within one band of cells, an ion goes round by a junction."""
    cdef int offsets = a % PITCH + b % PITCH
    if must_turn and a // PITCH == b // PITCH:
        return min(offsets, 2 * PITCH - offsets)
    return a - b if a > b else b - a


cdef inline int steps_between(int x, int y, int to_x, int to_y) noexcept nogil:
    """The length of a shortest route between two wells."""
    return _along(x, to_x, y != to_y) + _along(y, to_y, x != to_x)
