"""Routing by layers: each round does many moves on different qubits, chosen among those for all the ready nodes.

A round does the nodes whose wires are connected, each with the word and the ending that suit what follows. If there is
none, it does the best SWAPs. A move's score is what it takes off the weighted distances, less its gates and how late it
ends. When no SWAP helps, the nearest node is routed by itself, so the search ends.
"""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.qir.core.kernels.linear import row_of
from cython.cimports.qir.core.kernels.noise import mixed
from cython.cimports.qir.passes.mapping.kernels.front import Front
from cython.cimports.qir.passes.mapping.kernels.layers import Option
from cython.cimports.qir.passes.mapping.kernels.records import (
    ABSORB,
    CANONICAL,
    CNOT_SWAP_BLOCK,
    EDGE,
    FENCE,
    LINE,
    LINEAR,
    MIRRORED,
    MOVE,
    REWRITE,
    STAY,
    STILL,
    SWAP,
    SWAP_BLOCK,
    TRIANGLE,
    Node,
    Partners,
    Shape,
    Span,
    Word,
    operand_of,
)
from cython.cimports.qir.passes.mapping.kernels.words import Words, order_matrix, order_of

from qir.core.interrupts import poll

WORK_BETWEEN_POLLS = cython.declare(cython.int, 1 << 18)
NEVER = cython.declare(cython.int, (1 << 31) - 1)
NOISE_BITS = cython.declare(cython.int, 24)
LEAST_GAIN = cython.declare(cython.double, 1e-3)
MOST_IDLE_ROUNDS = cython.declare(cython.int, 8)
"""The rounds without a node, beyond the chip's diameter, after which the weights are taken to be going in circles."""


