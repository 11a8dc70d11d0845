"""Finds the diagonal gates that no outcome can show.

Walking backward, a wire is read if later measurements and resets fix the value that it has now. A diagonal gate on
read wires commutes up to them, where it is a global phase.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import Bytes, ConstIntRows
from cython.cimports.qir.core.kernels.gates import CCX, CX, MEASURE, RESET, X, Y
from cython.cimports.qir.core.kernels.rows import Columns

from qir.core.gates.axes import AXES
from qir.core.table import GateTable

Z = cython.declare(cython.int, 2)


def observable(table: GateTable) -> Any:
    """A mask of the rows to keep."""
    rows: Columns = Columns(table)
    axes: ConstIntRows = AXES
    is_read: Bytes = np.zeros(int(table.qubits.max(initial=0)) + 1, np.uint8)
    keep: Bytes = np.ones(len(table) + 1, np.uint8)
    row: cython.Py_ssize_t
    i: cython.int
    for row in range(rows.count - 1, -1, -1):
        gate: cython.int = rows.gate[row]
        all_read: cython.bint = rows.is_plain(row)
        diagonal: cython.bint = True
        for i in range(3):
            if rows.qubits[row, i] >= 0:
                all_read &= is_read[rows.qubits[row, i]]
                diagonal &= axes[gate, i] == Z
        reads: cython.bint = gate in (MEASURE, RESET) and not rows.tag[row]
        keep[row] = not (all_read and diagonal)
        for i in range(3):
            if rows.qubits[row, i] >= 0 and (axes[gate, i] != Z or rows.tag[row]):
                is_read[rows.qubits[row, i]] = reads or (all_read and gate in (X, Y, CX, CCX))
    return np.asarray(keep)[: rows.count] != 0
