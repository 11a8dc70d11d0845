"""Gathers a run's rows into nodes.

With `fuse`, CNOTs and diagonal gates join a neighbouring LINEAR node that has all their wires. A node grows to three
wires only from a row that has three. A tagged row joins nothing.
"""

import cython
import numpy as np
from cython.cimports.libc.math import M_PI_2
from cython.cimports.libc.string import memset
from cython.cimports.qir.core.kernels.arrays import ConstInts, Doubles, Ints
from cython.cimports.qir.core.kernels.gates import CAN, CX, CZ, RX_SYM, RZ, RZ_SYM, RZZ, WITH, is_rotation
from cython.cimports.qir.core.kernels.geometry import Direction, Quaternion
from cython.cimports.qir.core.kernels.linear import row_of, with_cnot
from cython.cimports.qir.core.kernels.quaternions import (
    about,
    along,
    angle_of,
    line_to_blame,
    quaternion_of,
    tidy,
    times,
    turned,
)
from cython.cimports.qir.core.kernels.rows import Columns
from cython.cimports.qir.passes.mapping.kernels.blocks import append, classify
from cython.cimports.qir.passes.mapping.kernels.frames import carry_of
from cython.cimports.qir.passes.mapping.kernels.nodes import Nodes
from cython.cimports.qir.passes.mapping.kernels.records import (
    CANONICAL,
    FENCE,
    LINEAR,
    SCRAMBLE,
    SINGLE,
    Kind,
    Node,
    operand_of,
)

from qir.core.gates import ROTATIONS, SYMBOLIC, Gate
from qir.core.gates.axes import AXES
from qir.core.kernels import linear
from qir.core.table import GateTable

IDENTITY = cython.declare(cython.int, linear.IDENTITY)
Z = cython.declare(cython.int, 2)


def gather(table: GateTable, wires: int, fuse: bool) -> Nodes:
    """The table holds one-qubit operations, CX, CZ, RZZ, PHASES and CAN."""
    gatherer: _Gatherer = _Gatherer(table, wires, fuse)
    rows: Columns = gatherer.rows
    first: cython.int = 0
    row: cython.int
    for row in range(rows.count):
        gate: cython.int = rows.gate[row]
        if gate == WITH:
            continue
        if is_rotation(gate) or gate in (RX_SYM, RZ_SYM):
            gatherer.one_qubit(row)
        elif rows.qubits[row, 1] >= 0:
            gatherer.coupling(row)
        else:
            gatherer.other(first, row)
        first = row + 1
    return gatherer.finish()


