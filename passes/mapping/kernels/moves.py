"""The moves of the search: a SWAP or MOVE that brings a node's wires closer, and each way to do the node itself.

Every SWAP lowers the node's `gap`, and one that does so always exists, so the search ends.
"""

import cython
from cython.cimports.qir.core.kernels.linear import row_of
from cython.cimports.qir.core.kernels.noise import mixed
from cython.cimports.qir.passes.mapping.kernels.cost import Cost
from cython.cimports.qir.passes.mapping.kernels.frames import frames
from cython.cimports.qir.passes.mapping.kernels.pool import Pool
from cython.cimports.qir.passes.mapping.kernels.records import (
    ABSORB,
    CANONICAL,
    CNOT_SWAP_BLOCK,
    EDGE,
    FRESH,
    HADAMARD,
    LINE,
    LINEAR,
    MIRRORED,
    MOVE,
    PHASE,
    REWRITE,
    SCRAMBLE,
    STAY,
    STILL,
    SWAP,
    SWAP_BLOCK,
    TRIANGLE,
    Goal,
    Move,
    Node,
    Qubit,
    Shape,
    Span,
    State,
    Track,
    Trial,
    Word,
    gap_between,
    operand_of,
    run_cz,
)
from cython.cimports.qir.passes.mapping.kernels.states import placing
from cython.cimports.qir.passes.mapping.kernels.words import Words, order_matrix, order_of, play

Z = cython.declare(cython.int, 2)


