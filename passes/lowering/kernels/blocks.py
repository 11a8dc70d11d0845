"""Merges neighbouring blocks on a pair where that saves native gates, and plans which gates build each block."""

import cython
from cython.cimports.libc.math import M_PI, M_PI_2, fabs, rint
from cython.cimports.qir.core.kernels.arrays import ConstIntRows
from cython.cimports.qir.core.kernels.geometry import Direction, Quaternion
from cython.cimports.qir.core.kernels.quaternions import inverse, times
from cython.cimports.qir.passes.lowering.kernels.kak import Factors, Magic, apply_block, factorise, start_product
from cython.cimports.qir.passes.lowering.kernels.records import BLOCK, SYMBOLIC, SYMBOLIC_BLOCK, Step, X, Y, Z
from cython.cimports.qir.passes.lowering.kernels.sphere import (
    arc,
    cross,
    half_turn,
    identity,
    is_zero,
    keeps_poles,
    origin_of,
    pole,
)
from cython.cimports.qir.passes.lowering.kernels.steps import Steps

from qir.passes.lowering.edges import EdgeGates

# The columns of `EdgeGates.quickest`.
CNOT = cython.declare(cython.int, 0)
ZZ = cython.declare(cython.int, 1)
ISWAP = cython.declare(cython.int, 2)
PARAMETRIC = cython.declare(cython.int, 3)
GATE_COST = cython.declare(cython.longlong, 1 << 32)
"""Fewer gates win, and cycles break ties."""
ROUNDS = cython.declare(cython.int, 8)


def plan_blocks(steps: Steps, edges: EdgeGates) -> None:
    planner: _Planner = _Planner(steps, edges)
    index: cython.int
    for index in range(steps.count):
        if steps.at[index].kind == BLOCK:
            planner.normalise(index)
        elif steps.at[index].kind == SYMBOLIC_BLOCK:
            planner.plan_symbolic(steps.at + index)
    planner.find_symbolic_blocks(False)
    for _ in range(ROUNDS):
        vanished = planner.merge_runs()
        if not (planner.exchange_around_parameters() or vanished):
            break
    else:
        planner.merge_runs()
    planner.find_symbolic_blocks(True)
    for index in range(steps.count):
        if steps.at[index].kind == BLOCK:
            planner.plan(steps.at + index)
            if steps.at[index].iswaps & 1:
                planner.mirror(index)


