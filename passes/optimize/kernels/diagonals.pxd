from qir.core.kernels.rows cimport Columns, Rows
from qir.passes.optimize.kernels.records cimport Phases

cdef Phases read_phases(Columns rows, Py_ssize_t row) noexcept
cdef void write_phases(Rows out, int* wires, Phases phases, int line)
