"""Spells a block as rotations about ZZ, in the frames and the order that its qubits reach with the fewest pulses.

A frame is a turn that the word undoes first and redoes last. A block has a choice of them wherever a one-qubit gate
passes through it: a phase through RZZ, with or without a SWAP, and anything through a SWAP.
"""

import cython
from cython.cimports.libc.math import M_PI_2, cos, sqrt
from cython.cimports.qir.core.kernels.geometry import Direction, Quaternion
from cython.cimports.qir.core.kernels.quaternions import about, inverse, times, turned
from cython.cimports.qir.passes.lowering.kernels.operand import Operand
from cython.cimports.qir.passes.lowering.kernels.records import SYMBOLIC_BLOCK, Step, Word, X, Y, Z
from cython.cimports.qir.passes.lowering.kernels.sphere import (
    arc,
    cross,
    dot,
    identity,
    image_of,
    origin_of,
    pole,
    quarter_turn,
    scaled,
)

ANY_COSINE = cython.declare(cython.double, 0.6)
"""Stands for that of an angle which is not known yet."""
LEAST_SINE = cython.declare(cython.double, 1e-4)
"""Two directions that are nearer than this do not define a plane precisely enough."""


class Speller:
    """The caller sets the two operands. They follow their states, so an iSWAP does not exchange them."""

    def __init__(self) -> None:
        word = cython.declare(Word)
        word.length = 0
        self.first, self.second, self.word, self.cost = Operand(), Operand(), word, 0.0

    def spell(self, step: cython.pointer[Step]) -> cython.void:
        self.word.length, self.word.symbolic = 0, -1
        self.word.before[0][0] = self.word.before[0][1] = identity()
        diagonal: cython.bint = step.angle[X] == 0 and step.angle[Y] == 0
        if step.gates == 1:
            if step.moves:
                self._move_by_iswap(step.angle[Z])
            else:
                self._rotate(0, Z, Z, step.angle[Z])
        elif diagonal and step.angle[Z] == 0 and step.kind != SYMBOLIC_BLOCK:
            self._identity(step)
        elif diagonal and step.gates == 2:
            self._conjugated(step)
        elif step.angle[X] == M_PI_2 and step.angle[Y] == M_PI_2:
            self._exchange(step)
        else:
            self._any(step)

    def _move_by_iswap(self, angle: cython.double) -> cython.void:
        """With |0⟩ on the second qubit, RZZ is a phase on the first, so any axis of that will do."""
        frame: Quaternion = inverse(arc(self.first.resting_axis(), Z, 1, X))
        self._turn(0, times(about(Z, -angle), times(inverse(frame), about(Z, angle))))
        self._rotate(0, Z, Z, angle)
        self._turn(0, frame)

    def _conjugated(self, step: cython.pointer[Step]) -> cython.void:
        """RZZ as a phase between two CNOTs, either way round."""
        cosine: cython.double = ANY_COSINE if step.kind == SYMBOLIC_BLOCK else cos(step.angle[Z])
        best: cython.double = 0
        control: cython.int = 0
        side: cython.int
        across = cython.declare(Direction[2])
        for side in range(2):
            own: Operand = self._operand(side)
            other: Operand = self._operand(1 - side)
            across[side] = self._across(pole(Z, 1), other, other, False)
            cost: cython.double = self.cost + other.turn_cost(cosine, other.axes)
            cost += own.entry_cost(pole(Z, 1)) + own.exit_cost(pole(Z, 1))
            if side == 0 or cost < best:
                best, control = cost, side
        frame: Quaternion = _frame(across[control], pole(Z, 1))
        self._turn(1 - control, inverse(frame))
        if step.kind == SYMBOLIC_BLOCK:
            self._controlled(control, X)
            self.word.symbolic = 1 - control
            self._rotate(0, Z, Z, step.angle[Z])
            self._controlled(control, X)
        else:
            self._sandwich(control, 0, 0, step.angle[Z], 2)
        self._turn(1 - control, frame)

    def _exchange(self, step: cython.pointer[Step]) -> cython.void:
        """A SWAP with a rotation about ZZ. Each state leaves through the other operand."""
        frames = cython.declare(Quaternion[2])
        zz: cython.double = step.angle[Z]
        commuting: cython.bint = step.fractional or (zz in (0, M_PI_2) and step.gates == 2 + (zz != 0))
        up: Direction = pole(Z, 1)
        side: cython.int
        if not commuting:
            costs = cython.declare(cython.double[2])  # type: ignore[misc, valid-type]
            choices = cython.declare(Quaternion[2][2])
            for side in range(2):
                own: Operand = self._operand(side)
                other: Operand = self._operand(1 - side)
                choices[side][side] = _frame(self._across(up, None, other, True), up)
                costs[side] = self.cost + own.entry_cost(up) + own.exit_cost(up)
                choices[side][1 - side] = _frame(self._across(up, other, None, False), up)
                costs[side] += self.cost
            control: cython.int = costs[1] < costs[0]
            frames[0], frames[1] = choices[control][0], choices[control][1]
        for side in range(2 * commuting):
            own = self._operand(side)
            other = self._operand(1 - side)
            if zz == M_PI_2:
                frames[side] = _frame(self._across(own.resting_axis(), own, other, True), own.resting_axis())
            elif step.moves and side == 0:
                resting: Direction = own.resting_axis()
                frames[side] = _frame(resting, cross(resting, self._across(resting, own, other, False)))
            else:
                frames[side] = _frame(self._across(up, own, other, True), up)
        if step.moves:
            # The quarter turn in the block's one-qubit gates belongs inside the frame.
            self._turn(0, times(quarter_turn(Z, 1), times(inverse(frames[0]), quarter_turn(Z, -1))))
        else:
            self._turn(0, inverse(frames[0]))
        self._turn(1, inverse(frames[1]))
        if commuting:
            if zz != 0:
                self._rotate(0, Z, Z, zz)
            self._rotate(0, X, X, M_PI_2)
            self._rotate(0, Y, Y, M_PI_2)
        else:
            self._sandwich(control, M_PI_2, M_PI_2, zz, 3)
        self._turn(0, frames[1])
        self._turn(1, frames[0])

    def _identity(self, step: cython.pointer[Step]) -> cython.void:
        """What is left of a SWAP when iSWAPs build it."""
        resting: Direction = self.second.resting_axis()
        on_first: Quaternion = inverse(arc(self.first.resting_axis(), Z, 1, X))
        on_second: Quaternion = _frame(resting, cross(resting, self._across(resting, None, self.second, False)))
        self._turn(0, inverse(on_first))
        self._turn(1, inverse(on_second))
        self._sandwich(0, 0, 0, 0, step.gates)
        self._turn(0, on_first)
        self._turn(1, on_second)

    def _any(self, step: cython.pointer[Step]) -> cython.void:
        """Tries each axis in each role."""
        entry = cython.declare(cython.double[6])  # type: ignore[misc, valid-type]  # by side and axis
        leave = cython.declare(cython.double[6])  # type: ignore[misc, valid-type]
        side: cython.int
        x: cython.int
        y: cython.int
        z: cython.int
        for side in range(2):
            for x in range(3):
                entry[3 * side + x] = self._operand(side).entry_cost(pole(x, 1))
                leave[3 * side + x] = self._operand(side).exit_cost(pole(x, 1))
        best: cython.double = -1
        roles = cython.declare(cython.int[4])  # type: ignore[misc, valid-type]
        for side in range(1 if step.fractional else 2):
            own: Operand = self._operand(side)
            for x in range(3):
                for y in range(3):
                    z = 3 - x - y
                    if x == y or (step.gates == 2 and step.angle[y] != 0):
                        continue
                    if step.fractional:
                        cost: cython.double = entry[x] + entry[3 + x] + leave[z] + leave[3 + z]
                    else:
                        cost = entry[3 * side + z] + entry[3 - 3 * side + x] + leave[3 * side + z]
                        cost += leave[3 - 3 * side + (x if step.gates == 2 else y)]
                        cost += own.turn_cost(cos(step.angle[x]), own.axes) + own.turn_cost(
                            cos(step.angle[y]), own.axes
                        )
                        if step.gates == 2:
                            cost += self._operand(1 - side).turn_cost(cos(step.angle[z]), self._operand(1 - side).axes)
                    if best < 0 or cost < best:
                        best, roles[X], roles[Y], roles[Z], roles[3] = cost, x, y, z, side
        frame: Quaternion = _frame(pole(roles[X], 1), pole(roles[Z], 1))
        self._turn(0, inverse(frame))
        self._turn(1, inverse(frame))
        if not step.fractional:
            self._sandwich(roles[3], step.angle[roles[X]], step.angle[roles[Y]], step.angle[roles[Z]], step.gates)
        for x in range(3 * step.fractional):
            if step.angle[roles[x]] != 0:
                self._rotate(0, x, x, step.angle[roles[x]])
        self._turn(0, frame)
        self._turn(1, frame)

    def _sandwich(
        self, control: cython.int, xx: cython.double, yy: cython.double, zz: cython.double, gates: cython.int
    ) -> cython.void:
        """A CNOT turns XX into X on its control, ZZ into Z on its target, and YY into minus their product."""
        self._controlled(control, X)
        self._turn(control, about(X, xx))
        self._turn(1 - control, about(Z, zz))
        if gates == 2:
            self._controlled(control, X)
            return
        self._controlled(control, Z)
        self._turn(control, about(X, -yy))
        self._controlled(control, Y)
        self._turn(control, quarter_turn(Z, -1))

    def _across(
        self, axis: Direction, entering: Operand | None, leaving: Operand | None, turning: cython.bint
    ) -> Direction:
        """The direction at right angles to `axis` that is cheapest to enter by and to leave by. It sets `cost`.

        If `turning`, the way out is a quarter turn about `axis` from the way in. Either operand may be None.
        """
        guides = cython.declare(Direction[3])
        guides[0], guides[1], guides[2] = pole(Z, 1), pole(X, 1), pole(Y, 1)
        if entering is not None:
            guides[0], guides[1] = image_of(entering.owed, Z), image_of(entering.owed, X)
        if leaving is not None:
            guides[2] = origin_of(leaving.need.turn, Z)
        best: Direction = axis
        self.cost = -1.0
        i: cython.int
        for i in range(3):
            way: Direction = cross(axis, guides[i])
            if dot(way, way) < LEAST_SINE**2:
                continue
            way = scaled(way, 1 / sqrt(dot(way, way)))
            for _ in range(2):
                way = cross(axis, way)
                cost: cython.double = 0 if entering is None else entering.entry_cost(way)
                if leaving is not None:
                    cost += leaving.exit_cost(cross(axis, way) if turning else way)
                if self.cost < 0 or cost < self.cost:
                    self.cost, best = cost, way
        return best

    def _operand(self, side: cython.int) -> Operand:
        return self.second if side else self.first

    def _turn(self, side: cython.int, turn: Quaternion) -> cython.void:
        self.word.before[self.word.length][side] = times(turn, self.word.before[self.word.length][side])

    def _rotate(self, side: cython.int, axis: cython.int, other_axis: cython.int, angle: cython.double) -> cython.void:
        """About the product of `axis` on one side and `other_axis` on the other."""
        self._turn(side, _to_z(axis))
        self._turn(1 - side, _to_z(other_axis))
        self.word.angle[self.word.length] = angle
        self.word.length += 1
        self.word.before[self.word.length][side] = inverse(_to_z(axis))
        self.word.before[self.word.length][1 - side] = inverse(_to_z(other_axis))

    def _controlled(self, control: cython.int, axis: cython.int) -> cython.void:
        self._turn(control, quarter_turn(Z, -1))
        self._turn(1 - control, quarter_turn(axis, -1))
        self._rotate(control, Z, axis, M_PI_2)


@cython.cfunc
@cython.exceptval(check=False)
def _to_z(axis: cython.int) -> Quaternion:
    return identity() if axis == Z else quarter_turn(X, 1) if axis == Y else quarter_turn(Y, -1)


@cython.cfunc
@cython.exceptval(check=False)
def _frame(x: Direction, z: Direction) -> Quaternion:
    """The turn that takes the X and Z axes to these directions."""
    upright: Quaternion = arc(z, Z, 1, X)
    flat: Direction = turned(upright, x)
    flat.z = 0
    return inverse(times(arc(flat, X, 1, Z), upright))