class Layers:
    """`trail` holds the moves so far. `temperature` is the size of the noise in their scores.

    By qubit, `busy` is the latest round in which it was in a move, and `tried` that in which its SWAPs were listed.
    """

    def __init__(self, front: Front, words: Words, seed: int) -> None:
        self.front, self.nodes, self.chip, self.tuning, self.words = front, front.nodes, front.chip, front.tuning, words
        self.memory = bytearray((self.chip.block_price.shape[0] + self.nodes.wires + 1) * cython.sizeof(Option))
        self.options = cython.cast(cython.pointer[Option], cython.cast(cython.p_char, self.memory))
        self.trail_memory = bytearray()
        self.busy, self.tried = np.zeros((2, self.chip.qubits), np.int32)
        self.round = self.idle_rounds = self.trail_count = self.earliest = 0
        self.noise, self.temperature = seed % (1 << 63), 0

    def advance(self, goal: cython.int) -> cython.int:
        """Goes on until `goal` nodes are done."""
        # A round may do every ready node, or bring three wires together from across the chip.
        longest_round: cython.int = self.front.ready.shape[0] + 6 * self.chip.qubits
        self.goal = goal
        while self.front.done < goal:
            poll()
            room: cython.int = self.reserve(longest_round + 1) - longest_round
            until: cython.longlong = self.front.work + WORK_BETWEEN_POLLS
            with cython.nogil:
                while self.front.done < goal and self.trail_count < room and self.front.work < until:
                    self._round()
        return 0

    def reserve(self, count: cython.int) -> cython.int:
        """Makes room for `count` more moves on the trail, and returns its capacity."""
        size: cython.int = cython.sizeof(Option)
        if (self.trail_count + count) * size > len(self.trail_memory):
            self.trail_memory = self.trail_memory + bytes((self.trail_count + count + 1024) * size)
            self.trail = cython.cast(cython.pointer[Option], cython.cast(cython.p_char, self.trail_memory))
        return len(self.trail_memory) // size

    def apply(self, option: cython.pointer[Option]) -> cython.void:
        self.trail[self.trail_count] = option[0]
        self.trail_count += 1
        if option.place[1] >= 0:
            self._permute(option)
        else:
            self._wait(self.nodes.at + option.node)
        if option.node >= 0:
            self.front.finish(option.node)
            self.idle_rounds = 0

    def _round(self) -> cython.void:
        self.round += 1
        self.front.weigh()
        if self._do_nodes():
            return
        self.idle_rounds += 1
        if self.idle_rounds > self.chip.diameter + MOST_IDLE_ROUNDS or not self._do_swaps():
            self._force(self.front.sorted[0])

    def _do_nodes(self) -> cython.bint:
        """Where connected nodes share a wire, the one that can start first goes."""
        count: cython.int = 0
        i: cython.int
        operand: cython.int
        while count < self.front.ready_count and self.front.gaps[self.front.sorted[count]] == 0:
            count += 1
        start: cython.int = -1
        while start < NEVER:
            now: cython.int = start
            start = NEVER
            for i in range(count):
                index: cython.int = self.front.sorted[i]
                node: cython.pointer[Node] = self.nodes.at + index
                if node.width < 2:
                    if now < 0 and self.front.done < self.goal:
                        self._do_other(index)
                    continue
                own: cython.int = 0
                for operand in range(node.width):
                    qubit: cython.int = self.front.place[node.wire[operand]]
                    own = max(own, NEVER if self.busy[qubit] == self.round else self.front.free[qubit])
                if own > now:
                    start = min(start, own)
                elif self.front.done < self.goal:
                    self.earliest = own
                    option: Option = self._best_way(index)
                    self.apply(cython.address(option))
        return count > 0

    def _do_other(self, index: cython.int) -> cython.void:
        option = cython.declare(Option)
        option.node, option.action, option.order, option.price = index, STAY, 0, 0
        option.place[0] = option.place[1] = option.place[2] = -1
        self.apply(cython.address(option))

    def _do_swaps(self) -> cython.bint:
        """The best, and after it those on other qubits that are nearly as good or pay for themselves."""
        self._list_swaps()
        bar: cython.double = -INFINITY
        i: cython.int
        while self.option_count:
            best: cython.int = 0
            for i in range(self.option_count):
                best = i if self.options[i].score > self.options[best].score else best
            option: Option = self.options[best]
            self.option_count -= 1
            self.options[best] = self.options[self.option_count]
            if option.score < bar:
                break
            if bar == -INFINITY:
                bar = min(option.score - self.tuning.margin, self.tuning.bar)
                self.apply(cython.address(option))
            elif option.node < 0 and self._is_free(cython.address(option)):
                option = self._swap(option.place[0], option.place[1])
                if option.gain > LEAST_GAIN and option.score >= bar:
                    self.apply(cython.address(option))
        return bar > -INFINITY

    def _list_swaps(self) -> cython.void:
        """The SWAPs at the wires of ready nodes that lessen the distances, and the words by way of a third qubit."""
        self.option_count = 0
        self.earliest = NEVER
        bridges: cython.int = self.nodes.wires
        i: cython.int
        operand: cython.int
        for i in range(self.front.ready_count):
            node: cython.pointer[Node] = self.nodes.at + self.front.sorted[i]
            for operand in range(node.width):
                self.earliest = min(self.earliest, self.front.free[self.front.place[node.wire[operand]]])
        for i in range(self.front.ready_count):
            index: cython.int = self.front.sorted[i]
            node = self.nodes.at + index
            if self.front.weights[index] == 0:
                continue
            if self.front.gaps[index] == 1 and node.width == 2 and node.kind == LINEAR and not node.fixed and bridges:
                self.options[self.option_count] = self._best_way(index)
                self.option_count += 1
                bridges -= 1
            for operand in range(node.width):
                qubit: cython.int = self.front.place[node.wire[operand]]
                j: cython.int = 0
                while self.tried[qubit] != self.round and self.chip.neighbours[qubit, j] >= 0:
                    if self.tried[self.chip.neighbours[qubit, j]] != self.round:
                        self.options[self.option_count] = self._swap(qubit, self.chip.neighbours[qubit, j])
                        self.option_count += self.options[self.option_count].gain > LEAST_GAIN
                    j += 1
                self.tried[qubit] = self.round

    def _force(self, index: cython.int) -> cython.void:
        node: cython.pointer[Node] = self.nodes.at + index
        best = cython.declare(Option)
        operand: cython.int
        gap: cython.int = self.front.gap(node)
        while gap > 0:
            best.score = -INFINITY
            for operand in range(node.width):
                wire: cython.int = node.wire[operand]
                qubit: cython.int = self.front.place[wire]
                j: cython.int = 0
                while self.chip.neighbours[qubit, j] >= 0:
                    other: cython.int = self.chip.neighbours[qubit, j]
                    self.front.place[wire] = other
                    helps: cython.bint = operand_of(node, self.front.holder[other]) < 0 and self.front.gap(node) < gap
                    self.front.place[wire] = qubit
                    if helps:
                        option: Option = self._swap(qubit, other)
                        if option.score > best.score:
                            best = option
                    j += 1
            self.apply(cython.address(best))
            gap = self.front.gap(node)

    def _swap(self, a: cython.int, b: cython.int) -> Option:
        """The qubit `a` holds a wire."""
        option = cython.declare(Option)
        option.node, option.order, option.price = -1, 1, 0
        option.action = MOVE if self.front.holder[b] < 0 else SWAP
        option.place[0], option.place[1], option.place[2] = a, b, -1
        option.end[0], option.end[1] = self.front.free[a], self.front.free[b]
        option.gain = self._gain(cython.address(option))
        self._run_block(cython.address(option), 0, 1, CNOT_SWAP_BLOCK if option.action == MOVE else SWAP_BLOCK)
        self._rate(cython.address(option), 0)
        return option

    def _best_way(self, index: cython.int) -> Option:
        """To do a node whose wires are connected, or a LINEAR one whose two wires have a neighbour in common."""
        node: cython.pointer[Node] = self.nodes.at + index
        best = cython.declare(Option)
        option = cython.declare(Option)
        at: cython.p_int = option.place
        best.score = -INFINITY
        i: cython.int
        for i in range(node.width):
            at[i] = self.front.place[node.wire[i]]
        if node.kind == CANONICAL:
            option.node, option.place[2] = index, -1
            for i in range(1 if self.tuning.freedom == STILL else 2):
                option.action, option.order, option.price = MIRRORED if i else STAY, i, -node.gates
                option.end[0], option.end[1] = self.front.free[at[0]], self.front.free[at[1]]
                option.gain = self.tuning.ending_weight * self._gain(cython.address(option))
                self._run_block(cython.address(option), 0, 1, node.block[i])
                self._rate(cython.address(option), node.cycles)
                if option.score > best.score:
                    best = option
        elif node.width == 3:
            i = 0 if self.chip.hops[at[1], at[2]] > 1 else 2 if self.chip.hops[at[0], at[1]] > 1 else 1
            shape: Shape = TRIANGLE if self.front.gap(node) else LINE
            self._try_words(cython.address(best), index, shape, at[i == 0], at[i], at[2 - (i == 2)])
        elif self.chip.hops[at[0], at[1]] == 1:
            self._try_words(cython.address(best), index, EDGE, at[0], at[1], -1)
        else:
            for i in range(self.chip.neighbours.shape[1]):
                middle: cython.int = self.chip.neighbours[at[0], i]
                if middle >= 0 and self.chip.hops[middle, at[1]] == 1:
                    self._try_words(cython.address(best), index, LINE, at[0], middle, at[1])
        return best

    def _try_words(
        self,
        best: cython.pointer[Option],
        index: cython.int,
        shape: Shape,
        first: cython.int,
        second: cython.int,
        third: cython.int,
    ) -> cython.void:
        node: cython.pointer[Node] = self.nodes.at + index
        middle: cython.int = operand_of(node, self.front.holder[second])
        order: cython.int = order_of(operand_of(node, self.front.holder[first]), 2 if middle < 0 else middle)
        span: Span = self.words.for_node(node, shape, order)
        freedom: cython.int = self.tuning.freedom
        stays: cython.bint = node.fixed or not (freedom == REWRITE or (freedom == ABSORB and shape == EDGE))
        option = cython.declare(Option)
        option.node, option.order = index, -1
        option.place[0], option.place[1], option.place[2] = first, second, third
        i: cython.int
        action: cython.int
        for action in range(span.first, span.first + span.count):
            word: cython.pointer[Word] = self.words.pool + action
            if word.order != option.order:
                if word.order and stays:
                    return
                option.order = word.order
                option.gain = self._gain(cython.address(option)) * (1 if middle < 0 else self.tuning.ending_weight)
            option.action, option.price = action, -node.gates
            for i in range(2 + (third >= 0)):
                option.end[i] = self.front.free[option.place[i]]
            for i in range(word.block_count):
                self._run_block(
                    cython.address(option), word.opposite[i] == 0, 2 - (word.opposite[i] == 2), word.block[i]
                )
            self._rate(cython.address(option), node.cycles)
            if option.score > best.score:
                best[0] = option

    def _run_block(
        self, option: cython.pointer[Option], a: cython.int, b: cython.int, block: cython.int
    ) -> cython.void:
        """Adds the price and the time of a block on the positions `a` and `b`."""
        edge: cython.int = self.chip.edge[option.place[a], option.place[b]]
        option.price += self.chip.block_price[edge, block]
        option.end[a] = option.end[b] = max(option.end[a], option.end[b]) + self.chip.block_cycles[edge, block]

    def _rate(self, option: cython.pointer[Option], cycles: cython.int) -> cython.void:
        """Sets the score. A node has to take `cycles` whenever it runs."""
        count: cython.int = 2 + (option.place[2] >= 0)
        end: cython.double = 0
        i: cython.int
        for i in range(count):
            end += option.end[i] - self.earliest - cycles
        self.noise = mixed(self.noise)
        option.score = option.gain - option.price - self.tuning.haste * end / count
        option.score += self.temperature * (self.noise >> (64 - NOISE_BITS)) / (1 << NOISE_BITS)
        self.front.work += 1

    def _arrange(self, option: cython.pointer[Option]) -> cython.int:
        """Sets `wire`, and returns the number of positions."""
        count: cython.int = 2 + (option.place[2] >= 0)
        i: cython.int
        for i in range(count):
            option.wire[i] = self.front.holder[option.place[row_of(order_matrix(option.order), i) >> 1]]
        return count

    def _gain(self, option: cython.pointer[Option]) -> cython.double:
        """What the order in which the wires end takes off the weighted distances. The option's node then has none."""
        count: cython.int = self._arrange(option)
        wires: cython.p_int = option.wire
        gain: cython.double = 0
        i: cython.int
        j: cython.int
        # One wire moves after the other, so that each sees where the ones before it have gone.
        for i in range(count):
            if wires[i] < 0 or self.front.place[wires[i]] == option.place[i]:
                continue
            partners: cython.pointer[Partners] = self.front.partners + wires[i]
            before: cython.p_const_float = cython.address(self.chip.far[self.front.place[wires[i]], 0])
            after: cython.p_const_float = cython.address(self.chip.far[option.place[i], 0])
            for j in range(partners.count):
                there: cython.int = self.front.place[partners.wire[j]]
                gain += partners.weight[j] * (before[there] - after[there])
            self.front.place[wires[i]] = option.place[i]
        if option.node >= 0:
            gain += self.front.weights[option.node] * self.front.spread(self.nodes.at + option.node)
        for i in range(count):
            if self.front.holder[option.place[i]] >= 0:
                self.front.place[self.front.holder[option.place[i]]] = option.place[i]
        return gain

    def _permute(self, option: cython.pointer[Option]) -> cython.void:
        count: cython.int = self._arrange(option)
        wires: cython.p_int = option.wire
        i: cython.int
        for i in range(count):
            self.front.holder[option.place[i]] = wires[i]
            self.front.free[option.place[i]], self.busy[option.place[i]] = option.end[i], self.round
            if wires[i] >= 0:
                self.front.place[wires[i]] = option.place[i]

    def _is_free(self, option: cython.pointer[Option]) -> cython.bint:
        return self.busy[option.place[0]] != self.round and self.busy[option.place[1]] != self.round

    def _wait(self, node: cython.pointer[Node]) -> cython.void:
        """The time of a SINGLE or a FENCE."""
        if node.width:
            self.front.free[self.front.place[node.wire[0]]] += node.cycles
        end: cython.int = 0
        row: cython.int
        for _ in range(2 if node.kind == FENCE else 0):
            for row in range(node.first_row, node.last_row + 1):
                place: cython.int = self.front.place[self.nodes.rows.qubits[row, 0]]
                end = self.front.free[place] = max(end, self.front.free[place])
