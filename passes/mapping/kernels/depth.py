"""The length of a run's longest chain of rows."""

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import ConstIntRows, Ints

from qir.core.table import GateTable


def depth(table: GateTable) -> int:
    """The table holds no gate of more than two qubits."""
    qubits: ConstIntRows = table.qubits
    reached: Ints = np.zeros(int(table.qubits.max(initial=0)) + 1, np.int32)
    row: cython.Py_ssize_t
    for row in range(qubits.shape[0]):
        a: cython.int = qubits[row, 0]
        b: cython.int = qubits[row, 1] if qubits[row, 1] >= 0 else a
        reached[a] = reached[b] = max(reached[a], reached[b]) + 1
    return int(np.max(reached))
