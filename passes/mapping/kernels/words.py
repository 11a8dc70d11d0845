"""The shortest words of CNOTs that visit some parities and end in a given linear map, on two or three qubits.

The wires may end in any order, which gives SWAPs for free. Written in terms of the outputs, every such problem has
the same goal, the identity with nothing left to visit. So one breadth-first search from that goal, over GL(3, 2) ×
the sets of parities, gives the distance of them all.
"""

import cython
import numpy as np
from cython.cimports.libc.stdlib import abort, free, malloc, realloc
from cython.cimports.libc.string import memcmp, memset
from cython.cimports.qir.core.kernels.linear import combined, inverted, mapped_set, product, row_of, with_cnot
from cython.cimports.qir.passes.mapping.kernels.frames import frames
from cython.cimports.qir.passes.mapping.kernels.records import (
    ANY,
    AS_CZ,
    CNOT_BLOCK,
    CNOT_SWAP_BLOCK,
    EDGE,
    LINE,
    PHASE,
    PHASED,
    PLAIN,
    TWO_AXES_BLOCK,
    ZZ_BLOCK,
    ZZ_SWAP_BLOCK,
    Frames,
    Node,
    Problem,
    Qubit,
    Shape,
    Span,
    Track,
    Trial,
    Word,
    run_cz,
)

from qir.core.kernels import linear

IDENTITY = cython.declare(cython.int, linear.IDENTITY)
STATES = cython.declare(cython.int, 512 * 128)
"""Matrices of nine bits, times sets of the seven parities."""
FAR = cython.declare(cython.int, 100)
MOST_FOUND = cython.declare(cython.int, 160)
SINGLES = cython.declare(cython.int, 0b10110)
"""The parities of one wire, as a set."""
ORDERS = cython.declare(cython.longlong, 0o421_412_241_214_142_124)
"""The six permutation matrices, in three octal digits each."""
CONTROLS = cython.declare(cython.int, 0x202110)
"""The control of each CNOT, in one hexadecimal digit each, from the right."""


def order_matrix(order: cython.int) -> cython.int:
    """Row p is the operand that is at position p. The first two orders leave position 2 alone."""
    return (ORDERS >> 9 * (5 - order)) & 511


def order_of(first: cython.int, second: cython.int) -> cython.int:
    """The order that has these operands at positions 0 and 1."""
    order: cython.int = 0
    while order_matrix(order) & 63 != (1 << first | 8 << second):
        order += 1
    return order