@cython.final
@cython.cclass
class _Planner:
    steps: Steps
    at: cython.pointer[Step]
    edge: ConstIntRows
    quickest: ConstIntRows

    def __init__(self, steps: Steps, edges: EdgeGates) -> None:
        self.steps, self.at = steps, steps.at
        self.edge, self.quickest = edges.edge, edges.quickest

    @cython.cfunc
    @cython.exceptval(check=False)
    def plan(self, step: cython.pointer[Step]) -> cython.longlong:
        """Chooses the gates of a block whose angles are reduced, as `block_prices` does, and returns their cost."""
        cycles: cython.pointer[cython.const[cython.int]] = cython.address(
            self.quickest[self.edge[step.qubit[0], step.qubit[1]], 0]
        )
        turning: cython.int = (step.angle[X] != 0) + (step.angle[Y] != 0) + (step.angle[Z] != 0)
        full: cython.int = (step.angle[X] == M_PI_2) + (step.angle[Y] == M_PI_2) + (step.angle[Z] == M_PI_2)
        # The CNOTs that the block needs as it is, and with a SWAP taken out. An odd number of iSWAPs adds that SWAP.
        direct: cython.int = 2 if turning == 1 and full == 0 else turning
        mirrored: cython.int = 2 if full == 2 and turning == 3 else 3 - full
        best: cython.longlong = -1
        gates: cython.int
        iswaps: cython.int
        for gates in range(4):
            for iswaps in range(gates + 1 if cycles[ISWAP] >= 0 else 1):
                needed: cython.int = mirrored if iswaps & 1 else direct
                if gates < needed or (gates == 1 and needed == 0) or (iswaps < gates and cycles[CNOT] < 0):
                    continue
                cost: cython.longlong = gates * GATE_COST + iswaps * cycles[ISWAP] + (gates - iswaps) * cycles[CNOT]
                if best < 0 or cost < best:
                    best, step.gates, step.iswaps, step.fractional = cost, gates, iswaps, False
        if cycles[ZZ] >= 0:
            cost = turning * GATE_COST + full * cycles[CNOT] + (turning - full) * cycles[ZZ]
            if cost <= best:
                best, step.gates, step.iswaps, step.fractional = cost, turning, 0, True
        return best

    @cython.cfunc
    @cython.exceptval(check=False)
    def plan_symbolic(self, step: cython.pointer[Step]) -> cython.void:
        edge: cython.int = self.edge[step.qubit[0], step.qubit[1]]
        cnot: cython.int = self.quickest[edge, CNOT]
        step.fractional = self.quickest[edge, PARAMETRIC] >= 0
        step.gates = 1 if step.fractional else 2
        step.iswaps = 2 * (not step.fractional and (cnot < 0 or 0 <= self.quickest[edge, ISWAP] < cnot))

    @cython.cfunc
    @cython.exceptval(check=False)
    def mirror(self, index: cython.int) -> cython.void:
        """Takes a SWAP out of a block. It stands last, so what is passed on is the same for both qubits."""
        axis: cython.int
        for axis in range(3):
            self.at[index].angle[axis] -= M_PI_2
        self.normalise(index)

    @cython.cfunc
    @cython.exceptval(check=False)
    def normalise(self, index: cython.int) -> cython.void:
        """Reduces a block's angles, and moves one that is unlike the other two to Z."""
        step: cython.pointer[Step] = self.at + index
        turn: Quaternion = _reduce(step.angle)
        cycle: Quaternion = identity()
        i: cython.int
        for _ in range(_shifts(step.angle)):
            step.angle[X], step.angle[Y], step.angle[Z] = step.angle[Z], step.angle[X], step.angle[Y]
            cycle = times(Quaternion(0.5, 0.5, 0.5, 0.5), cycle)
        for i in range(2):
            step.before[i] = times(times(cycle, turn), step.before[i])
            self.steps.pass_on(2 * index + i, inverse(cycle))

    @cython.cfunc
    @cython.exceptval(check=False)
    def follower(self, step: cython.pointer[Step]) -> cython.pointer[Step]:
        """The next block of a run."""
        after: cython.pointer[Step] = self.at + (step.next[0] >> 1)
        joins: cython.bint = step.next[0] >> 1 == step.next[1] >> 1 and after.kind == BLOCK
        return after if joins and after.group == step.group else cython.NULL

    @cython.cfunc
    @cython.exceptval(check=False)
    def merge_runs(self) -> cython.bint:
        """Returns whether a run has vanished, which may have joined others."""
        vanished: cython.bint = False
        index: cython.int
        for index in range(self.steps.count):
            step: cython.pointer[Step] = self.at + index
            if step.kind != BLOCK:
                continue
            before: cython.int = step.previous[0] >> 1
            follows: cython.bint = (
                before >= 0 and self.at[before].kind == BLOCK and self.follower(self.at + before) == step
            )
            if not follows and self.follower(step) != cython.NULL:
                self.merge(index)
            if step.angle[X] == 0 and step.angle[Y] == 0 and step.angle[Z] == 0:
                self.steps.pass_on(2 * index, step.before[0])
                self.steps.pass_on(2 * index + 1, step.before[1])
                self.steps.remove(step)
                vanished = True
        return vanished

    @cython.cfunc
    @cython.exceptval(check=False)
    def merge(self, index: cython.int) -> cython.void:
        first: cython.pointer[Step] = self.at + index
        step: cython.pointer[Step] = first
        product = cython.declare(Magic)
        factors = cython.declare(Factors)
        cost: cython.longlong = 0
        moves: cython.bint = False
        i: cython.int
        start_product(cython.address(product))
        while step != cython.NULL:
            i = step.qubit[0] != first.qubit[0]
            apply_block(cython.address(product), step.before[i], step.before[1 - i], step.angle)
            cost += self.plan(step)
            moves |= step.moves
            step = self.follower(step)
        if not factorise(cython.address(product), cython.address(factors)):
            return
        merged: Step = first[0]
        for i in range(3):
            merged.angle[i] = factors.angle[i]
        _reduce(merged.angle)
        saving: cython.longlong = cost - self.plan(cython.address(merged))
        # At the same cost, the gates as they stand have the better frames, unless the block leaves its own free.
        if saving < 0 or (saving == 0 and (moves or not _is_symmetric(merged.angle))):
            return
        while self.follower(first) != cython.NULL:
            self.steps.remove(self.follower(first))
        first.moves = False
        for i in range(3):
            first.angle[i] = factors.angle[i]
        for i in range(2):
            first.before[i] = factors.before[i]
            self.steps.pass_on(2 * index + i, factors.after[i])
        self.normalise(index)

    @cython.cfunc
    @cython.exceptval(check=False)
    def exchange_around_parameters(self) -> cython.bint:
        """Gives a SWAP to each of two blocks that only rotations by parameters keep apart, if both together gain."""
        changed: cython.bint = False
        index: cython.int
        i: cython.int
        for index in range(self.steps.count):
            first: cython.pointer[Step] = self.at + index
            if first.kind != BLOCK or first.group >= 0 or first.moves or self.follower(first) != cython.NULL:
                continue
            end: cython.int = self.past_parameters(first.next[0])
            last: cython.pointer[Step] = self.at + end
            if end != self.past_parameters(first.next[1]) or last.kind != BLOCK or last.group >= 0 or last.moves:
                continue
            if self.cost_with_swap(first) + self.cost_with_swap(last) >= self.plan(first) + self.plan(last):
                continue
            for i in range(2):
                between: cython.pointer[Step] = self.at + (first.next[i] >> 1)
                while between != last:
                    between.qubit[0] = first.qubit[1 - i]
                    between = self.at + (between.next[0] >> 1)
            last.qubit[0], last.qubit[1] = last.qubit[1], last.qubit[0]
            self.add_swap(index)
            self.add_swap(end)
            changed = True
        return changed

    @cython.cfunc
    @cython.exceptval(check=False)
    def past_parameters(self, link: cython.int) -> cython.int:
        while self.at[link >> 1].kind == SYMBOLIC:
            link = self.at[link >> 1].next[0]
        return link >> 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def cost_with_swap(self, step: cython.pointer[Step]) -> cython.longlong:
        swapped: Step = step[0]
        axis: cython.int
        for axis in range(3):
            swapped.angle[axis] -= M_PI_2
        _reduce(swapped.angle)
        return self.plan(cython.address(swapped))

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_swap(self, index: cython.int) -> cython.void:
        """Each operand's state then goes on along the other's qubit."""
        step: cython.pointer[Step] = self.at + index
        i: cython.int
        step.next[0], step.next[1] = step.next[1], step.next[0]
        for i in range(2):
            self.at[step.next[i] >> 1].previous[step.next[i] & 1] = 2 * index + i
        self.mirror(index)

    @cython.cfunc
    @cython.exceptval(check=False)
    def find_symbolic_blocks(self, merged: cython.bint) -> cython.void:
        """A rotation by a parameter between two CNOTs becomes one about ZZ.

        Until the runs are `merged`, a CNOT that might merge with a block of known angles is left alone.
        """
        index: cython.int
        for index in range(self.steps.count):
            middle: cython.pointer[Step] = self.at + index
            if middle.kind != SYMBOLIC or middle.previous[0] < 0:
                continue
            first: cython.pointer[Step] = self.at + (middle.previous[0] >> 1)
            last: cython.pointer[Step] = self.at + (middle.next[0] >> 1)
            other: cython.int = 1 - (middle.previous[0] & 1)
            if not (_is_cnot(first) and _is_cnot(last) and first.next[other] == middle.next[0] ^ 1):
                continue
            if first.group != last.group or (
                not merged and (self.may_merge(first, False) or self.may_merge(last, True))
            ):
                continue
            self.raise_symbolic(first, middle, last)

    @cython.cfunc
    @cython.exceptval(check=False)
    def may_merge(self, step: cython.pointer[Step], forward: cython.bint) -> cython.bint:
        links: cython.p_int = _links(step, forward)
        if links[0] < 0 or links[0] >> 1 != links[1] >> 1 or self.at[links[0] >> 1].kind != BLOCK:
            return False
        neighbour: cython.pointer[Step] = self.at + (links[0] >> 1)
        links = _links(neighbour, forward)
        i: cython.int
        for i in range(2):
            if links[i] >= 0 and self.at[links[i] >> 1].kind == SYMBOLIC and _is_cnot(neighbour):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def raise_symbolic(
        self, first: cython.pointer[Step], middle: cython.pointer[Step], last: cython.pointer[Step]
    ) -> cython.void:
        """Seen from before a quarter turn about ZZ, a rotation about u on the equator is one about Z ⊗ (u × Z)."""
        own: cython.int = middle.previous[0] & 1
        link: cython.int = middle.previous[0]
        between: Quaternion = times(last.before[middle.next[0] & 1], middle.before[0])
        beside: Quaternion = last.before[1 - (middle.next[0] & 1)]
        axis: Direction = origin_of(middle.before[0], Z)
        if not (is_zero(axis.z) and keeps_poles(between) and keeps_poles(beside)):
            return
        # The two quarter turns cancel if one qubit is flipped between them, and else make a Z on both.
        flips: cython.int = (fabs(between.w) + fabs(between.z) < 0.5) + (fabs(beside.w) + fabs(beside.z) < 0.5)
        rest: Quaternion = identity() if flips == 1 else half_turn(Z)
        frame: Quaternion = arc(cross(axis, pole(Z, 1)), Z, 1, X)
        first.kind, first.row, first.angle[Z] = SYMBOLIC_BLOCK, middle.row, middle.angle[Z]
        first.before[own] = times(frame, first.before[own])
        self.steps.remove(middle)
        self.steps.remove(last)
        self.steps.pass_on(link, times(times(between, rest), inverse(frame)))
        self.steps.pass_on(link ^ 1, times(beside, rest))
        self.plan_symbolic(first)


