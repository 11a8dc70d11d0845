"""Writes out the steps of a solution as gates on physical qubits."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import M_PI_2
from cython.cimports.qir.core.kernels.arrays import ConstIntRows, ConstInts, Ints
from cython.cimports.qir.core.kernels.gates import BRIDGE, CX, CZ, RZ, H
from cython.cimports.qir.core.kernels.gates import MOVE as MOVE_GATE
from cython.cimports.qir.core.kernels.gates import SWAP as SWAP_GATE
from cython.cimports.qir.core.kernels.linear import row_of, with_cnot
from cython.cimports.qir.core.kernels.quaternions import tidy
from cython.cimports.qir.core.kernels.rows import Columns, Rows
from cython.cimports.qir.passes.mapping.kernels.canonical import write_canonical
from cython.cimports.qir.passes.mapping.kernels.nodes import Nodes
from cython.cimports.qir.passes.mapping.kernels.records import (
    AS_CZ,
    CANONICAL,
    LINEAR,
    MIRRORED,
    MOVE,
    SWAP,
    Node,
    Step,
    Word,
    operand_of,
)
from cython.cimports.qir.passes.mapping.kernels.words import Words, order_matrix

from qir.core.table import GateTable

CNOT = cython.declare(cython.int, 0b100_011_001)


def write(
    nodes: Nodes, words: Words, steps: ConstIntRows, places: ConstInts, qubits: int
) -> tuple[GateTable, int, Any]:
    """The routed run, how many of its nodes absorbed a SWAP, and `Routed.arrivals`."""
    writer: _Writer = _Writer(nodes, words, places, qubits)
    index: cython.int
    for index in range(steps.shape[0]):
        writer.step(cython.cast(cython.pointer[Step], cython.address(steps[index, 0])))
    for index in range(nodes.wires):
        writer.lead_in(nodes.trailing[index], index)
    return writer.out.table(), writer.absorbed, np.array(writer.arrivals, np.int32).reshape(-1, 3)


@cython.final
@cython.cclass
class _Writer:
    nodes: Nodes
    words: Words
    lead_ins: Columns
    out: Rows
    place: Ints  # by wire
    group: Ints  # by wire
    wire: Ints  # by qubit
    stack: Ints
    absorbed: cython.int
    arrivals: list[int]

    def __init__(self, nodes: Nodes, words: Words, places: ConstInts, qubits: int) -> None:
        self.nodes = nodes
        self.words = words
        self.lead_ins = Columns(nodes.lead_ins.table())
        self.out = Rows(2 * nodes.rows.count)
        self.place = np.array(places)
        self.group = np.full(nodes.wires, -1, np.int32)
        wire = np.full(qubits, -1, np.int32)
        wire[np.asarray(places)] = np.arange(nodes.wires)
        self.wire = wire
        self.stack = np.empty(self.lead_ins.count + 1, np.int32)
        self.absorbed = 0
        self.arrivals = []

    @cython.cfunc
    def step(self, step: cython.pointer[Step]) -> cython.void:
        if step.action in (SWAP, MOVE):
            self.out.add(SWAP_GATE if step.action == SWAP else MOVE_GATE, step.place[0], step.place[1], -1, 0, 0)
            self.reorder(step, 1)
            return
        node: cython.pointer[Node] = self.nodes.at + step.node
        i: cython.int
        for i in range(node.width):
            if self.group[node.wire[i]] != node.group[i]:
                self.group[node.wire[i]] = node.group[i]
                leader: cython.pointer[Node] = self.nodes.at + node.group[i]
                self.lead_in(leader.lead_in[operand_of(leader, node.wire[i])], node.wire[i])
        if node.fixed:
            fixed: cython.Py_ssize_t = self.out.copy(self.nodes.rows, node.first_row)
            self.out.qubits[fixed, 0], self.out.qubits[fixed, 1] = self.place[node.wire[0]], self.place[node.wire[1]]
        elif node.kind == LINEAR:
            self.linear(node, step, self.words.pool + step.action)
        elif node.kind == CANONICAL:
            shift: cython.double = M_PI_2 * (step.action == MIRRORED)
            write_canonical(self.out, step.place[0], step.place[1], node.angle, shift, node.line)
            self.reorder(step, step.action == MIRRORED)
            self.absorbed += step.action == MIRRORED
        else:
            for i in range(node.first_row, node.last_row + 1):
                row: cython.Py_ssize_t = self.out.copy(self.nodes.rows, i)
                self.out.qubits[row, 0] = self.place[self.nodes.rows.qubits[i, 0]]

    @cython.cfunc
    def linear(self, node: cython.pointer[Node], step: cython.pointer[Step], word: cython.pointer[Word]) -> cython.void:
        due: Node = node[0]
        i: cython.int
        for i in range(node.width):
            self.phase(cython.address(due), 1 << i, self.place[node.wire[i]])
        plain: cython.bint = node.width == 2 and node.matrix == CNOT and due.angle[3] == 0 and word.order == 0
        if plain and node.hadamards and step.place[2] < 0:
            self.out.add(CZ, step.place[0], step.place[1], -1, 0, node.line)
            return
        self.hadamards(node)
        if plain and step.place[2] >= 0:
            self.out.add(BRIDGE, step.place[0], step.place[1], step.place[2], 0, node.line)
        else:
            self.word(cython.address(due), step, word)
        self.hadamards(node)

    @cython.cfunc
    def word(self, due: cython.pointer[Node], step: cython.pointer[Step], word: cython.pointer[Word]) -> cython.void:
        held: cython.int = 0  # by position, as a matrix
        i: cython.int
        for i in range(3):
            operand: cython.int = operand_of(due, self.wire[step.place[i]]) if step.place[i] >= 0 else -1
            held |= (4 if operand < 0 else 1 << operand) << 3 * i
        for i in range(word.length):
            a: cython.int = step.place[word.control[i]]
            b: cython.int = step.place[word.target[i]]
            parity: cython.int = row_of(held, word.control[i]) ^ row_of(held, word.target[i])
            if word.effect[i] == AS_CZ:
                # A quarter turn of a⊕b is a CZ and the same turn of a and of b.
                self.out.add(CZ, a, b, -1, 0, due.line)
                self.out.add(RZ, a, -1, -1, due.angle[parity], due.line)
            else:
                self.out.add(CX, a, b, -1, 0, due.line)
                held = with_cnot(held, word.control[i], word.target[i])
            self.phase(due, parity, b)
        self.reorder(step, word.order)
        self.absorbed += word.order != 0

    @cython.cfunc
    def phase(self, due: cython.pointer[Node], parity: cython.int, qubit: cython.int) -> cython.void:
        if tidy(due.angle[parity]) != 0:
            self.out.add(RZ, qubit, -1, -1, tidy(due.angle[parity]), due.line)
        due.angle[parity] = 0

    @cython.cfunc
    def hadamards(self, node: cython.pointer[Node]) -> cython.void:
        if node.hadamards:
            self.out.add(H, self.place[node.wire[node.hadamards >> 1]], -1, -1, 0, node.line)

    @cython.cfunc
    def reorder(self, step: cython.pointer[Step], order: cython.int) -> cython.void:
        before: Step = step[0]
        count: cython.int = 3 if step.place[2] >= 0 else 2
        i: cython.int
        for i in range(count):
            before.place[i] = self.wire[step.place[i]]
        for i in range(count):
            origin: cython.int = row_of(order_matrix(order), i) >> 1
            wire: cython.int = before.place[origin]
            if origin != i and step.action not in (SWAP, MOVE):
                self.arrivals.extend((self.out.count - 1, step.place[i], step.place[origin]))
            self.wire[step.place[i]] = wire
            if wire >= 0:
                self.place[wire] = step.place[i]

    @cython.cfunc
    def lead_in(self, row: cython.int, wire: cython.int) -> cython.void:
        count: cython.int = 0
        while row >= 0:
            self.stack[count], row = row, self.nodes.earlier[row]
            count += 1
        while count:
            count -= 1
            new: cython.Py_ssize_t = self.out.copy(self.lead_ins, self.stack[count])
            self.out.qubits[new, 0] = self.place[wire]
