"""A beam search that does one node at each step.

All states of the beam have done equally many nodes, though not always the same ones. Within a step each picks a few
goals, and SWAPs toward them go on in rounds, with a beam of their own, until every state has reached its goal.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import ConstInts, IntRows
from cython.cimports.qir.passes.mapping.kernels.chip import Chip
from cython.cimports.qir.passes.mapping.kernels.cost import Cost
from cython.cimports.qir.passes.mapping.kernels.moves import Moves
from cython.cimports.qir.passes.mapping.kernels.nodes import Nodes
from cython.cimports.qir.passes.mapping.kernels.pool import Pool
from cython.cimports.qir.passes.mapping.kernels.records import WINDOW, Move, Node, State, Step, Tuning, operand_of
from cython.cimports.qir.passes.mapping.kernels.states import States
from cython.cimports.qir.passes.mapping.kernels.words import Words

from qir.core.interrupts import poll

MOVES_BETWEEN_POLLS = cython.declare(cython.int, 1 << 16)
TRAIL_STEPS = 1 << 17
"""When the history has this many steps, the beam shrinks to its best state and forgets the rest."""


class Search:
    def __init__(self, nodes: Nodes, chip: Chip, words: Words, tuning: Tuning, places: ConstInts) -> None:
        self.nodes = nodes
        self.tuning = tuning
        self.states = States(nodes, chip, 3 * tuning.width + 1, places)
        self.cost = Cost(chip, self.states, tuning)
        self.moves = Moves(self.cost, words)
        self.live = np.zeros(tuning.width, np.int32)
        self.live_count = 1
        self.gaps = np.zeros(WINDOW, np.int32)
        self.step_room = tuning.width * (5 * chip.diameter + 2)
        steps = min(TRAIL_STEPS, (nodes.count + 1) * int(self.step_room))
        self.trail = np.empty((steps + self.step_room, cython.sizeof(Step) // 4), np.int32)
        self.trail_count = 0
        self.score = 0

    def run(self) -> Any:
        """The steps of the best solution, as rows that lie like a `Step`."""
        left: cython.int = self.nodes.count
        parts = []
        room: cython.int = self.trail.shape[0] - self.step_room
        while True:
            poll()
            until: cython.longlong = self.moves.work + MOVES_BETWEEN_POLLS
            with cython.nogil:
                while left and self.trail_count < room and self.moves.work < until:
                    self._step()
                    left -= 1
            if not left or self.trail_count >= room:
                parts.append(self._commit())
            if not left:
                return np.concatenate(parts)

    def places(self) -> Any:
        wires = self.states.wires_of(self.states.at(self.live[0]))
        places = np.empty(self.nodes.wires, np.int32)
        for wire in range(self.nodes.wires):
            places[wire] = wires[wire].qubit
        return places

    def forecast(self) -> tuple[float, int]:
        """The price of the best solution's gates, beyond the least that its nodes could cost, and its cycles."""
        state: cython.pointer[State] = self.states.at(self.live[0])
        end: cython.int = 0
        qubit: cython.int
        for qubit in range(self.states.chip.qubits):
            end = max(end, self.states.qubits_of(state)[qubit].ready)
        return state.price, end

    def work(self) -> int:
        return self.moves.work

    def _step(self) -> cython.void:
        i: cython.int
        self.cost.forecast_count = 0
        self.moves.finishing.clear()
        self.moves.approaching.clear()
        for i in range(self.live_count):
            self.cost.survey(self.states.at(self.live[i]))
            self._choose_goals(self.live[i])
        while self.moves.approaching.count:
            self._realise(self.moves.approaching)
            self.moves.approaching.clear()
            for i in range(self.live_count):
                self.moves.expand(self.live[i], self.states.at(self.live[i]).goal)
        self._realise(self.moves.finishing)

    def _choose_goals(self, slot: cython.int) -> cython.void:
        """The first waiting node, and the nearest of the ready ones that are nearer or compete with it for a wire."""
        state: cython.pointer[State] = self.states.at(slot)
        first: cython.pointer[Node] = self.nodes.at + state.base
        self.moves.expand(slot, state.base)
        if first.width < 2 or self.tuning.choices < 2:
            return
        gap: cython.int = max(self.moves.gap(state, first), 0) // (2 * first.width - 3)
        count: cython.int = min(WINDOW, self.nodes.count - state.base)
        offset: cython.int
        for offset in range(1, count):
            node: cython.pointer[Node] = first + offset
            self.gaps[offset] = -1
            if node.width > 1 and not (state.done >> offset & 1 or node.after >> (WINDOW - offset) & ~state.done):
                own: cython.int = max(self.moves.gap(state, node), 0) // (2 * node.width - 3)
                if own < gap + _share_a_wire(first, node):
                    self.gaps[offset] = own
        for _ in range(self.tuning.choices - 1):
            nearest: cython.int = 0
            for offset in range(1, count):
                if self.gaps[offset] >= 0 and (not nearest or self.gaps[offset] < self.gaps[nearest]):
                    nearest = offset
            if not nearest:
                return
            self.gaps[nearest] = -1
            self.moves.expand(slot, state.base + nearest)

    def _realise(self, pool: Pool) -> cython.void:
        """Makes the pool's moves the live states, the best first."""
        i: cython.int
        self.states.release_all()
        for i in range(self.moves.finishing.count):
            self.states.in_use[self.moves.finishing.moves[i].parent] = True
        for i in range(pool.count):
            self.states.in_use[pool.moves[i].parent] = True
        best: cython.int = pool.best()
        self.live_count, self.score = pool.count, pool.scores[best]
        for i in range(pool.count):
            move: cython.pointer[Move] = pool.moves + (best + i) % pool.count
            self.live[i] = self.states.after(move)
            state: cython.pointer[State] = self.states.at(self.live[i])
            step: cython.pointer[Step] = cython.cast(
                cython.pointer[Step], cython.address(self.trail[self.trail_count, 0])
            )
            step.previous, step.node, step.action = state.trail, move.goal, move.action
            step.place[0], step.place[1] = move.place[0], move.place[1]
            step.place[2] = move.place[2] if move.count == 3 else -1
            state.trail = self.trail_count
            self.trail_count += 1

    def _commit(self) -> Any:
        state: cython.pointer[State] = self.states.at(self.live[0])
        path: IntRows = np.empty((self.trail_count + 1, self.trail.shape[1]), np.int32)
        first: cython.int = self.trail_count
        column: cython.int
        while state.trail >= 0:
            first -= 1
            for column in range(path.shape[1]):
                path[first, column] = self.trail[state.trail, column]
            state.trail = path[first, 0]
        steps = np.asarray(path)[first : self.trail_count].copy()
        self.live_count, self.trail_count = 1, 0
        return steps


def _share_a_wire(a: cython.pointer[Node], b: cython.pointer[Node]) -> cython.bint:
    operand: cython.int
    for operand in range(b.width):
        if operand_of(a, b.wire[operand]) >= 0:
            return True
    return False
