"""A run as the search sees it: a list of nodes, with the one-qubit gates in lists of their own."""

import cython
import numpy as np
from cython.cimports.qir.core.kernels.rows import Columns, Rows
from cython.cimports.qir.passes.mapping.kernels.records import Node, operand_of

from qir.core.table import GateTable


class Nodes:
    """`lead_ins` holds the one-qubit gates, and `earlier` chains each to the one before it in its list.

    By wire, `trailing` is the list of gates after its last node, and `first` is its first node. -1 ends a list, and
    `count` stands for no node.
    """

    def __init__(self, table: GateTable, wires: int, capacity: int) -> None:
        self.count = 0
        self.wires = wires
        self.memory = bytearray((capacity + 1) * cython.sizeof(Node))
        self.at = cython.cast(cython.pointer[Node], cython.cast(cython.p_char, self.memory))
        self.rows = Columns(table)
        self.lead_ins = Rows(len(table) // 2)
        self.earlier = np.empty(2 * len(table) + 1, np.int32)
        self.trailing = np.full(wires, -1, np.int32)
        self.first = np.empty(wires, np.int32)

    def link(self) -> cython.void:
        """Sets `first`, and each node's `next` and `previous`."""
        index: cython.int
        operand: cython.int
        self.first[:] = self.count
        for index in range(self.count - 1, -1, -1):
            node: cython.pointer[Node] = self.at + index
            for operand in range(node.width):
                wire: cython.int = node.wire[operand]
                node.next[operand], node.previous[operand] = self.first[wire], self.count
                if self.first[wire] < self.count:
                    following: cython.pointer[Node] = self.at + self.first[wire]
                    following.previous[operand_of(following, wire)] = index
                self.first[wire] = index
