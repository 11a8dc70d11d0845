"""Finds the diagonal gates that no outcome can show.

Walking backward, a wire is read if later measurements and resets fix the value that it has now. A diagonal gate on
read wires commutes up to them, where it is a global phase.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import Bytes, ConstIntRows
from cython.cimports.qir.core.kernels.rows import Columns

from qir.core.gates import Gate
from qir.core.gates.axes import AXES
from qir.core.table import GateTable

Z = cython.declare(cython.int, 2)
X = cython.declare(cython.int, Gate.X)
Y = cython.declare(cython.int, Gate.Y)
CX = cython.declare(cython.int, Gate.CX)
CCX = cython.declare(cython.int, Gate.CCX)
MEASURE = cython.declare(cython.int, Gate.MEASURE)
RESET = cython.declare(cython.int, Gate.RESET)
FIRST_PREFIX = cython.declare(cython.int, Gate.CTRL)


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
        is_wide: cython.bint = gate >= FIRST_PREFIX or (row > 0 and rows.gate[row - 1] >= FIRST_PREFIX)
        all_read: cython.bint = not is_wide
        diagonal: cython.bint = True
        for i in range(3):
            if rows.qubits[row, i] >= 0:
                all_read &= is_read[rows.qubits[row, i]]
                diagonal &= axes[gate, i] == Z
        keep[row] = not (all_read and diagonal)
        for i in range(3):
            if rows.qubits[row, i] >= 0 and axes[gate, i] != Z:
                is_read[rows.qubits[row, i]] = gate in (MEASURE, RESET) or (all_read and gate in (X, Y, CX, CCX))
    return np.asarray(keep)[: rows.count] != 0
