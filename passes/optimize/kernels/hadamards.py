"""H · CX · H = CZ and H · X · H = Z. Removing such pairs of H gates joins the stretches in which phases fold."""

from dataclasses import replace

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import Bytes, Ints
from cython.cimports.qir.core.kernels.gates import CX, CZ, H, X, Z
from cython.cimports.qir.core.kernels.rows import Columns

from qir.core.table import GateTable


def without_h_pairs(table: GateTable) -> GateTable:
    rows: Columns = Columns(table)
    gates: Bytes = np.append(table.gate, np.uint8(0))
    keep: Bytes = np.ones(len(table) + 1, np.uint8)
    # By wire: its latest row, if that is an H or follows one with only X gates and CNOT targets between; else -1.
    latest: Ints = np.full(int(table.qubits.max(initial=0)) + 1, -1, np.int32)
    before: Ints = np.empty(len(table) + 1, np.int32)
    row: cython.int
    i: cython.int
    for row in range(rows.count):
        gate: cython.int = rows.gate[row] if rows.is_plain(row) else -1
        wire: cython.int = rows.qubits[row, gate == CX]
        earlier: cython.int = latest[wire]
        for i in range(3):
            if rows.qubits[row, i] >= 0:
                latest[rows.qubits[row, i]] = -1
        if gate == H and earlier >= 0:
            while rows.gate[earlier] != H:
                gates[earlier], earlier = CZ if rows.gate[earlier] == CX else Z, before[earlier]
            keep[earlier] = keep[row] = False
        elif gate == H or (gate in (X, CX) and earlier >= 0):
            latest[wire], before[row] = row, earlier
    return replace(table, gate=np.asarray(gates)[: rows.count]).take(np.asarray(keep)[: rows.count] != 0)
