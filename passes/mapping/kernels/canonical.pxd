from qir.core.kernels.rows cimport Rows

cdef void write_canonical(Rows out, int a, int b, double* angles, double shift, int line)
