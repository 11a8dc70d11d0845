"""A kernel's two views of a gate table: the columns that it reads, and the rows that it writes."""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.gates import is_prefix

from qir.core.table import ANGLE_COLUMNS, QUBIT_COLUMNS, GateTable


class Columns:
    """A table's columns as C arrays."""

    def __init__(self, table: GateTable) -> None:
        self.count = len(table)
        self.gate = table.gate
        self.qubits = table.qubits
        self.angles = table.angles
        self.arg = table.arg
        self.line = table.line
        self.tag = table.tag

    def is_plain(self, row: cython.Py_ssize_t) -> cython.bint:
        """Whether a row is a whole operation without a tag. Only such a row may be optimised."""
        return self.tag[row] == 0 and not is_prefix(self.gate[row]) and not (row > 0 and is_prefix(self.gate[row - 1]))


class Rows:
    """A table that grows. Its first `count` rows are in use, and a kernel may change them in place."""

    def __init__(self, capacity: int = 0) -> None:
        self.count = 0
        self.gate = np.empty(capacity + 16, np.uint8)
        self.qubits = np.empty((capacity + 16, QUBIT_COLUMNS), np.int32)
        self.angles = np.empty((capacity + 16, ANGLE_COLUMNS), np.float64)
        self.arg = np.empty(capacity + 16, np.int32)
        self.line = np.empty(capacity + 16, np.int32)
        self.tag = np.zeros(capacity + 16, np.int32)

    def add(
        self, gate: cython.int, a: cython.int, b: cython.int, c: cython.int, angle: cython.double, line: cython.int
    ) -> cython.Py_ssize_t:
        """Appends a row, with -1 for the qubits that it lacks, and returns its index."""
        row: cython.Py_ssize_t = self.count
        column: cython.int
        if row == self.gate.shape[0]:
            self._resize(row + row // 2)
        self.gate[row] = gate
        self.qubits[row, 0] = a
        self.qubits[row, 1] = b
        self.qubits[row, 2] = c
        self.angles[row, 0] = angle
        for column in range(1, self.angles.shape[1]):
            self.angles[row, column] = 0
        self.arg[row] = 0
        self.line[row] = line
        if self.tag[row]:  # A column that is never written takes no memory.
            self.tag[row] = 0
        self.count += 1
        return row

    def copy(self, table: Columns, row: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """Appends a row of another table, and returns its index here."""
        column: cython.int
        new: cython.Py_ssize_t = self.add(
            table.gate[row], table.qubits[row, 0], table.qubits[row, 1], table.qubits[row, 2], 0, table.line[row]
        )
        for column in range(self.angles.shape[1]):
            self.angles[new, column] = table.angles[row, column]
        self.arg[new] = table.arg[row]
        if table.tag[row]:
            self.tag[new] = table.tag[row]
        return new

    def table(self) -> GateTable:
        """The rows so far. They must not be changed afterwards."""
        columns: list[Any] = [self.gate, self.qubits, self.angles, self.arg, self.line, self.tag]
        columns.insert(4, np.zeros(self.count, np.int64))
        return GateTable(*[np.asarray(column)[: self.count] for column in columns])

    def _resize(self, capacity: cython.Py_ssize_t) -> cython.void:
        self.gate = _grown(self.gate, capacity)
        self.qubits = _grown(self.qubits, capacity)
        self.angles = _grown(self.angles, capacity)
        self.arg = _grown(self.arg, capacity)
        self.line = _grown(self.line, capacity)
        self.tag = _grown(self.tag, capacity)


def _grown(column: Any, capacity: int) -> Any:
    old = np.asarray(column)
    new = np.zeros((capacity, *old.shape[1:]), old.dtype)
    new[: len(old)] = old
    return new
