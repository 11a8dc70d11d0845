from qir.core.kernels.geometry cimport Quaternion

# A two-qubit unitary of determinant 1 in the magic basis, by columns.
cdef struct Magic:
    Quaternion[4] real
    Quaternion[4] imaginary

cdef struct Factors:
    Quaternion[2] before
    double[3] angle
    Quaternion[2] after

cdef void start_product(Magic* product) noexcept
cdef void apply_block(Magic* product, Quaternion first, Quaternion second, double* angle) noexcept
cdef bint factorise(Magic* product, Factors* factors) noexcept