class Words:
    """Keeps up to `variety` shortest words for each problem and ending."""

    def __init__(self, variety: int) -> None:
        self.variety = variety
        self.distances = np.empty(3 * 8 * STATES, np.uint8)
        self.tabulated = np.zeros(3 * 8, np.uint8)
        self.queue = np.empty(STATES, np.int32)
        self.lists = np.zeros(3 * 8 * STATES, np.int32)
        self.count = self.capacity = 0
        self.pool = cython.NULL
        blank = cython.declare(Word)
        memset(cython.address(blank), 0, cython.sizeof(Word))
        self.current = blank
        self.found = cython.cast(cython.pointer[Word], malloc(MOST_FOUND * cython.sizeof(Word)))

    def __dealloc__(self) -> None:
        free(self.pool)
        free(self.found)

    def shortest(self, node: cython.pointer[Node], shape: Shape, order: cython.int) -> cython.int:
        """The length of the shortest word for a node whose operands lie in the given order."""
        problem: Problem = _placed(node, order)
        shortest: cython.int = FAR
        ending: cython.int
        for ending in range(2 if shape == EDGE else 6):
            shortest = min(shortest, self._length(shape, problem, ending))
        return shortest

    def for_node(self, node: cython.pointer[Node], shape: Shape, order: cython.int) -> Span:
        """Good words in `pool`, sorted by ending. Those that a SWAP after a shorter word would match are left out."""
        problem: Problem = _placed(node, order)
        key: cython.int = (shape * 8 + problem.clifford) * STATES + _index(problem.matrix, problem.parities)
        if self.lists[key]:
            return Span(self.lists[key] >> 8, self.lists[key] & 255)
        first: cython.int = self.count
        shortest: cython.int = self.shortest(node, shape, order)
        ending: cython.int
        for ending in range(2 if shape == EDGE else 6):
            length: cython.int = self._length(shape, problem, ending)
            if ending > 0 and length > shortest + 2:
                continue
            start: cython.int = inverted(product(order_matrix(ending), problem.matrix))
            self.current.length, self.current.order, self.found_count = 0, ending, 0
            self._extend(shape, start, mapped_set(start, problem.parities), combined(start, problem.clifford), length)
            self._keep_best()
        self.lists[key] = first << 8 | (self.count - first)
        return Span(first, self.count - first)

    def _length(self, shape: Shape, problem: Problem, ending: cython.int) -> cython.int:
        start: cython.int = inverted(product(order_matrix(ending), problem.matrix))
        return self._table(shape, combined(start, problem.clifford))[_index(start, mapped_set(start, problem.parities))]

    def _table(self, shape: Shape, clifford: cython.int) -> cython.p_uchar:
        distance: cython.p_uchar = cython.address(self.distances[(shape * 8 + clifford) * STATES])
        if not self.tabulated[shape * 8 + clifford]:
            self.tabulated[shape * 8 + clifford] = True
            _search(distance, cython.address(self.queue[0]), shape, clifford)
        return distance

    def _extend(
        self, shape: Shape, matrix: cython.int, waiting: cython.int, clifford: cython.int, budget: cython.int
    ) -> cython.void:
        """Completes `current` in every way that takes exactly `budget` more gates."""
        if self._table(shape, clifford)[_index(matrix, waiting)] > budget or self.found_count == MOST_FOUND:
            return
        if budget == 0:
            self.found[self.found_count] = self.current
            self.found_count += 1
            return
        at: cython.int = self.current.length
        code: cython.int
        for code in range(_cnot_count(shape)):
            control: cython.int = _control(code)
            target: cython.int = _control(code ^ 1)
            parity: cython.int = row_of(matrix, control) ^ row_of(matrix, target)
            due: cython.bint = waiting >> parity & 1
            self.current.length, self.current.control[at], self.current.target[at] = at + 1, control, target
            if due and parity == clifford and control < target:
                self.current.effect[at] = AS_CZ
                self._extend(shape, matrix, waiting ^ 1 << parity, clifford, budget - 1)
                self.current.length = at + 1
            self.current.effect[at] = PHASED if due else PLAIN
            self._extend(shape, with_cnot(matrix, control, target), waiting & ~(1 << parity), clifford, budget - 1)
        self.current.length = at

    def _keep_best(self) -> cython.void:
        """Moves to the pool the quickest word, and then the quickest for each input and output that may be urgent."""
        if self.count + self.variety > self.capacity:
            self.capacity = 2 * self.capacity + 16 * self.variety
            self.pool = cython.cast(cython.pointer[Word], realloc(self.pool, self.capacity * cython.sizeof(Word)))
            if not self.pool:
                abort()
        kept: cython.int = 0
        urgent: cython.int
        i: cython.int
        for urgent in range(16 * 4):
            if kept == min(self.variety, self.found_count):
                return
            best: cython.int = 0
            lowest: cython.int = 1 << 30
            for i in range(self.found_count):
                if urgent >= 16 and _holds(self.pool + self.count - kept, kept, self.found + i):
                    continue
                delay: cython.int = _delay(self.found + i, 3 - (urgent & 3), 3 - (urgent >> 2 & 3))
                if delay < lowest:
                    best, lowest = i, delay
            if not _holds(self.pool + self.count - kept, kept, self.found + best):
                _find_blocks(self.found + best)
                self.pool[self.count] = self.found[best]
                self.count += 1
                kept += 1


def play(word: cython.pointer[Word], trial: cython.pointer[Trial], rotation: cython.int) -> cython.void:
    qubits: cython.pointer[Qubit] = trial.qubits
    table: cython.pointer[Frames] = frames()
    i: cython.int
    for i in range(word.length):
        a: cython.pointer[Qubit] = qubits + word.control[i]
        b: cython.pointer[Qubit] = qubits + word.target[i]
        axis: cython.int = 2 * (word.effect[i] == AS_CZ)
        start: cython.int = max(
            a.ready + rotation * table.pulses[2][a.frame], b.ready + rotation * table.pulses[axis][b.frame]
        )
        a.ready = b.ready = run_cz(trial, 3 - word.control[i] - word.target[i], start)
        a.frame, b.frame = table.used[2][a.frame], table.used[axis][b.frame]
        if word.effect[i] == PHASED:
            b.frame = table.carried[PHASE][b.frame]


