"""Finds the SWAPs that are spelled as three CNOTs."""

from dataclasses import replace

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import Bytes, Ints
from cython.cimports.qir.core.kernels.gates import CX, SWAP
from cython.cimports.qir.core.kernels.rows import Columns

from qir.core.table import GateTable


def with_swaps(table: GateTable) -> GateTable:
    rows: Columns = Columns(table)
    gates: Bytes = np.append(table.gate, np.uint8(0))
    keep: Bytes = np.ones(len(table) + 1, np.uint8)
    latest: Ints = np.full(int(table.qubits.max(initial=0)) + 1, -1, np.int32)  # by wire, if that row is a CNOT
    before: Ints = np.full(len(table) + 1, -1, np.int32)  # by CNOT: the opposite one just before it
    found: cython.bint = False
    row: cython.int
    i: cython.int
    for row in range(rows.count):
        is_cnot: cython.bint = rows.gate[row] == CX and rows.is_plain(row)
        if is_cnot:
            earlier: cython.int = latest[rows.qubits[row, 0]]
            if (
                earlier >= 0
                and earlier == latest[rows.qubits[row, 1]]
                and rows.qubits[earlier, 1] == rows.qubits[row, 0]
            ):
                before[row] = earlier
                if before[earlier] >= 0:
                    gates[row], keep[earlier], keep[before[earlier]] = SWAP, False, False
                    is_cnot, found = False, True
        for i in range(3):
            if rows.qubits[row, i] >= 0:
                latest[rows.qubits[row, i]] = row if is_cnot else -1
    if not found:
        return table
    return replace(table, gate=np.asarray(gates)[: rows.count]).take(np.asarray(keep)[: rows.count] != 0)
