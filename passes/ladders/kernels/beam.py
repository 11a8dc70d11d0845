"""Writes rotations on a few wires as a network of CZs along edges, by a beam search with one gate to a step.

A string is one word here, and its cost comes from a table of Steiner trees.
A state's potential estimates the gates that are left: so much for each rotation, plus the discounted costs of the next
ones, plus those of the images, plus the time used. The gates of the best state are then played on the frame.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memset
from cython.cimports.qir.core.kernels.arrays import ConstBytes, ConstIntRows, IntRows, Ints
from cython.cimports.qir.core.kernels.noise import mixed
from cython.cimports.qir.passes.ladders.kernels.cells import EDGE_CELLS, END_CELLS, Nine, coupling_gains
from cython.cimports.qir.passes.ladders.kernels.frame import Frame
from cython.cimports.qir.passes.ladders.kernels.letters import (
    LETTER_Z,
    Coupling,
    Word,
    Words,
    bit,
    lowest_bit,
)
from cython.cimports.qir.passes.ladders.kernels.states import (
    SPAN,
    WIRES,
    Helpful,
    Move,
    Span,
    State,
    Strings,
    couple_all,
    letter_at,
    support_of,
    with_first,
    with_second,
)

from qir.core.interrupts import poll

MOST_WIRES = WIRES
UNIT = cython.declare(cython.int, 256)
"""The potential of one gate."""
ALL_COUPLINGS = cython.declare(cython.int, (1 << 9) - 1)
PATIENCE = cython.declare(cython.int, 6)
"""The steps for which the images may fail to get simpler, before elimination takes over."""


def write_by_beam(frame: Frame, letters: Any, edges: Any, costs: Any, tuning: Any, most_gates: float) -> bool:
    """Writes all the rotations. Gives up as soon as it is clear that they need over `most_gates`."""
    beam: _Beam = _Beam(frame, letters, edges, costs, tuning)
    allowance: cython.double = most_gates
    steps: cython.int = 0
    while beam.states[0].left:
        poll()
        beam.step()
        steps += 1
        if steps > allowance * min(0.15 + 1.5 * (1 - beam.states[0].left / (frame.rotations + 0.0)), 1.0) + 50:
            return False
    best: State = beam.states[0]
    steps = 0
    while steps < PATIENCE and best.disorder and beam.step():
        poll()
        steps += 1
        if not beam.states[0].left and beam.states[0].disorder < best.disorder:
            best, steps = beam.states[0], 0
    path = []
    node: cython.int = best.node
    while node >= 0:
        path.append(beam.history[node, 1])
        node = beam.history[node, 0]
    _rotate_all(frame)
    for node in reversed(path):
        frame.couple(beam.coupling(node))
        _rotate_all(frame)
    return True


@cython.cfunc
def _rotate_all(frame: Frame) -> cython.void:
    """Writes each rotation that is on one wire and free to go."""
    i: cython.int
    wire: cython.int
    for i in range((frame.rotations + 63) // 64):
        once: Word = 0
        twice: Word = 0
        for wire in range(frame.wires):
            twice |= once & (frame.x[wire, i] | frame.z[wire, i])
            once |= frame.x[wire, i] | frame.z[wire, i]
        once &= ~twice
        while once:
            rotation: cython.int = 64 * i + lowest_bit(once)
            once &= once - 1
            if rotation < frame.rotations and frame.blockers[rotation] == 0:
                wire = 0
                while not frame.letter(rotation, wire):
                    wire += 1
                frame.rotate(rotation, wire)


@cython.final
@cython.cclass
class _Beam:
    wires: cython.int
    rotations: cython.int
    edges: ConstIntRows
    costs: ConstBytes
    axes: Strings  # by rotation, at the start
    blockers: Words  # by rotation: those of the 63 before it that anticommute, the latest in the highest bit

    memory: bytearray
    states: cython.pointer[State]  # the best first
    children: cython.pointer[State]
    moves: cython.pointer[Move]  # the best first
    count: cython.int
    move_count: cython.int
    width: cython.int
    history: IntRows  # by node: its parent and its gate
    nodes: cython.int
    cells: Ints
    order: Ints
    helpful: cython.pointer[Helpful]
    helpful_count: cython.int
    reach: cython.int

    window: cython.int
    by_position: Ints
    image_weight: cython.int
    final_weight: cython.int
    reward: cython.int
    lateness: cython.int
    turn_time: cython.int
    noise: Word

    def __init__(self, frame: Frame, letters: Any, edges: Any, costs: Any, tuning: Any) -> None:
        self.wires, self.rotations, self.turn_time = frame.wires, frame.rotations, frame.turn_time
        self.edges, self.costs, self.width, self.window = edges, costs, tuning.width, tuning.window
        bits = 1 << np.arange(self.wires)
        self.axes = ((letters & 1) @ bits | (letters >> 1) @ bits << WIRES).astype(np.uint32)
        self.blockers = np.zeros(self.rotations + 1, np.uint64)
        rotation: cython.int
        i: cython.int
        for rotation in range(self.rotations):
            for i in range(1, min(rotation + 1, SPAN)):
                if frame.later[rotation - i, rotation >> 6] & bit(rotation):
                    self.blockers[rotation] |= bit(SPAN - 1 - i)
        self.memory = bytearray(
            3 * self.width * cython.sizeof(State)
            + (2 * self.width + 1) * cython.sizeof(Move)
            + (len(edges) + 1) * cython.sizeof(Helpful)
        )
        self.states = cython.cast(cython.pointer[State], cython.cast(cython.p_char, self.memory))
        self.children = self.states + self.width
        self.moves = cython.cast(cython.pointer[Move], self.children + 2 * self.width)
        self.helpful = cython.cast(cython.pointer[Helpful], self.moves + 2 * self.width + 1)
        self.reach = tuning.reach
        self.history, self.nodes = np.empty((1024 + self.width, 2), np.int32), 0
        self.cells = np.zeros(EDGE_CELLS * len(edges), np.int32)
        self.order = np.zeros(2 * self.width, np.int32)
        self.by_position = (UNIT * tuning.decay ** np.arange(SPAN)).astype(np.int32)
        self.image_weight, self.final_weight = int(UNIT * tuning.images), int(UNIT * tuning.final_images)
        self.reward, self.lateness, self.noise = int(UNIT * tuning.reward), int(UNIT * tuning.lateness), tuning.seed

        state: cython.pointer[State] = self.states
        self.count, state.node, state.left = 1, -1, self.rotations
        for i in range(self.wires):
            state.basis[i], state.basis[WIRES + i] = 1 << i, 1 << (WIRES + i)
        for i in range(2 * self.wires):
            state.images[i] = self.axes[self.rotations + i]
        self.settle(state)

    @cython.cfunc
    def coupling(self, gate: cython.int) -> Coupling:
        return Coupling(self.edges[gate // 9, 0], self.edges[gate // 9, 1], gate % 9 // 3 + 1, gate % 3 + 1)

    @cython.cfunc
    def step(self) -> cython.bint:
        """Makes twice the beam's width of the most promising moves, and keeps the best states that differ."""
        i: cython.int
        j: cython.int
        self.move_count = 0
        for i in range(self.count):
            self.expand(i)
        for i in range(self.move_count):
            child: cython.pointer[State] = self.children + i
            child[0] = self.states[self.moves[i].state]
            self.play(child, self.moves[i].gate)
            j = i
            while j and self.children[self.order[j - 1]].potential > child.potential:
                self.order[j] = self.order[j - 1]
                j -= 1
            self.order[j] = i
        if self.nodes + self.width > self.history.shape[0]:
            self.history = np.tile(self.history, (2, 1))
        self.count = 0
        for i in range(self.move_count):
            child = self.children + self.order[i]
            j = 0
            while j < self.count and self.states[j].key != child.key:
                j += 1
            if j == self.count and j < self.width:
                self.history[self.nodes, 0], self.history[self.nodes, 1] = child.node, child.gate
                child.node = self.nodes
                self.states[j] = child[0]
                self.nodes += 1
                self.count += 1
        return self.count > 0

    @cython.cfunc
    def expand(self, index: cython.int) -> cython.void:
        """Offers the moves of a state that help a target."""
        state: cython.pointer[State] = self.states + index
        gains = cython.declare(Nine)
        pending: Word = state.pending
        position: cython.int = 0
        i: cython.int
        j: cython.int
        self.find_helpful(state)
        memset(cython.address(self.cells[0]), 0, self.helpful_count * EDGE_CELLS * cython.sizeof(cython.int))
        while pending and position < self.window:
            i = lowest_bit(pending)
            pending &= pending - 1
            reward: cython.int = self.completion(state, position) * self.is_free(state, i)
            self.weigh(state.axes[i], self.by_position[position], reward)
            position += 1
        weight: cython.int = self.weight_of_images(state)
        for i in range(self.wires if weight else 0):
            self.weigh(state.images[2 * i], weight, 0)
            self.weigh(state.images[2 * i + 1], weight, 0)
            if not state.left:
                self.weigh(state.images[2 * i] ^ state.images[2 * i + 1], weight, 0)
        for j in range(self.helpful_count):
            helpful: Helpful = self.helpful[j]
            coupling_gains(cython.address(self.cells[EDGE_CELLS * j]), gains)
            wait: cython.int = abs(state.ready[helpful.a] - state.ready[helpful.b])
            for i in range(9):
                if helpful.couplings >> i & 1:
                    turns: cython.int = self.turn_time * ((i // 3 + 1 != LETTER_Z) + (i % 3 + 1 != LETTER_Z))
                    delay: cython.int = self.lateness * (wait + turns) // self.wires
                    self.offer(index, 9 * helpful.edge + i, state.potential - gains[i] + delay)

    @cython.cfunc
    @cython.exceptval(check=False)
    def find_helpful(self, state: cython.pointer[State]) -> cython.void:
        """The targets are the cheapest rotations that are free to go; or the oldest, if none has gone for long."""
        targets = cython.declare(Span)
        count: cython.int = 0
        cheapest: cython.int = 1 << 20
        pending: Word = state.pending
        position: cython.int = 0
        edge: cython.int
        i: cython.int
        while pending and position < (1 if state.idle > 2 * self.wires else self.reach):
            i = lowest_bit(pending)
            pending &= pending - 1
            position += 1
            if self.is_free(state, i):
                targets[count] = state.axes[i]
                cheapest = min(cheapest, self.costs[support_of(state.axes[i])])
                count += 1
        position = 0
        for i in range(count):
            targets[position] = targets[i]
            position += self.costs[support_of(targets[i])] == cheapest
        self.helpful_count = 0
        for edge in range(self.edges.shape[0]):
            a: cython.int = self.edges[edge, 0]
            b: cython.int = self.edges[edge, 1]
            couplings: cython.int = 0 if state.left else ALL_COUPLINGS
            for i in range(position):
                wires: cython.uint = support_of(targets[i])
                p: cython.int = letter_at(targets[i], a)
                q: cython.int = letter_at(targets[i], b)
                if q and self.costs[wires ^ 1 << a] < self.costs[wires]:
                    couplings |= (with_first(p) if p else ALL_COUPLINGS) & ~with_second(q)
                if p and self.costs[wires ^ 1 << b] < self.costs[wires]:
                    couplings |= (with_second(q) if q else ALL_COUPLINGS) & ~with_first(p)
            self.helpful[self.helpful_count] = Helpful(edge, a, b, couplings)
            self.helpful_count += couplings != 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_free(self, state: cython.pointer[State], index: cython.int) -> cython.bint:
        return not self.blockers[state.first + index] >> (SPAN - 1 - index) & state.pending

    @cython.cfunc
    @cython.exceptval(check=False)
    def completion(self, state: cython.pointer[State], position: cython.int) -> cython.int:
        """What writing a rotation gains: its reward, less the weight that those behind it take on."""
        return max(self.reward - state.ahead * self.by_position[position] // UNIT, 0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def weigh(self, string: cython.uint, weight: cython.int, reward: cython.int) -> cython.void:
        """Enters a string in the cells of each helpful edge, as `Gains` does."""
        costs: cython.p_uchar = cython.cast(cython.p_uchar, cython.address(self.costs[0]))
        wires: cython.uint = support_of(string)
        cost: cython.int = costs[wires]
        cells: cython.p_int = cython.address(self.cells[0])
        helpful: cython.pointer[Helpful] = self.helpful
        falling: cython.int = weight + reward * (cost == 1)
        for _ in range(self.helpful_count):
            p: cython.int = letter_at(string, helpful.a)
            q: cython.int = letter_at(string, helpful.b)
            at_a: cython.int = cost - costs[wires ^ 1 << helpful.a]
            at_b: cython.int = cost - costs[wires ^ 1 << helpful.b]
            at_a *= falling if at_a > 0 else weight
            at_b *= falling if at_b > 0 else weight
            cells[4 * p + q] += at_a if q else at_b
            cells[END_CELLS + 4 * q + p] += at_b if p else at_a
            cells += EDGE_CELLS
            helpful += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def offer(self, state: cython.int, gate: cython.int, estimate: cython.longlong) -> cython.void:
        place: cython.int = self.move_count
        if place == 2 * self.width and estimate >= self.moves[place - 1].estimate:
            return
        self.noise = mixed(self.noise)
        estimate += self.noise & 3
        while place and self.moves[place - 1].estimate > estimate:
            self.moves[place] = self.moves[place - 1]
            place -= 1
        self.moves[place] = Move(estimate, state, gate)
        self.move_count = min(self.move_count + 1, 2 * self.width)

    @cython.cfunc
    def play(self, state: cython.pointer[State], gate: cython.int) -> cython.void:
        coupling: Coupling = self.coupling(gate)
        couple_all(state.axes, SPAN, coupling)
        couple_all(state.basis, 2 * WIRES, coupling)
        couple_all(state.images, 2 * WIRES, coupling)
        state.ready[coupling.a] = state.ready[coupling.b] = 2 + max(
            state.ready[coupling.a] + self.turn_time * (coupling.on_a != LETTER_Z),
            state.ready[coupling.b] + self.turn_time * (coupling.on_b != LETTER_Z),
        )
        state.gate = gate
        state.idle += 1
        self.settle(state)

    @cython.cfunc
    @cython.exceptval(check=False)
    def settle(self, state: cython.pointer[State]) -> cython.void:
        """Writes the rotations that can go, and finds the potential. The key ignores one-qubit Cliffords."""
        while self.write(state):
            pass
        pending: Word = state.pending
        total: cython.int = 0
        weights: cython.int = 1
        position: cython.int = 0
        i: cython.int
        state.key = state.left
        while pending and position < self.window:
            total += self.by_position[position] * self.costs[support_of(state.axes[lowest_bit(pending)])]
            weights += self.by_position[position]
            pending &= pending - 1
            position += 1
        state.ahead = total * UNIT // weights
        state.disorder = 0
        for i in range(self.wires):
            x: cython.uint = support_of(state.images[2 * i])
            z: cython.uint = support_of(state.images[2 * i + 1])
            y: cython.uint = support_of(state.images[2 * i] ^ state.images[2 * i + 1])
            state.disorder += self.costs[x] + self.costs[z] + (0 if state.left else self.costs[y])
            state.key = mixed(state.key + (x << WIRES | z)) + y
        state.potential = total + self.weight_of_images(state) * state.disorder
        state.potential += cython.cast(cython.longlong, self.reward) * state.left
        time: cython.longlong = 0
        for i in range(self.wires):
            time += state.ready[i]
        state.potential += self.lateness * time // self.wires

    @cython.cfunc
    @cython.exceptval(check=False)
    def weight_of_images(self, state: cython.pointer[State]) -> cython.int:
        """They take over from the rotations as those run out."""
        if state.left >= self.window:
            return self.image_weight
        return max(self.image_weight, self.final_weight * self.by_position[state.left] // UNIT)

    @cython.cfunc
    @cython.exceptval(check=False)
    def write(self, state: cython.pointer[State]) -> cython.bint:
        """Writes what it can of the span, and moves that on. Returns whether new rotations came in."""
        pending: Word = state.pending
        i: cython.int
        while pending:
            i = lowest_bit(pending)
            pending &= pending - 1
            wires: cython.uint = support_of(state.axes[i])
            if not wires & (wires - 1) and self.is_free(state, i):
                state.pending ^= bit(i)
                state.left -= 1
                state.idle = 0
        loaded: cython.int = state.end - state.first
        shift: cython.int = lowest_bit(state.pending) if state.pending else loaded
        for i in range(loaded - shift if shift else 0):
            state.axes[i] = state.axes[i + shift]
        state.pending = state.pending >> shift if state.pending else 0
        state.first += shift
        loaded = state.end
        while state.end < min(state.first + SPAN, self.rotations):
            axis: cython.uint = 0
            for i in range(2 * WIRES):
                axis ^= state.basis[i] * (self.axes[state.end] >> i & 1)
            state.axes[state.end - state.first] = axis
            state.pending |= bit(state.end - state.first)
            state.end += 1
        return state.end > loaded
