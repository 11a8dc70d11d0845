"""Shortens the pulses between one operation and the next on each qubit.

Each qubit has a stack of the pulses written since its last other operation. No two neighbours on a stack share an
axis, and with `cliffords` every stretch of Clifford pulses is a shortest word.
"""

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import ConstDoubles, ConstIntRows, ConstInts, Ints
from cython.cimports.qir.core.kernels.gates import ID, RX, RY
from cython.cimports.qir.core.kernels.quaternions import tidy
from cython.cimports.qir.core.kernels.rows import Columns, Rows

from qir.core.gates import Gate
from qir.core.table import GateTable
from qir.passes.qmap.cliffords import LETTERS, clifford_tables


@cython.final
@cython.cclass
class _Stacks:
    rows: Rows
    top: Ints  # by qubit: the row of its latest pulse, or -1
    cliffords: cython.bint
    products: ConstIntRows
    words: ConstIntRows
    letter_gate: ConstInts
    letter_radians: ConstDoubles

    def __init__(self, capacity: int, width: int, cliffords: bool) -> None:
        self.rows = Rows(capacity)
        self.top = np.full(width, -1, np.int32)
        self.cliffords = cliffords
        self.products, self.words = clifford_tables()
        self.letter_gate = np.array([gate for gate, _ in LETTERS], np.int32)
        self.letter_radians = np.array([radians for _, radians in LETTERS])

    @cython.cfunc
    def push(self, qubit: cython.int, gate: cython.int, radians: cython.double, line: cython.int) -> cython.void:
        row: cython.int = self.top[qubit]
        if row >= 0 and self.rows.gate[row] == gate:
            radians = tidy(radians) + self.rows.angles[row, 0]
            # A sum that no fixed pulse makes should be blamed on the gate that brought the odd angle.
            if self.letter(row) < 0 or line == 0:
                line = self.rows.line[row]
            self.pop(qubit)
        radians = tidy(radians)
        if radians == 0:
            return
        # A pulse has no use for its third qubit column, which links the stack until `merge` clears it.
        self.top[qubit] = self.rows.add(gate, qubit, -1, self.top[qubit], radians, line)
        if self.cliffords:
            self.shorten(qubit, line)

    @cython.cfunc
    def pop(self, qubit: cython.int) -> cython.void:
        self.rows.gate[self.top[qubit]] = ID
        self.top[qubit] = self.rows.qubits[self.top[qubit], 2]

    @cython.cfunc
    def letter(self, row: cython.int) -> cython.int:
        letter: cython.int
        for letter in range(self.letter_gate.shape[0]):
            same_axis: cython.bint = self.rows.gate[row] == self.letter_gate[letter]
            if same_axis and self.rows.angles[row, 0] == self.letter_radians[letter]:
                return letter
        return -1

    @cython.cfunc
    def element(self, row: cython.int, length: cython.int) -> cython.int:
        """The product of the `length` Clifford pulses that end at `row`."""
        if length == 0:
            return 0
        return self.products[self.element(self.rows.qubits[row, 2], length - 1), self.letter(row)]

    @cython.cfunc
    def shorten(self, qubit: cython.int, line: cython.int) -> cython.void:
        """Replaces the Clifford pulses on top of the stack, if their product has a shorter word."""
        length: cython.int = 0
        index: cython.int = 0
        row: cython.int = self.top[qubit]
        while row >= 0 and self.letter(row) >= 0:
            length += 1
            row = self.rows.qubits[row, 2]
        element: cython.int = self.element(self.top[qubit], length)
        while self.words[element, index] >= 0:
            index += 1
        if index >= length:
            return
        while self.top[qubit] != row:
            self.pop(qubit)
        index = 0
        while self.words[element, index] >= 0:
            letter: cython.int = self.words[element, index]
            self.push(qubit, self.letter_gate[letter], self.letter_radians[letter], line)
            index += 1


def merge(table: GateTable, width: int, cliffords: bool) -> GateTable:
    """The table without identities, and with neighbouring pulses about one axis added up. Tagged rows stay."""
    source: Columns = Columns(table)
    stacks: _Stacks = _Stacks(len(table), width, cliffords)
    row: cython.Py_ssize_t
    column: cython.int
    for row in range(source.count):
        if source.gate[row] in (RX, RY) and not source.tag[row]:
            stacks.push(source.qubits[row, 0], source.gate[row], source.angles[row, 0], source.line[row])
        elif source.gate[row] != ID or source.tag[row]:
            stacks.rows.copy(source, row)
            for column in range(source.qubits.shape[1]):
                if source.qubits[row, column] >= 0:
                    stacks.top[source.qubits[row, column]] = -1
    for row in range(stacks.rows.count):
        if stacks.rows.qubits[row, 1] < 0:
            stacks.rows.qubits[row, 2] = -1
    merged: GateTable = stacks.rows.table()
    return merged.take((merged.gate != Gate.ID) | (merged.tag > 0))
