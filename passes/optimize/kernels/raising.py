"""Finds blocks of CNOTs and diagonal gates on up to three wires, and rewrites each as phases and then a linear map.

A block grows from a CNOT along its wires, whatever lies between on other wires. It ends when its CNOTs have undone
each other, or else where the fewest of them are left over. It must end with gates that depend, on every wire, on the
gate that brought in its third wire. Then no path leaves the block and comes back, and it can stand in that gate's row.
"""

import cython
import numpy as np
from cython.cimports.libc.string import memset
from cython.cimports.qir.core.kernels.arrays import Bytes, IntRows, Ints
from cython.cimports.qir.core.kernels.gates import CX, RZ, X, is_diagonal
from cython.cimports.qir.core.kernels.linear import cnot_count, combined, last_cnot, row_of, with_cnot
from cython.cimports.qir.core.kernels.quaternions import line_to_blame, tidy
from cython.cimports.qir.core.kernels.rows import Columns, Rows
from cython.cimports.qir.passes.optimize.kernels.diagonals import read_phases, write_phases
from cython.cimports.qir.passes.optimize.kernels.records import Block, Phases

from qir.core.kernels import linear
from qir.core.table import GateTable

IDENTITY = cython.declare(cython.int, linear.IDENTITY)
LONGEST = cython.declare(cython.int, 64)


def raised(table: GateTable) -> GateTable:
    finder: _Finder = _Finder(table)
    rows: Columns = finder.rows
    blocks: Rows = Rows()
    stands_at: Ints = np.empty(2 * len(table) + 16, np.int32)
    row: cython.int
    for row in range(rows.count):
        if rows.gate[row] != CX or not finder.is_open[row]:
            continue
        block: Block = finder.grow(row, LONGEST, False)
        # A CNOT that merely leads into a block is better left outside it.
        if block.gain < 2 or (
            block.matrix != IDENTITY and finder.grow(block.second, LONGEST, False).gain >= block.gain
        ):
            continue
        block = finder.grow(row, block.length, True)
        first: cython.Py_ssize_t = blocks.count
        _write(blocks, cython.address(block), block.line)
        if blocks.count > stands_at.shape[0]:
            stands_at = np.tile(stands_at, 2)
        stands_at[first : blocks.count] = block.anchor
    kept = np.flatnonzero(np.asarray(finder.taken)[: rows.count] == 0)
    order = np.argsort(np.concatenate([kept, np.asarray(stands_at)[: blocks.count]]), kind="stable")
    return GateTable.concatenate([table.take(kept), blocks.table()]).take(order)


