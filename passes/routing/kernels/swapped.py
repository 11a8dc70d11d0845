"""Writes out a run for a router that keeps the gates in order and only decides on SWAPs."""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import IntRows, Ints
from cython.cimports.qir.core.kernels.gates import SWAP
from cython.cimports.qir.core.kernels.rows import Columns, Rows

from qir.core.table import GateTable


def with_swaps(table: GateTable, places: Any, qubits: int, swaps: Any) -> tuple[GateTable, Any]:
    """The run on physical qubits, and the places after it. Each swap is the row that it precedes and two qubits."""
    source: Columns = Columns(table)
    pending: IntRows = np.array(swaps, np.int32).reshape(-1, 3)
    rows: Rows = Rows(len(table) + len(pending))
    place: Ints = np.append(places, 0).astype(np.int32)  # the last entry stands for no wire
    wire: Ints = np.full(qubits, len(places), np.int32)
    done: cython.Py_ssize_t = 0
    row: cython.Py_ssize_t
    column: cython.int
    placed: cython.int
    for placed in np.flatnonzero(places >= 0).tolist():
        wire[place[placed]] = placed
    for row in range(source.count):
        while done < pending.shape[0] and pending[done, 0] == row:
            a: cython.int = pending[done, 1]
            b: cython.int = pending[done, 2]
            rows.add(SWAP, a, b, -1, 0, 0)
            wire[a], wire[b] = wire[b], wire[a]
            place[wire[a]], place[wire[b]] = a, b
            done += 1
        new: cython.Py_ssize_t = rows.copy(source, row)
        for column in range(source.qubits.shape[1]):
            if source.qubits[row, column] >= 0:
                rows.qubits[new, column] = place[source.qubits[row, column]]
    return rows.table(), np.asarray(place)[: len(places)]
