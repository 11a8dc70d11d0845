"""Turns CX and CZ into CNOTs that follow the direction of their edges, and fuses the one-qubit gates between."""

import cython
import numpy as np
from cython.cimports.libc.math import atan2, hypot
from cython.cimports.qir.core.kernels.arrays import ConstBytes, Ints
from cython.cimports.qir.core.kernels.gates import CX, CZ, RZ, WITH, H, U, is_rotation
from cython.cimports.qir.core.kernels.geometry import Quaternion
from cython.cimports.qir.core.kernels.quaternions import about, hadamard, quaternion_of, tidy, times
from cython.cimports.qir.core.kernels.rows import Columns, Rows

from qir.core.table import GateTable


def directed(table: GateTable, allowed: ConstBytes) -> GateTable:
    """`allowed` says by row whether a CNOT runs in its direction. CZ = H·CX·H, and H on both qubits turns a CX.

    The parts of a row keep its tag.
    """
    rows: Columns = Columns(table)
    out: Rows = Rows(len(table))
    row: cython.Py_ssize_t
    part: cython.Py_ssize_t
    side: cython.int
    for row in range(rows.count):
        gate: cython.int = rows.gate[row]
        a: cython.int = rows.qubits[row, 0]
        b: cython.int = rows.qubits[row, 1]
        if gate != CZ and (gate != CX or allowed[row]):
            out.copy(rows, row)
            continue
        if not allowed[row]:
            a, b = b, a
        first: cython.Py_ssize_t = out.count
        for side in range(2):
            if side:
                out.add(CX, a, b, -1, 0, rows.line[row])
            if gate == CX:
                out.add(H, a, -1, -1, 0, rows.line[row])
            out.add(H, b, -1, -1, 0, rows.line[row])
        for part in range(first, out.count if rows.tag[row] else first):
            out.tag[part] = rows.tag[row]
    return out.table()


def fused(table: GateTable, qubits: int) -> GateTable:
    """Each run of one-qubit gates as one gate, or none. A lone gate keeps its name."""
    fuser: _Fuser = _Fuser(table, qubits)
    rows: Columns = fuser.rows
    first: cython.Py_ssize_t = 0
    head: cython.Py_ssize_t
    row: cython.Py_ssize_t
    for head in range(rows.count):
        if rows.gate[head] == WITH:
            continue
        if is_rotation(rows.gate[head]) and not rows.tag[head]:
            fuser.absorb(head)
        else:
            for row in range(first, head + 1):
                fuser.release(rows.qubits[row, 0])
            if rows.qubits[head, 1] >= 0:
                fuser.release(rows.qubits[head, 1])
            for row in range(first, head + 1):
                fuser.out.copy(rows, row)
        first = head + 1
    for row in range(qubits):
        fuser.release(row)
    return fuser.out.table()


@cython.final
@cython.cclass
class _Fuser:
    rows: Columns
    out: Rows
    memory: bytearray
    turn: cython.pointer[Quaternion]  # this and the rest by qubit
    count: Ints
    last_row: Ints

    def __init__(self, table: GateTable, qubits: int) -> None:
        self.rows = Columns(table)
        self.out = Rows(len(table))
        self.memory = bytearray(qubits * cython.sizeof(Quaternion))
        self.turn = cython.cast(cython.pointer[Quaternion], cython.cast(cython.p_char, self.memory))
        self.count = np.zeros(qubits, np.int32)
        self.last_row = np.zeros(qubits, np.int32)

    @cython.cfunc
    def absorb(self, row: cython.Py_ssize_t) -> cython.void:
        qubit: cython.int = self.rows.qubits[row, 0]
        self.turn[qubit] = times(quaternion_of(self.rows, row), self.turn[qubit] if self.count[qubit] else about(0, 0))
        self.count[qubit] += 1
        self.last_row[qubit] = row

    @cython.cfunc
    def release(self, qubit: cython.int) -> cython.void:
        if self.count[qubit] == 1:
            self.out.copy(self.rows, self.last_row[qubit])
        elif self.count[qubit]:
            self.write(self.turn[qubit], qubit, self.rows.line[self.last_row[qubit]])
        self.count[qubit] = 0

    @cython.cfunc
    def write(self, turn: Quaternion, qubit: cython.int, line: cython.int) -> cython.void:
        theta: cython.double = tidy(2 * atan2(hypot(turn.x, turn.y), hypot(turn.w, turn.z)))
        half_sum: cython.double = atan2(turn.z, turn.w)
        half_difference: cython.double = atan2(-turn.x, turn.y)
        rest: Quaternion = times(turn, hadamard())
        if hypot(rest.x, hypot(rest.y, rest.z)) < 1e-12:
            self.out.add(H, qubit, -1, -1, 0, line)
        elif theta != 0:
            row: cython.Py_ssize_t = self.out.add(U, qubit, -1, -1, theta, line)
            self.out.angles[row, 1] = tidy(half_sum + half_difference)
            self.out.angles[row, 2] = tidy(half_sum - half_difference)
        elif tidy(2 * half_sum) != 0:
            self.out.add(RZ, qubit, -1, -1, tidy(2 * half_sum), line)