def _find_blocks(word: cython.pointer[Word]) -> cython.void:
    """In a shortest word, two CNOTs on a pair are a ZZ rotation or opposed, and three hold a SWAP."""
    word.block_count = 0
    first: cython.int = 0
    i: cython.int
    for i in range(word.length):
        pair: cython.int = word.control[i] + word.target[i]
        if i + 1 < word.length and word.control[i + 1] + word.target[i + 1] == pair:
            continue
        block: cython.int = CNOT_BLOCK if i == first else ZZ_SWAP_BLOCK
        if i == first + 1:
            block = ZZ_BLOCK if word.control[i] == word.control[first] else CNOT_SWAP_BLOCK
            block = TWO_AXES_BLOCK if AS_CZ in (word.effect[first], word.effect[i]) else block
        word.block[word.block_count], word.opposite[word.block_count] = block, 3 - pair
        word.block_count, first = word.block_count + 1, i + 1


def _placed(node: cython.pointer[Node], order: cython.int) -> Problem:
    operands: cython.int = order_matrix(order)
    positions: cython.int = inverted(operands)
    matrix: cython.int = product(operands, product(node.matrix, positions))
    return Problem(matrix, mapped_set(positions, node.parities & ~SINGLES), combined(positions, node.clifford))


def _delay(word: cython.pointer[Word], late: cython.int, urgent: cython.int) -> cython.int:
    """Ranks a word for a late input and an urgent output. Position 3 stands for none in particular."""
    trial = cython.declare(Trial)
    trial.origin = 0
    total: cython.int = 0
    i: cython.int
    for i in range(3):
        trial.qubits[i], trial.tracks[i] = Qubit(i, 12 * (i == late), ANY), Track(-1, 2, 0, 0)
    play(word, cython.address(trial), 1)
    for i in range(3):
        total += (4 * trial.qubits[i].ready + (trial.qubits[i].frame & 7 != 7)) * (16 if i == urgent else 1)
    return total + 8 * word.length


def _search(distance: cython.p_uchar, queue: cython.p_int, shape: Shape, clifford: cython.int) -> cython.void:
    memset(distance, FAR, STATES)
    queue[0] = _index(IDENTITY, 0)
    distance[queue[0]] = 0
    head: cython.int = 0
    tail: cython.int = 1
    code: cython.int
    move: cython.int
    while head < tail:
        matrix: cython.int = queue[head] >> 7
        waiting: cython.int = (queue[head] & 127) << 1
        for code in range(_cnot_count(shape)):
            before: cython.int = with_cnot(matrix, _control(code), _control(code ^ 1))
            visited: cython.int = row_of(matrix, _control(code ^ 1))
            # The last gate was a CNOT that settled nothing, a CNOT that settled its parity, or a CZ.
            for move in range(3):
                if move < 2 and not waiting >> visited & 1:
                    state: cython.int = _index(before, waiting | move << visited)
                elif move == 2 and row_of(before, _control(code ^ 1)) == clifford:
                    state = _index(matrix, waiting | 1 << clifford)
                else:
                    continue
                if distance[state] == FAR:
                    distance[state] = distance[queue[head]] + 1
                    queue[tail] = state
                    tail += 1
        head += 1


def _index(matrix: cython.int, waiting: cython.int) -> cython.int:
    return matrix << 7 | waiting >> 1


def _cnot_count(shape: Shape) -> cython.int:
    return 2 if shape == EDGE else 4 if shape == LINE else 6


def _control(code: cython.int) -> cython.int:
    """CNOTs are numbered 0→1, 1→0, 1→2, 2→1, 0→2, 2→0, so the target is the control of `code ^ 1`."""
    return CONTROLS >> 4 * code & 3


def _holds(words: cython.pointer[Word], count: cython.int, word: cython.pointer[Word]) -> cython.bint:
    i: cython.int
    for i in range(count):
        if memcmp(words + i, word, cython.sizeof(Word)) == 0:
            return True
    return False
