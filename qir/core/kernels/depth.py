"""The longest chain of operations through a run's qubits and bits. A barrier joins its qubits, and adds nothing."""

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import Ints
from cython.cimports.qir.core.kernels.gates import BARRIER, MEASURE, is_prefix
from cython.cimports.qir.core.kernels.rows import Columns

from qir.core.table import QUBIT_COLUMNS, GateTable

COLUMNS = cython.declare(cython.int, QUBIT_COLUMNS)


def depth(table: GateTable) -> int:
    rows: Columns = Columns(table)
    by_qubit: Ints = np.zeros(table.qubits.max(initial=0) + 1, np.int32)
    by_bit: Ints = np.zeros(table.arg[table.gate == MEASURE].max(initial=0) + 1, np.int32)
    first: cython.Py_ssize_t = 0  # the first row of the operation whose head comes next
    reached: cython.int = 0
    head: cython.Py_ssize_t
    row: cython.Py_ssize_t
    column: cython.Py_ssize_t
    for head in range(rows.count):
        for column in range(COLUMNS):
            if rows.qubits[head, column] >= 0:
                reached = max(reached, by_qubit[rows.qubits[head, column]])
        if is_prefix(rows.gate[head]):
            continue
        reached += rows.gate[head] != BARRIER
        if rows.gate[head] == MEASURE:
            reached = max(reached, by_bit[rows.arg[head]] + 1)
            by_bit[rows.arg[head]] = reached
        for row in range(first, head + 1):
            for column in range(COLUMNS):
                if rows.qubits[row, column] >= 0:
                    by_qubit[rows.qubits[row, column]] = reached
        first, reached = head + 1, 0
    return int(np.max(by_qubit))
