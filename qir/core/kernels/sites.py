"""Looks up the rows of a physical table in a device's tables by site, as `Resources` numbers them."""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import ConstIntRows, ConstInts, ConstLongs, Longs
from cython.cimports.qir.core.kernels.gates import BRIDGE, OPAQUE, WAIT, is_prefix
from cython.cimports.qir.core.kernels.rows import Columns
from cython.cimports.qir.core.kernels.sites import ConstByteRows, ConstStridedRows

from qir.core.table import GateTable


def row_cycles(table: GateTable, edge: ConstIntRows, edge_qubits: ConstIntRows, by_site: ConstStridedRows) -> Any:
    """The duration of each row. A prefix takes as long as its head, and a row that is off the device no time."""
    rows: Columns = Columns(table)
    result = np.zeros(rows.count, np.int64)
    cycles: Longs = result
    row: cython.Py_ssize_t
    for row in range(rows.count - 1, -1, -1):
        gate: cython.int = rows.gate[row]
        if gate in (WAIT, OPAQUE):
            cycles[row] = rows.arg[row]
        elif is_prefix(gate) and row + 1 < rows.count:
            cycles[row] = cycles[row + 1]
        else:
            site: cython.int = _site(rows.qubits[row, 0], rows.qubits[row, 1], edge, edge_qubits)
            cycles[row] = by_site[site, gate] if site >= 0 else 0
    return result


def all_allowed(table: GateTable, edge: ConstIntRows, edge_qubits: ConstIntRows, allowed: ConstByteRows) -> bool:
    """Whether every row is on a site that allows its gate. A wide operation must be allowed on each of its qubits."""
    rows: Columns = Columns(table)
    row: cython.Py_ssize_t
    for row in range(rows.count):
        gate: cython.int = rows.gate[row]
        site: cython.int = _site(rows.qubits[row, 0], rows.qubits[row, 1], edge, edge_qubits)
        if site < 0 or not allowed[site, gate]:
            return False
        if gate == BRIDGE and _site(rows.qubits[row, 1], rows.qubits[row, 2], edge, edge_qubits) < edge.shape[0]:
            return False
    return True


def in_turn_and_aligned(table: GateTable, cycles: ConstLongs, qubits: cython.int, steps: ConstInts) -> bool:
    """Whether each row starts after the one before on its qubits has ended, at a multiple of its gate's step."""
    rows: Columns = Columns(table)
    start: ConstLongs = table.start
    free_at: Longs = np.zeros(qubits, np.int64)
    row: cython.Py_ssize_t
    operand: cython.int
    for row in range(rows.count):
        step: cython.int = steps[rows.gate[row]]
        if step > 1 and start[row] % step:
            return False
        for operand in range(1 + (rows.qubits[row, 1] >= 0)):
            if start[row] < free_at[rows.qubits[row, operand]]:
                return False
            free_at[rows.qubits[row, operand]] = start[row] + cycles[row]
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _site(a: cython.int, b: cython.int, edge: ConstIntRows, edge_qubits: ConstIntRows) -> cython.int:
    if not (0 <= a < edge.shape[0] and b < edge.shape[0]):
        return -1
    if b < 0:
        return a
    index: cython.int = edge[a, b]
    return -1 if index < 0 else edge.shape[0] + 2 * index + (a != edge_qubits[index, 0])
