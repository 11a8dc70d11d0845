from qir.core.kernels.arrays cimport Bytes, DoubleRows, IntRows, Ints


cdef class Rows:
    cdef readonly Py_ssize_t count
    cdef Bytes gate
    cdef IntRows qubits
    cdef DoubleRows angles
    cdef Ints arg
    cdef Ints line
    cdef Ints tag

    cdef Py_ssize_t add(self, int gate, int a, int b, int c, double angle, int line) except -1
    cdef Py_ssize_t copy(self, Columns table, Py_ssize_t row) except -1
    cdef void _resize(self, Py_ssize_t capacity)


cdef class Columns:
    cdef readonly Py_ssize_t count
    cdef const unsigned char[::1] gate
    cdef const int[:, ::1] qubits
    cdef const double[:, ::1] angles
    cdef const int[::1] arg
    cdef const int[::1] line
    cdef const int[::1] tag

    cdef bint is_plain(self, Py_ssize_t row) noexcept