@cython.final
@cython.cclass
class _Gatherer:
    nodes: Nodes
    rows: Columns
    axis: ConstInts  # by gate
    fuse: cython.bint
    last: Ints  # by wire: its latest node, while no other gate has followed; else -1
    phase: Doubles  # by wire: a Z rotation that follows `trailing`, and waits for a node to join
    phase_line: Ints

    def __init__(self, table: GateTable, wires: int, fuse: bool) -> None:
        turns = int(table.is_any(ROTATIONS | SYMBOLIC).sum())
        self.nodes = Nodes(table, wires, len(table) - turns + 2 * int((table.gate == Gate.WITH).sum()))
        self.rows = self.nodes.rows
        self.axis = AXES[:, 0].copy()
        self.fuse = fuse
        self.last = np.full(wires, -1, np.int32)
        self.phase = np.zeros(wires)
        self.phase_line = np.zeros(wires, np.int32)

    @cython.cfunc
    def one_qubit(self, row: cython.int) -> cython.void:
        wire: cython.int = self.rows.qubits[row, 0]
        gate: cython.int = self.rows.gate[row]
        if self.rows.tag[row] or not (self.fuse and is_rotation(gate) and self.axis[gate] == Z):
            self.release_phase(wire)
            self.lead_in(wire, self.nodes.lead_ins.copy(self.rows, row))
        elif self.last[wire] >= 0:
            node: cython.pointer[Node] = self.nodes.at + self.last[wire]
            node.angle[row_of(node.matrix, operand_of(node, wire))] += angle_of(self.rows, row)
            node.line = line_to_blame(node.line, angle_of(self.rows, row), self.rows.line[row])
        else:
            self.phase[wire] += angle_of(self.rows, row)
            self.phase_line[wire] = self.rows.line[row]

    @cython.cfunc
    def coupling(self, row: cython.int) -> cython.void:
        gate: cython.int = self.rows.gate[row]
        node: cython.pointer[Node] = self.blank(CANONICAL if gate == CAN else LINEAR, row)
        operand: cython.int
        node.width = 3 if self.rows.qubits[row, 2] >= 0 else 2
        for operand in range(node.width):
            node.wire[operand] = self.rows.qubits[row, operand]
        if gate == CX:
            node.matrix = with_cnot(IDENTITY, 0, 1)
        elif gate == CZ:
            node.angle[1], node.angle[2], node.angle[3] = M_PI_2, M_PI_2, -M_PI_2
        elif gate == RZZ:
            node.angle[3] = self.rows.angles[row, 0]
        else:
            for operand in range(4):
                node.angle[operand if gate == CAN else 3 if operand == 0 else operand + 4] = self.rows.angles[
                    row, operand
                ]
        node.fixed = self.rows.tag[row] != 0
        if gate == CAN or node.fixed or not self.fuse:
            self.close(node)
            return
        for operand in range(node.width):
            node.angle[1 << operand] += self.phase[node.wire[operand]]
            node.line = line_to_blame(node.line, self.phase[node.wire[operand]], self.phase_line[node.wire[operand]])
            self.phase[node.wire[operand]] = 0
        if self.ends_with(self.last[node.wire[0]], node):
            append(self.nodes.at + self.last[node.wire[0]], node)
            return
        self.close(node)
        for operand in range(node.width):
            self.last[node.wire[operand]] = self.nodes.count - 1

    @cython.cfunc
    def other(self, first: cython.int, head: cython.int) -> cython.void:
        node: cython.pointer[Node]
        row: cython.int
        for row in range(first, head + 1):
            node = self.blank(SINGLE, row)
            node.width, node.wire[0] = 1, self.rows.qubits[row, 0]
            node.first_row += first < head
            self.close(node)
        if first < head:
            node = self.blank(FENCE, head)
            node.first_row = first
            self.close(node)

    @cython.cfunc
    def blank(self, kind: Kind, row: cython.int) -> cython.pointer[Node]:
        node: cython.pointer[Node] = self.nodes.at + self.nodes.count
        memset(node, 0, cython.sizeof(Node))
        node.kind, node.matrix, node.line = kind, IDENTITY, self.rows.line[row]
        node.first_row = node.last_row = row
        return node

    @cython.cfunc
    def ends_with(self, index: cython.int, node: cython.pointer[Node]) -> cython.bint:
        """Whether node `index` is the last thing on all the wires of `node`."""
        operand: cython.int
        for operand in range(node.width):
            if index < 0 or self.last[node.wire[operand]] != index:
                return False
        return True

    @cython.cfunc
    def close(self, node: cython.pointer[Node]) -> cython.void:
        """Adds the blank node to the list, with its lead-ins."""
        operand: cython.int
        for operand in range(node.width):
            wire: cython.int = node.wire[operand]
            self.release_phase(wire)
            node.lead_in[operand], self.nodes.trailing[wire] = self.nodes.trailing[wire], -1
        if node.width == 3:
            for operand in range(3):
                self.swallow(node, operand)
        for operand in range(node.width):
            self.last[node.wire[operand]] = -1
        self.nodes.count += 1

    @cython.cfunc
    def swallow(self, node: cython.pointer[Node], operand: cython.int) -> cython.void:
        """Takes in the two-wire node just before an operand, if that lies within this one. It is left with no wires."""
        if self.last[node.wire[operand]] < 0:
            return
        earlier: cython.pointer[Node] = self.nodes.at + self.last[node.wire[operand]]
        if earlier.width != 2 or operand_of(node, earlier.wire[0]) < 0 or operand_of(node, earlier.wire[1]) < 0:
            return
        if not self.ends_with(self.last[node.wire[operand]], earlier):
            return
        later: Node = node[0]
        memset(node.angle, 0, cython.sizeof(node.angle))
        node.matrix = IDENTITY
        append(node, earlier)
        append(node, cython.address(later))
        for operand in range(2):
            node.lead_in[operand_of(node, earlier.wire[operand])] = earlier.lead_in[operand]
        earlier.width = 0

    @cython.cfunc
    def release_phase(self, wire: cython.int) -> cython.void:
        if tidy(self.phase[wire]) != 0:
            self.lead_in(wire, self.nodes.lead_ins.add(RZ, wire, -1, -1, tidy(self.phase[wire]), self.phase_line[wire]))
        self.phase[wire] = 0

    @cython.cfunc
    def lead_in(self, wire: cython.int, row: cython.int) -> cython.void:
        self.nodes.earlier[row], self.nodes.trailing[wire] = self.nodes.trailing[wire], row
        self.last[wire] = -1

    @cython.cfunc
    def finish(self) -> Nodes:
        nodes: Nodes = self.nodes
        index: cython.int
        operand: cython.int
        kept: cython.int = 0
        for index in range(nodes.wires):
            self.release_phase(index)
        lead_ins: Columns = Columns(nodes.lead_ins.table())
        for index in range(nodes.count):
            node: cython.pointer[Node] = nodes.at + index
            if node.kind == LINEAR and node.width == 0:
                continue
            if node.kind == LINEAR:
                classify(node)
            for operand in range(node.width):
                self.summarise(node, operand, lead_ins)
            nodes.at[kept] = node[0]
            kept += 1
        nodes.count = kept
        nodes.link()
        return nodes

    @cython.cfunc
    def summarise(self, node: cython.pointer[Node], operand: cython.int, lead_ins: Columns) -> cython.void:
        """Sets the operand's `carry`, `signs` and `passes`."""
        turn: Quaternion = about(Z, 0)
        known: cython.bint = True
        tagged: cython.bint = False
        row: cython.int = node.lead_in[operand]
        node.passes[operand] = 7
        while row >= 0:
            gate: cython.int = lead_ins.gate[row]
            node.passes[operand] &= 1 << self.axis[gate]
            known &= is_rotation(gate)
            tagged |= lead_ins.tag[row] != 0
            # A parameter stands in as an angle of no special kind.
            turn = times(turn, quaternion_of(lead_ins, row) if is_rotation(gate) else about(self.axis[gate], 1))
            row = self.nodes.earlier[row]
        node.carry[operand] = carry_of(turn) if known or node.passes[operand] else SCRAMBLE
        if tagged:
            node.passes[operand] = 0
        if tagged or not known:
            node.signs[operand] = 7
            return
        axis: cython.int
        for axis in range(3):
            image: Direction = turned(turn, along(axis))
            node.signs[operand] |= (image.x + image.y + image.z < 0) << axis
