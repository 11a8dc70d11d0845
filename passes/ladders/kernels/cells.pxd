# For each end of an edge: by the letter there, and the letter at the other end.
cdef enum:
    END_CELLS = 16
    EDGE_CELLS = 32

# One figure for each coupling of an edge.
ctypedef int[9] Nine


cdef inline void coupling_gains(const int* cells, int* gains) noexcept nogil:
    """The gains of an edge's nine couplings, from its cells.

    A string with p at one end and nothing at the other spreads unless the axis at its end is p. One with p and q leaves
    the first end if the axis there is p and the other axis is not q.
    """
    cdef const int* other = cells + END_CELLS
    cdef int spread = cells[4] + cells[8] + cells[12] + other[4] + other[8] + other[12]
    cdef int[4] near, far
    cdef int p, q
    for p in range(1, 4):
        near[p] = cells[4 * p + 1] + cells[4 * p + 2] + cells[4 * p + 3] - cells[4 * p]
        far[p] = other[4 * p + 1] + other[4 * p + 2] + other[4 * p + 3] - other[4 * p]
    for p in range(1, 4):
        for q in range(1, 4):
            gains[3 * p + q - 4] = spread + near[p] + far[q] - cells[4 * p + q] - other[4 * q + p]
