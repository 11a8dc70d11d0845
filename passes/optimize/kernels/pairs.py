"""Finds the longest runs of gates on one pair of wires, and multiplies each out."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import cos, sin
from cython.cimports.qir.core.kernels.arrays import DoubleRows, Ints
from cython.cimports.qir.core.kernels.gates import CX, CZ, RZZ, is_rotation
from cython.cimports.qir.core.kernels.geometry import Quaternion
from cython.cimports.qir.core.kernels.quaternions import quaternion_of
from cython.cimports.qir.core.kernels.rows import Columns

from qir.core.table import GateTable


def pair_runs(table: GateTable) -> Any:
    """For each row, the first row of its run, or -1. A run begins and ends with a CX, CZ or RZZ."""
    rows: Columns = Columns(table)
    run: Ints = np.full(len(table) + 1, -1, np.int32)
    wires = int(table.qubits.max(initial=0)) + 1
    open_run: Ints = np.full(wires, -1, np.int32)
    waiting: Ints = np.full(wires, -1, np.int32)  # the latest one-qubit row since the open run's last gate
    before: Ints = np.empty(len(table) + 1, np.int32)
    row: cython.int
    i: cython.int
    for row in range(rows.count):
        gate: cython.int = rows.gate[row] if rows.is_plain(row) else -1
        a: cython.int = rows.qubits[row, 0]
        if is_rotation(gate):
            before[row], waiting[a] = waiting[a], row
            continue
        continues: cython.bint = False
        if gate in (CX, CZ, RZZ):
            continues = open_run[a] >= 0 and open_run[a] == open_run[rows.qubits[row, 1]]
            run[row] = open_run[a] if continues else row
        for i in range(3):
            wire: cython.int = rows.qubits[row, i]
            if wire >= 0:
                while continues and waiting[wire] >= 0:
                    run[waiting[wire]], waiting[wire] = run[row], before[waiting[wire]]
                open_run[wire], waiting[wire] = run[row], -1
    return np.asarray(run)[: rows.count]


def products(table: GateTable, run: Ints, first_wires: Ints) -> Any:
    """The matrix of each run, up to phase, where `run` numbers each row's. Its first wire is the high bit."""
    rows: Columns = Columns(table)
    result = np.tile(np.eye(4, dtype=complex), (len(first_wires), 1, 1))
    entries: DoubleRows = result.reshape(-1, 16).view(float)
    row: cython.int
    i: cython.int
    for row in range(rows.count):
        matrix: cython.pointer[cython.doublecomplex] = cython.cast(
            cython.pointer[cython.doublecomplex], cython.address(entries[run[row], 0])
        )
        own: cython.int = 8 if rows.qubits[row, 0] == first_wires[run[row]] else 4  # the wire's bit in an entry's index
        if rows.gate[row] == RZZ:
            for i in range(16):
                sign: cython.int = 1 if i >> 2 in (1, 2) else -1
                matrix[i] *= cos(rows.angles[row, 0] / 2) + 1j * sign * sin(rows.angles[row, 0] / 2)
        elif rows.gate[row] == CZ:
            for i in range(12, 16):
                matrix[i] = -matrix[i]
        elif rows.gate[row] == CX:
            for i in range(4):
                matrix[own + i], matrix[12 + i] = matrix[12 + i], matrix[own + i]
        else:
            turn: Quaternion = quaternion_of(rows, row)
            for i in range(16):
                if not i & own:
                    low: cython.doublecomplex = matrix[i]
                    high: cython.doublecomplex = matrix[i + own]
                    matrix[i] = (turn.w - 1j * turn.z) * low - (turn.y + 1j * turn.x) * high
                    matrix[i + own] = (turn.y - 1j * turn.x) * low + (turn.w + 1j * turn.z) * high
    return result
