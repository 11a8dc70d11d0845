"""Finds the edges of the dependency graph.

Each qubit's operations fall into consecutive groups that share an axis. An operation depends on the whole group
before its own. A tagged row is a group by itself.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import IntRows, Ints
from cython.cimports.qir.core.kernels.gates import MEASURE, is_prefix
from cython.cimports.qir.core.kernels.rows import Columns

from qir.core.gates.axes import AXES, Axis
from qir.core.table import GateTable

NO_AXIS = cython.declare(cython.int, Axis.NONE)


@cython.final
@cython.cclass
class _Graph:
    axis: Ints  # by qubit, that of its open group
    open: IntRows  # by qubit: the number of rows in the group, then the rows
    closed: IntRows  # the same for the group before
    linked_to: Ints  # by row, the last row that it got an edge to
    edges: IntRows
    count: cython.Py_ssize_t

    def __init__(self, rows: int, qubits: int, group_size: int) -> None:
        self.axis = np.full(qubits, NO_AXIS, np.int32)
        self.open = np.zeros((qubits, group_size + 1), np.int32)
        self.closed = np.zeros((qubits, group_size + 1), np.int32)
        self.linked_to = np.full(rows, -1, np.int32)
        self.edges = np.empty((2 * rows + 1, 2), np.int32)
        self.count = 0

    @cython.cfunc
    def link(self, before: cython.int, after: cython.int) -> cython.void:
        if self.linked_to[before] == after:
            return
        if self.count == self.edges.shape[0]:
            self.edges = np.tile(self.edges, (2, 1))
        self.linked_to[before] = after
        self.edges[self.count, 0] = before
        self.edges[self.count, 1] = after
        self.count += 1

    @cython.cfunc
    def use(self, row: cython.int, qubit: cython.int, axis: cython.int) -> cython.void:
        i: cython.int
        if axis == NO_AXIS or axis != self.axis[qubit] or self.open[qubit, 0] == self.open.shape[1] - 1:
            for i in range(self.open[qubit, 0] + 1):
                self.closed[qubit, i] = self.open[qubit, i]
            self.open[qubit, 0] = 0
            self.axis[qubit] = axis
        self.open[qubit, 0] += 1
        self.open[qubit, self.open[qubit, 0]] = row
        for i in range(self.closed[qubit, 0]):
            self.link(self.closed[qubit, i + 1], row)


def dependency_edges(table: GateTable, group_size: int) -> tuple[Any, Any]:
    """The rows before and the rows after, as two arrays."""
    rows: Columns = Columns(table)
    axes: IntRows = AXES
    graph: _Graph = _Graph(len(table), int(table.qubits.max(initial=0)) + 1, group_size)
    writer: Ints = np.full(int(table.arg[table.gate == MEASURE].max(initial=0)) + 1, -1, np.int32)
    first: cython.int = 0
    head: cython.int
    row: cython.int
    operand: cython.int
    for head in range(rows.count):
        if is_prefix(rows.gate[head]):
            continue
        for row in range(first, head + 1):
            for operand in range(rows.qubits.shape[1]):
                if rows.qubits[row, operand] >= 0:
                    graph.use(
                        head, rows.qubits[row, operand], NO_AXIS if rows.tag[row] else axes[rows.gate[row], operand]
                    )
        if rows.gate[head] == MEASURE:
            if writer[rows.arg[head]] >= 0:
                graph.link(writer[rows.arg[head]], head)
            writer[rows.arg[head]] = head
        first = head + 1
    edges = np.asarray(graph.edges)[: graph.count]
    return edges[:, 0], edges[:, 1]