class Moves:
    """Offers the moves that do a node to `finishing`, and the others to `approaching`. `work` counts them."""

    def __init__(self, cost: Cost, words: Words) -> None:
        self.chip = cost.chip
        self.nodes = cost.nodes
        self.states = cost.states
        self.cost = cost
        self.words = words
        self.frames = frames()
        self.freedom = cost.tuning.freedom
        self.finishing = Pool(cost.tuning.width)
        self.approaching = Pool(cost.tuning.width)
        self.work = 0

    def gap(self, state: cython.pointer[State], node: cython.pointer[Node]) -> cython.int:
        """Positive while a node's wires are not connected."""
        goal = cython.declare(Goal)
        operand: cython.int
        for operand in range(node.width):
            goal.place[operand] = self.states.wires_of(state)[node.wire[operand]].qubit
        return self._gap_at(goal.place, node.width)

    def expand(self, slot: cython.int, index: cython.int) -> cython.void:
        """Offers every move from the state in `slot` toward node `index`."""
        goal = cython.declare(Goal)
        goal.state, goal.node, goal.slot, goal.index = self.states.at(slot), self.nodes.at + index, slot, index
        goal.wires, goal.qubits = self.states.wires_of(goal.state), self.states.qubits_of(goal.state)
        goal.weight = self.cost.weight(goal.state, index)
        base: cython.int = goal.state.base
        done: cython.ulonglong = goal.state.done | cython.cast(cython.ulonglong, 1) << (index - base)
        while done & 1:
            done, base = done >> 1, base + 1
        goal.key = mixed(mixed(done) + base)
        i: cython.int
        for i in range(goal.node.width):
            goal.place[i] = goal.wires[goal.node.wire[i]].qubit
            goal.tail[i] = self.states.finished(goal.state, index, i).tail

        at: cython.p_int = goal.place
        gap: cython.int = self._gap_at(at, goal.node.width)
        bridges: cython.bint = gap == 1 and goal.node.width == 2 and goal.node.kind == LINEAR and not goal.node.fixed
        if gap > 0 and not (bridges and self.freedom == STILL):
            self._approach(cython.address(goal))
        if goal.node.width < 2:
            self._single(cython.address(goal))
        elif goal.node.width == 3 and gap <= 0:
            i = 0 if self.chip.hops[at[1], at[2]] > 1 else 2 if self.chip.hops[at[0], at[1]] > 1 else 1
            self._finish_on(cython.address(goal), TRIANGLE if gap else LINE, at[i == 0], at[i], at[2 - (i == 2)])
        elif gap == 0 and goal.node.kind == CANONICAL:
            self._canonical(cython.address(goal))
        elif gap == 0:
            self._finish_on(cython.address(goal), EDGE, at[0], at[1], -1)
        elif bridges:
            # Each word that is tried leaves its own ending in `goal.place`.
            first: cython.int = at[0]
            last: cython.int = at[1]
            for i in range(self.chip.neighbours.shape[1]):
                middle: cython.int = self.chip.neighbours[first, i]
                if middle >= 0 and self.chip.hops[middle, last] == 1:
                    self._finish_on(cython.address(goal), LINE, first, middle, last)

    def _gap_at(self, places: cython.p_int, width: cython.int) -> cython.int:
        if width < 3:
            return self.chip.hops[places[0], places[1]] - 1 if width == 2 else 0
        a, b, c = places[0], places[1], places[2]
        return gap_between(self.chip.hops[b, c], self.chip.hops[a, c], self.chip.hops[a, b])

    def _approach(self, goal: cython.pointer[Goal]) -> cython.void:
        gap: cython.int = self._gap_at(goal.place, goal.node.width)
        move = cython.declare(Move)
        move.parent, move.goal, move.count = goal.slot, goal.index, 2
        operand: cython.int
        for operand in range(goal.node.width):
            origin: cython.int = goal.place[operand]
            i: cython.int = 0
            while self.chip.neighbours[origin, i] >= 0:
                goal.place[operand] = self.chip.neighbours[origin, i]
                is_free: cython.bint = operand_of(goal.node, goal.qubits[goal.place[operand]].wire) < 0
                if is_free and self._gap_at(goal.place, goal.node.width) < gap:
                    move.place[0], move.place[1] = origin, goal.place[operand]
                    self._exchange(goal, cython.address(move))
                i += 1
            goal.place[operand] = origin

    def _exchange(self, goal: cython.pointer[Goal], move: cython.pointer[Move]) -> cython.void:
        a: Qubit = goal.qubits[move.place[0]]
        b: Qubit = goal.qubits[move.place[1]]
        trial = cython.declare(Trial)
        trial.origin, trial.tracks[0] = goal.state.origin, self._track(goal.state, move.place[0], move.place[1])
        block: cython.int = CNOT_SWAP_BLOCK if b.wire < 0 else SWAP_BLOCK
        pulse: cython.int = self.chip.rotation_cycles
        end: cython.int = max(a.ready - pulse, b.ready - pulse * (b.wire >= 0))
        for _ in range(self.chip.block_gates[trial.tracks[0].edge, block]):
            end = run_cz(cython.address(trial), 0, end + pulse)
        move.edge[0], move.taken[0], move.taken[1], move.taken[2] = trial.tracks[0].edge, trial.tracks[0].taken, 0, 0
        move.action = MOVE if b.wire < 0 else SWAP
        move.after[0] = Qubit(b.wire, end, self.frames.swapped[b.frame] if b.wire >= 0 else FRESH)
        move.after[1] = Qubit(a.wire, end, self.frames.swapped[a.frame] if b.wire >= 0 else a.frame)
        move.price = goal.state.price + self.chip.block_price[trial.tracks[0].edge, block]
        move.distance = self.cost.distance_after(goal.state, move)
        move.urgency, move.layout = goal.state.urgency, goal.state.layout
        i: cython.int
        for i in range(1 + (b.wire >= 0)):
            moved: Qubit = goal.qubits[move.place[i]]
            tail: cython.int = goal.wires[moved.wire].tail
            move.urgency += self.cost.urgency_of(goal.state, end, tail) - self.cost.urgency_of(
                goal.state, moved.ready, tail
            )
            move.layout ^= placing(moved.wire, move.place[0]) ^ placing(moved.wire, move.place[1])
        distance: cython.double = move.distance + (1 - goal.weight) * self.cost.spread(goal.node, goal.place)
        move.score = self.cost.score(goal.state, move.price, distance, move.urgency)
        move.key = move.layout + goal.key + goal.index
        self.work += 1
        self.approaching.offer(move)

    def _finish_on(
        self, goal: cython.pointer[Goal], shape: Shape, first: cython.int, second: cython.int, third: cython.int
    ) -> cython.void:
        """Offers each word for a LINEAR node on these qubits."""
        trial = cython.declare(Trial)
        move: Move = self._start(goal, first, second, third, cython.address(trial))
        node: cython.pointer[Node] = goal.node
        middle: cython.int = operand_of(node, trial.qubits[1].wire)
        span: Span = self.words.for_node(
            node, shape, order_of(operand_of(node, trial.qubits[0].wire), 2 if middle < 0 else middle)
        )
        stays: cython.bint = node.fixed or not (self.freedom == REWRITE or (self.freedom == ABSORB and shape == EDGE))
        order: cython.int = -1
        distance: cython.double = 0
        i: cython.int
        action: cython.int
        for action in range(span.first, span.first + span.count):
            move.action = action
            word: cython.pointer[Word] = self.words.pool + action
            if word.order != order:
                order = word.order
                if order and stays:
                    return
                self._reorder(goal, cython.address(move), cython.address(trial), order)
                distance = move.distance - goal.weight * self.cost.spread(node, goal.place)
            move.price = goal.state.price - node.gates
            for i in range(word.block_count):
                move.price += self.chip.block_price[trial.tracks[word.opposite[i]].edge, word.block[i]]
            played: Trial = trial
            if self.chip.only_cnots:
                play(word, cython.address(played), self.chip.rotation_cycles)
            else:
                self._play_blocks(word, cython.address(played))
            self._offer(goal, cython.address(move), cython.address(played), distance)

    def _play_blocks(self, word: cython.pointer[Word], trial: cython.pointer[Trial]) -> cython.void:
        """Times a word on a chip whose gates are not its CNOTs."""
        i: cython.int
        for i in range(word.block_count):
            opposite: cython.int = word.opposite[i]
            a: cython.pointer[Qubit] = trial.qubits + (opposite == 0)
            b: cython.pointer[Qubit] = trial.qubits + 2 - (opposite == 2)
            for _ in range(self.chip.block_gates[trial.tracks[opposite].edge, word.block[i]]):
                a.ready = b.ready = run_cz(trial, opposite, max(a.ready, b.ready) + self.chip.rotation_cycles)

    def _start(
        self,
        goal: cython.pointer[Goal],
        first: cython.int,
        second: cython.int,
        third: cython.int,
        trial: cython.pointer[Trial],
    ) -> Move:
        """Fills `trial` with these qubits as they are after the node's lead-ins, and sets `goal.others`."""
        move = cython.declare(Move)
        move.parent, move.goal, move.count = goal.slot, goal.index, (first >= 0) + (second >= 0) + (third >= 0)
        move.place[0], move.place[1], move.place[2] = first, second, third
        goal.others = goal.state.urgency
        node: cython.pointer[Node] = goal.node
        trial.origin = goal.state.origin
        i: cython.int
        for i in range(3):
            trial.tracks[i] = self._track(goal.state, move.place[i == 0], move.place[2 - (i == 2)])
        for i in range(move.count):
            qubit: cython.pointer[Qubit] = trial.qubits + i
            qubit[0] = goal.qubits[move.place[i]]
            if qubit.wire >= 0:
                goal.others -= self.cost.urgency_of(goal.state, qubit.ready, goal.wires[qubit.wire].tail)
            operand: cython.int = operand_of(node, qubit.wire)
            if operand < 0:
                continue
            if goal.wires[qubit.wire].group != node.group[operand]:
                leader: cython.pointer[Node] = self.nodes.at + node.group[operand]
                qubit.frame = self.frames.carried[leader.carry[operand_of(leader, qubit.wire)]][qubit.frame]
            if node.parities >> (1 << operand) & 1:
                qubit.frame = self.frames.carried[PHASE][qubit.frame]
            if node.hadamards >> operand & 1:
                qubit.frame = self.frames.carried[HADAMARD][qubit.frame]
        return move

    def _track(self, state: cython.pointer[State], a: cython.int, b: cython.int) -> Track:
        edge: cython.int = self.chip.edge[a, b] if a >= 0 and b >= 0 else -1
        if edge < 0:
            return Track(edge, 0, 0, 0)
        blocked: cython.ulonglong = self.states.blocked_of(state)[edge] if self.chip.rivals.shape[0] else 0
        return Track(edge, self.chip.cz_cycles[edge], blocked, 0)

    def _canonical(self, goal: cython.pointer[Goal]) -> cython.void:
        trial = cython.declare(Trial)
        move: Move = self._start(goal, goal.place[0], goal.place[1], -1, cython.address(trial))
        pulse: cython.int = self.chip.rotation_cycles
        start: cython.int = 0
        order: cython.int
        i: cython.int
        for i in range(2):
            start = max(start, trial.qubits[i].ready + pulse * self.frames.pulses[Z][trial.qubits[i].frame])
        for order in range(1 if self.freedom == STILL else 2):
            move.action = MIRRORED if order else STAY
            block: cython.int = goal.node.block[order]
            move.price = goal.state.price + self.chip.block_price[trial.tracks[2].edge, block] - goal.node.gates
            self._reorder(goal, cython.address(move), cython.address(trial), order)
            played: Trial = trial
            end: cython.int = start
            for _ in range(self.chip.block_gates[trial.tracks[2].edge, block]):
                end = run_cz(cython.address(played), 2, end) + pulse
            for i in range(2):
                played.qubits[i].ready, played.qubits[i].frame = end, self.frames.carried[SCRAMBLE][FRESH]
            distance: cython.double = move.distance - goal.weight * self.cost.spread(goal.node, goal.place)
            self._offer(goal, cython.address(move), cython.address(played), distance)

    def _single(self, goal: cython.pointer[Goal]) -> cython.void:
        trial = cython.declare(Trial)
        move: Move = self._start(goal, goal.place[0] if goal.node.width else -1, -1, -1, cython.address(trial))
        move.action, move.price = STAY, goal.state.price
        self._reorder(goal, cython.address(move), cython.address(trial), 0)
        if move.count:
            trial.qubits[0].ready += goal.node.cycles
            trial.qubits[0].frame = FRESH
        self._offer(goal, cython.address(move), cython.address(trial), move.distance)

    def _reorder(
        self, goal: cython.pointer[Goal], move: cython.pointer[Move], trial: cython.pointer[Trial], order: cython.int
    ) -> cython.void:
        """Sets where the move and the goal have the wires, once they have ended in the given order."""
        move.layout = goal.state.layout
        i: cython.int
        for i in range(move.count):
            wire: cython.int = trial.qubits[row_of(order_matrix(order), i) >> 1].wire
            move.after[i].wire = wire
            move.layout ^= placing(trial.qubits[i].wire, move.place[i]) ^ placing(wire, move.place[i])
            if operand_of(goal.node, wire) >= 0:
                goal.place[operand_of(goal.node, wire)] = move.place[i]
        move.distance = self.cost.distance_after(goal.state, move) if order else goal.state.distance
        move.key = move.layout + goal.key

    def _offer(
        self,
        goal: cython.pointer[Goal],
        move: cython.pointer[Move],
        played: cython.pointer[Trial],
        distance: cython.double,
    ) -> cython.void:
        move.urgency = max(goal.others, 0)
        i: cython.int
        for i in range(3):
            move.edge[i], move.taken[i] = played.tracks[i].edge, played.tracks[i].taken
        for i in range(move.count):
            after: cython.pointer[Qubit] = move.after + i
            after.ready, after.frame = played.qubits[i].ready, played.qubits[i].frame
            operand: cython.int = operand_of(goal.node, after.wire)
            if operand >= 0:
                if goal.node.hadamards >> operand & 1:
                    after.frame = self.frames.carried[HADAMARD][after.frame]
                move.urgency += self.cost.urgency_of(goal.state, after.ready, goal.tail[operand])
            elif after.wire >= 0:
                move.urgency += self.cost.urgency_of(goal.state, after.ready, goal.wires[after.wire].tail)
        move.score = self.cost.score(goal.state, move.price, distance, move.urgency)
        self.work += 1
        self.finishing.offer(move)
