"""Numbers the distinct pulses of a run, with a hash table of rows."""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import Ints
from cython.cimports.qir.core.kernels.gates import is_symbolic
from cython.cimports.qir.core.kernels.noise import mixed
from cython.cimports.qir.core.kernels.rows import Columns

from qir.core.table import GateTable

ANGLES = cython.declare(cython.int, 3)
HASH_SCALE = cython.declare(cython.double, 2.0**44)
"""Turns an angle, which is far below 2¹⁹, into a whole number that keeps its leading digits."""


def waveforms(table: GateTable) -> Any:
    """For each row, the first with the same gate, angles and expression."""
    rows: Columns = Columns(table)
    result = np.empty(rows.count, np.int32)
    first: Ints = result
    slots: Ints = np.zeros(2 << len(table).bit_length(), np.int32)  # a row plus 1
    row: cython.int
    i: cython.int
    for row in range(rows.count):
        slot: cython.ulonglong = rows.gate[row] + 256 * _expression(rows, row)
        for i in range(ANGLES):
            if abs(rows.angles[row, i]) < 1e5:
                slot = mixed(slot + cython.cast(cython.longlong, rows.angles[row, i] * HASH_SCALE))
        slot &= slots.shape[0] - 1
        while slots[slot] and not _is_same(rows, row, slots[slot] - 1):
            slot = slot + 1 & slots.shape[0] - 1
        if not slots[slot]:
            slots[slot] = row + 1
        first[row] = slots[slot] - 1
    return result


@cython.cfunc
@cython.exceptval(check=False)
def _expression(rows: Columns, row: cython.int) -> cython.longlong:
    return rows.arg[row] if is_symbolic(rows.gate[row]) else 0


@cython.cfunc
@cython.exceptval(check=False)
def _is_same(rows: Columns, row: cython.int, other: cython.int) -> cython.bint:
    i: cython.int
    for i in range(ANGLES):
        if rows.angles[row, i] != rows.angles[other, i]:
            return False
    return rows.gate[row] == rows.gate[other] and _expression(rows, row) == _expression(rows, other)