@cython.cfunc
@cython.exceptval(check=False)
def _reduce(angle: cython.p_double) -> Quaternion:
    """Brings each angle into (-π/2, π/2], exactly 0 or π/2 if nearly so. Returns the Pauli that both are owed."""
    turn: Quaternion = identity()
    axis: cython.int
    for axis in range(3):
        halves: cython.double = rint(angle[axis] / M_PI)
        angle[axis] -= halves * M_PI
        if is_zero(fabs(angle[axis]) - M_PI_2):
            halves -= angle[axis] < 0
            angle[axis] = M_PI_2
        elif is_zero(angle[axis]):
            angle[axis] = 0
        if cython.cast(cython.longlong, halves) & 1:
            turn = times(half_turn(axis), turn)
    return turn


@cython.cfunc
@cython.exceptval(check=False)
def _shifts(angle: cython.p_double) -> cython.int:
    """How often X, Y and Z must change places until the first two angles are both 0 or both π/2, if they can be."""
    shifts: cython.int
    for shifts in range(3):
        first: cython.double = angle[(3 - shifts) % 3]
        if first == angle[(4 - shifts) % 3] and first in (0, M_PI_2):
            return shifts
    return 0


@cython.cfunc
@cython.exceptval(check=False)
def _is_symmetric(angle: cython.p_double) -> cython.bint:
    """Whether phases pass through the block."""
    return _shifts(angle) > 0 or (angle[X] == angle[Y] and angle[X] in (0, M_PI_2))


@cython.cfunc
@cython.exceptval(check=False)
def _links(step: cython.pointer[Step], forward: cython.bint) -> cython.p_int:
    return cython.address(step.next[0]) if forward else cython.address(step.previous[0])


@cython.cfunc
@cython.exceptval(check=False)
def _is_cnot(step: cython.pointer[Step]) -> cython.bint:
    return step.kind == BLOCK and step.angle[X] == 0 and step.angle[Y] == 0 and step.angle[Z] == M_PI_2