@cython.final
@cython.cclass
class _Finder:
    rows: Columns
    following: IntRows  # by row and operand: the next row on that wire
    is_open: Bytes  # whether a row could join a block
    taken: Bytes

    def __init__(self, table: GateTable) -> None:
        self.rows = Columns(table)
        self.following = np.empty((len(table) + 1, 3), np.int32)
        self.is_open = np.zeros(len(table) + 1, np.uint8)
        self.taken = np.zeros(len(table) + 1, np.uint8)
        first: Ints = np.full(int(table.qubits.max(initial=0)) + 1, len(table), np.int32)
        row: cython.int
        i: cython.int
        for row in range(self.rows.count - 1, -1, -1):
            gate: cython.int = self.rows.gate[row]
            self.is_open[row] = (gate in (X, CX) or is_diagonal(gate)) and self.rows.is_plain(row)
            for i in range(3):
                if self.rows.qubits[row, i] >= 0:
                    self.following[row, i], first[self.rows.qubits[row, i]] = first[self.rows.qubits[row, i]], row

    @cython.cfunc
    def grow(self, seed: cython.int, length: cython.int, take: cython.bint) -> Block:
        """The best block of at most `length` rows. Its gain is the number of CNOTs that its phases account for."""
        block = cython.declare(Block)
        memset(cython.address(block), 0, cython.sizeof(Block))
        block.matrix, block.anchor, block.second = IDENTITY, seed, seed
        block.line = self.rows.line[seed]
        best: Block = block
        cnots: cython.int = 0
        row: cython.int = seed
        while row >= 0 and block.length < length:
            self.join(cython.address(block), row)
            if take:
                self.is_open[row], self.taken[row] = False, True
            if self.rows.gate[row] == CX:
                cnots += 1
                block.second = row if cnots == 2 else block.second
            block.gain = cnots - cnot_count(block.matrix)
            if (
                block.gain > best.gain
                and (block.width == 2 or block.reached == 7)
                and _adds_no_pair(cython.address(block))
            ):
                best = block
                if block.matrix == IDENTITY:
                    break
            row = self.next_row(cython.address(block))
        return best

    @cython.cfunc
    def next_row(self, block: cython.pointer[Block]) -> cython.int:
        """A row that is next on all its wires in the block and widens it least, or -1."""
        best: cython.int = -1
        best_width: cython.int = 3
        i: cython.int
        j: cython.int
        for i in range(block.width):
            row: cython.int = block.next[i]
            fits: cython.bint = self.is_open[row]
            width: cython.int = block.width
            for j in range(3 if fits else 0):
                operand: cython.int = _operand(block, self.rows.qubits[row, j])
                width += self.rows.qubits[row, j] >= 0 and operand < 0
                fits &= operand < 0 or block.next[operand] == row
            if fits and (width < best_width or (width == best_width and (best < 0 or row < best))):
                best, best_width = row, width
        return best

    @cython.cfunc
    def join(self, block: cython.pointer[Block], row: cython.int) -> cython.void:
        operands: cython.int = 0  # the row's, as a matrix over the block's
        involved: cython.int = 0
        i: cython.int
        for i in range(3):
            wire: cython.int = self.rows.qubits[row, i]
            if wire >= 0 and _operand(block, wire) < 0:
                block.wire[block.width] = wire
                block.width += 1
                if block.width == 3:
                    block.anchor, block.reached = row, 4
            if wire >= 0:
                block.next[_operand(block, wire)] = self.following[row, i]
                operands |= 1 << _operand(block, wire) << 3 * i
                involved |= 1 << _operand(block, wire)
        block.reached |= involved if block.reached & involved else 0
        block.pairs |= 1 << involved
        block.length += 1
        a: cython.int = row_of(operands, 0) >> 1
        if self.rows.gate[row] == X:
            block.flips ^= 1 << a
        elif self.rows.gate[row] == CX:
            block.matrix = with_cnot(block.matrix, a, row_of(operands, 1) >> 1)
            block.flips ^= row_of(operands, 1) * (block.flips >> a & 1)
        else:
            phases: Phases = read_phases(self.rows, row)
            for i in range(1, 8):
                block.line = line_to_blame(block.line, phases.angle[i], self.rows.line[row])
                wires: cython.int = combined(operands, i)
                flipped: cython.bint = 0x96 >> (wires & block.flips) & 1
                block.phases.angle[combined(block.matrix, wires)] += -phases.angle[i] if flipped else phases.angle[i]


@cython.cfunc
def _operand(block: cython.pointer[Block], wire: cython.int) -> cython.int:
    i: cython.int
    for i in range(block.width):
        if block.wire[i] == wire:
            return i
    return -1


@cython.cfunc
def _adds_no_pair(block: cython.pointer[Block]) -> cython.bint:
    """Whether the CNOTs left over join only wires that the block's gates joined. Others might not fit the chip."""
    matrix: cython.int = block.matrix
    while matrix != IDENTITY:
        code: cython.int = last_cnot(matrix)
        if not (block.pairs >> (1 << code // 3 | 1 << code % 3) & 1 or block.pairs >> 0b111):
            return False
        matrix = with_cnot(matrix, code // 3, code % 3)
    return True


@cython.cfunc
def _write(out: Rows, block: cython.pointer[Block], line: cython.int) -> cython.void:
    i: cython.int
    for i in range(block.width):
        if tidy(block.phases.angle[1 << i]) != 0:
            out.add(RZ, block.wire[i], -1, -1, tidy(block.phases.angle[1 << i]), line)
    _write_phases(out, block[0], line)
    _write_cnots(out, block, block.matrix, line)
    for i in range(block.width):
        if block.flips >> i & 1:
            out.add(X, block.wire[i], -1, -1, 0, line)


@cython.cfunc
def _write_phases(out: Rows, block: Block, line: cython.int) -> cython.void:
    """If the gates had the wires on a line, its middle becomes the second operand, which is where `place` looks."""
    angle: cython.p_double = block.phases.angle
    if block.width == 3 and not block.pairs >> 0b110 & 1:
        block.wire[0], block.wire[1] = block.wire[1], block.wire[0]
        angle[0b101], angle[0b110] = angle[0b110], angle[0b101]
    write_phases(out, block.wire, block.phases, line)


@cython.cfunc
def _write_cnots(out: Rows, block: cython.pointer[Block], matrix: cython.int, line: cython.int) -> cython.void:
    if matrix != IDENTITY:
        code: cython.int = last_cnot(matrix)
        _write_cnots(out, block, with_cnot(matrix, code // 3, code % 3), line)
        out.add(CX, block.wire[code // 3], block.wire[code % 3], -1, 0, line)
