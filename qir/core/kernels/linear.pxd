cdef int row_of(int matrix, int wire) noexcept nogil
cdef int with_cnot(int matrix, int control, int target) noexcept nogil
cdef int combined(int matrix, int wires) noexcept nogil
cdef int product(int later, int earlier) noexcept nogil
cdef int inverted(int matrix) noexcept nogil
cdef int mapped_set(int matrix, int parities) noexcept nogil
cdef int cnot_count(int matrix) noexcept nogil
cdef int last_cnot(int matrix) noexcept nogil
