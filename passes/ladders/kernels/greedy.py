"""Writes rotations as a network of CZs along edges, one best gate at a time, at any width.

No ladder is undone. Each gate either brings a target rotation nearer to one wire, or leaves that alone and pays for
itself on the other strings. These are the rotations near the head of their wires' queues, and the images, which stand
for all that comes later. A gate that cleans the images after two that moved a string is what completes a SWAP.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import ConstInts, Doubles, IntRows, Ints
from cython.cimports.qir.core.kernels.noise import mixed
from cython.cimports.qir.passes.ladders.kernels.cells import EDGE_CELLS, Nine, coupling_gains
from cython.cimports.qir.passes.ladders.kernels.frame import Frame
from cython.cimports.qir.passes.ladders.kernels.gains import Gains
from cython.cimports.qir.passes.ladders.kernels.letters import Coupling, Word, Words, bit, lowest_bit

from qir.core.interrupts import poll

UNIT = cython.declare(cython.double, 4096)
"""Gains are whole numbers, so that they can be withdrawn exactly. This is the worth of one gate."""
WORK_PER_GATE = cython.declare(cython.longlong, 50_000)
"""In steps of the spanning trees. More than this shows that the strings have spread out, and the search is lost."""
FREE_GATES = cython.declare(cython.int, 1000)


def write_greedily(frame: Frame, axes: Any, neighbours: Any, distance: Any, tuning: Any, most_gates: float) -> bool:
    """Writes all the rotations. Gives up once it is clear that they need over `most_gates`, or too long."""
    search: _Search = _Search(frame, axes, neighbours, distance, tuning)
    allowance: cython.double = most_gates
    while frame.left:
        poll()
        search.write_one()
        if frame.gates > allowance * min(0.15 + 1.5 * (frame.rotations - frame.left) / frame.rotations, 1.0) + 50:
            return False
        if search.gains.work > WORK_PER_GATE * (frame.gates + frame.rotations + FREE_GATES):
            return False
    search.tidy_images()
    return True


@cython.final
@cython.cclass
class _Search:
    frame: Frame
    gains: Gains
    # The rotations on each source wire, in order, and each rotation's wires with its position in their queues.
    queue_start: ConstInts
    queue: ConstInts
    wires_start: ConstInts
    wires: ConstInts
    position: ConstInts
    written: Ints  # by source wire
    unseen: Ints  # by rotation: on how many of its wires it is still beyond the horizon
    horizon: cython.int

    slot: Ints  # by string, or -1
    free: Ints
    free_count: cython.int
    active: Words  # the strings that have a slot
    front: Words  # those of them that nothing blocks
    due: Ints  # a stack of the rotations that can be written now
    due_count: cython.int
    before: Words  # which strings were on each end of the edge before its gate

    edge_gains: IntRows  # the nine couplings, and the best of them
    target_cells: Ints
    is_near: Ints  # by edge: whether the target lies on it

    by_rank: Doubles
    slope: Doubles  # this and the next by cost: the worth of its last gate
    image_slope: Doubles
    threshold: cython.double
    lateness: cython.double
    target_lateness: cython.double
    target_rank: cython.double
    target_bonus: cython.double
    noise: cython.ulonglong

    def __init__(self, frame: Frame, axes: Any, neighbours: Any, distance: Any, tuning: Any) -> None:
        self.frame, self.horizon = frame, tuning.horizon
        count, width = axes.shape
        on = axes != 0
        rotations, wires = np.nonzero(on)
        self.wires, self.position = wires.astype(np.int32), np.cumsum(on, axis=0, dtype=np.int32)[on] - 1
        self.queue = rotations[np.argsort(wires, kind="stable")].astype(np.int32)
        self.wires_start, self.queue_start = (np.r_[0, np.cumsum(on.sum(axis=i))].astype(np.int32) for i in (1, 0))
        self.written, self.unseen = np.zeros(width, np.int32), on.sum(axis=1, dtype=np.int32)

        slots = min(count, width * self.horizon) + 3 * width
        self.gains = Gains(frame, neighbours, distance, slots)
        self.slot = np.full(count + 3 * width, -1, np.int32)
        self.free, self.free_count = np.arange(slots, dtype=np.int32)[::-1].copy(), slots
        self.active, self.front = np.zeros((2, frame.x.shape[1]), np.uint64)
        self.due, self.due_count = np.zeros(count + 1, np.int32), 0
        self.before = np.zeros(2 * frame.x.shape[1], np.uint64)
        edges = self.gains.edges.shape[0]
        self.edge_gains, self.is_near = np.zeros((edges, 10), np.int32), np.zeros(edges, np.int32)
        self.target_cells = np.zeros(EDGE_CELLS * edges, np.int32)

        costs = np.maximum(np.arange(4.0 * width + 2), 1)
        self.by_rank = tuning.decay ** np.arange(self.horizon + 1.0)
        self.slope, self.image_slope = UNIT * costs**-tuning.focus, UNIT * tuning.images * costs**-tuning.image_focus
        self.threshold = UNIT * tuning.threshold
        self.lateness, self.target_bonus = UNIT * tuning.lateness, UNIT * tuning.bonus
        self.target_lateness, self.target_rank = tuning.target_lateness, tuning.target_rank
        self.noise = tuning.seed

        wire: cython.int
        position: cython.int
        for wire in range(3 * width):
            self.admit(count + wire)
        for wire in range(width if frame.left else 0):
            for position in range(self.horizon):
                self.see(wire, position)
        self.write_due()

    @cython.cfunc
    def write_one(self) -> cython.void:
        """Other gates may only come between those for the target a bounded number of times, so this ends."""
        target: cython.int = self.choose_target()
        liberty: cython.int = 4 * self.gains.cost[self.slot[target]] + 4
        while self.slot[target] >= 0:
            liberty -= 1
            self.apply(self.choose_gate(self.slot[target], liberty > 0))

    @cython.cfunc
    def tidy_images(self) -> cython.void:
        self.threshold, self.lateness = self.image_slope[1] / 4, self.lateness * self.image_slope[1] / UNIT / 4
        for _ in range(self.frame.wires * self.frame.wires):
            poll()
            coupling: Coupling = self.choose_gate(-1, True)
            if coupling.a < 0:
                return
            self.apply(coupling)

    @cython.cfunc
    def choose_target(self) -> cython.int:
        """Of the rotations that nothing blocks, one that is cheap, near the head, and on wires that are free early."""
        best: cython.int = -1
        lowest: cython.double = 1e300
        i: cython.int
        for i in range(self.front.shape[0]):
            word: Word = self.front[i]
            while word:
                rotation: cython.int = 64 * i + lowest_bit(word)
                word &= word - 1
                slot: cython.int = self.slot[rotation]
                score: cython.double = self.gains.cost[slot] + self.target_lateness * self.ready(slot)
                if score < lowest:
                    score += self.target_rank * self.rank(rotation)
                    if score < lowest:
                        best, lowest = rotation, score
        return best

    @cython.cfunc
    def choose_gate(self, target: cython.int, others: cython.bint) -> Coupling:
        """The best gate that helps the string in slot `target`; or one of the `others` that doesn't hurt it."""
        gains: Gains = self.gains
        helps = cython.declare(Nine)
        best: Coupling = Coupling(-1, -1, 0, 0)
        highest: cython.double = -1e300
        now: cython.int = self.ready(target) if target >= 0 else 0
        edge: cython.int
        i: cython.int
        self.mark(target, 1)
        for edge in range(gains.edges.shape[0]):
            own: cython.p_int = cython.address(self.edge_gains[edge, 0])
            if gains.is_stale[edge]:
                gains.is_stale[edge] = False
                coupling_gains(cython.address(gains.cells[EDGE_CELLS * edge]), own)
                own[9] = own[0]
                for i in range(1, 9):
                    own[9] = max(own[9], own[i])
            if not self.is_near[edge] and (not others or own[9] <= self.threshold):
                continue
            coupling_gains(cython.address(self.target_cells[EDGE_CELLS * edge]), helps)
            a: cython.int = gains.edges[edge, 0]
            b: cython.int = gains.edges[edge, 1]
            for i in range(9):
                if helps[i] < 0 or (helps[i] == 0 and (not others or own[i] <= self.threshold)):
                    continue
                late: cython.int = max(self.frame.start(a, i // 3 + 1), self.frame.start(b, i % 3 + 1)) - now
                score: cython.double = own[i] - self.lateness * late
                if helps[i]:
                    score += self.target_bonus
                elif target >= 0 and late > 0 and score <= self.threshold:
                    continue
                self.noise = mixed(self.noise)
                score += self.noise & 15
                if score > highest:
                    best, highest = Coupling(a, b, i // 3 + 1, i % 3 + 1), score
        self.mark(target, 0)
        return best

    @cython.cfunc
    def mark(self, slot: cython.int, value: cython.int) -> cython.void:
        i: cython.int
        for i in range(self.gains.entry_count[slot] if slot >= 0 else 0):
            entry: cython.int = self.gains.entries[slot, i]
            self.target_cells[entry >> 1] = -value if entry & 1 else value
            self.is_near[entry // (2 * EDGE_CELLS)] = value

    @cython.cfunc
    def apply(self, coupling: Coupling) -> cython.void:
        frame: Frame = self.frame
        a: cython.int = coupling.a
        b: cython.int = coupling.b
        i: cython.int
        for i in range(self.active.shape[0]):
            self.before[2 * i], self.before[2 * i + 1] = frame.x[a, i] | frame.z[a, i], frame.x[b, i] | frame.z[b, i]
        frame.couple(coupling)
        for i in range(self.active.shape[0]):
            word: Word = self.active[i] & (self.before[2 * i] | self.before[2 * i + 1])
            while word:
                string: cython.int = 64 * i + lowest_bit(word)
                word &= word - 1
                if (self.before[2 * i] ^ (frame.x[a, i] | frame.z[a, i])) & bit(string):
                    self.gains.update_member(self.slot[string], string, a)
                if (self.before[2 * i + 1] ^ (frame.x[b, i] | frame.z[b, i])) & bit(string):
                    self.gains.update_member(self.slot[string], string, b)
                self.gains.withdraw(self.slot[string])
                self.gains.measure(self.slot[string], string)
                self.enter(string)
        self.write_due()

    @cython.cfunc
    def enter(self, string: cython.int) -> cython.void:
        slot: cython.int = self.slot[string]
        cost: cython.int = min(self.gains.cost[slot], self.slope.shape[0] - 2)
        weight: cython.double = 1
        slope: cython.p_double = cython.address(self.image_slope[cost])
        if string < self.frame.rotations:
            weight, slope = self.by_rank[self.rank(string)], cython.address(self.slope[cost])
            if not self.frame.blockers[string]:
                self.front[string >> 6] |= bit(string)
                self.due[self.due_count] = string
                self.due_count += cost == 0
        self.gains.enter(slot, cython.cast(cython.int, weight * slope[0]), cython.cast(cython.int, weight * slope[1]))

    @cython.cfunc
    def write_due(self) -> cython.void:
        i: cython.int
        while self.due_count:
            self.due_count -= 1
            rotation: cython.int = self.due[self.due_count]
            slot: cython.int = self.slot[rotation]
            wire: cython.int = self.gains.members[slot, 0]
            self.gains.withdraw(slot)
            self.free[self.free_count], self.slot[rotation] = slot, -1
            self.free_count += 1
            self.active[rotation >> 6] &= ~bit(rotation)
            self.front[rotation >> 6] &= ~bit(rotation)
            for i in range(self.frame.rotate(rotation, wire)):
                if self.slot[self.frame.freed[i]] >= 0:
                    self.gains.withdraw(self.slot[self.frame.freed[i]])
                    self.enter(self.frame.freed[i])
            for i in range(self.wires_start[rotation], self.wires_start[rotation + 1]):
                self.written[self.wires[i]] += 1
                self.see(self.wires[i], self.written[self.wires[i]] + self.horizon - 1)

    @cython.cfunc
    def see(self, wire: cython.int, position: cython.int) -> cython.void:
        if self.queue_start[wire] + position < self.queue_start[wire + 1]:
            rotation: cython.int = self.queue[self.queue_start[wire] + position]
            self.unseen[rotation] -= 1
            if self.unseen[rotation] == 0:
                self.admit(rotation)

    @cython.cfunc
    def admit(self, string: cython.int) -> cython.void:
        self.free_count -= 1
        self.slot[string] = self.free[self.free_count]
        self.active[string >> 6] |= bit(string)
        self.gains.find_members(self.slot[string], string)
        self.gains.measure(self.slot[string], string)
        self.enter(string)

    @cython.cfunc
    def rank(self, rotation: cython.int) -> cython.int:
        """About how many rotations are still ahead of it, on its busiest source wire."""
        rank: cython.int = 0
        i: cython.int
        for i in range(self.wires_start[rotation], self.wires_start[rotation + 1]):
            rank = max(rank, self.position[i] - self.written[self.wires[i]])
        return rank

    @cython.cfunc
    def ready(self, slot: cython.int) -> cython.int:
        latest: cython.int = 0
        i: cython.int
        for i in range(self.gains.size[slot]):
            latest = max(latest, self.frame.ready[self.gains.members[slot, i]])
        return latest
