"""One qubit of the step that is being written.

It is owed a turn: the true state is the state that the gates so far have made, with that turn applied. A rotation
about ZZ of the true state can run once pulses have brought the true Z axis of both qubits onto the axes of a native
gate. Any spin about such an axis is then still free, and so is the end of the axis, and both are chosen for what the
qubit needs next.
"""

import cython
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.qir.core.kernels.geometry import Direction, Quaternion
from cython.cimports.qir.core.kernels.quaternions import inverse, times, turned
from cython.cimports.qir.passes.lowering.kernels.family import Family
from cython.cimports.qir.passes.lowering.kernels.operand import Choice
from cython.cimports.qir.passes.lowering.kernels.records import Need, X, Z
from cython.cimports.qir.passes.lowering.kernels.sphere import arc, dot, identity, image_of, is_zero, origin_of

PULSE_AHEAD = cython.declare(cython.double, 0.9)
"""A pulse that can wait counts for a little less, since it may yet merge with another."""

_ANY_FAMILY = cython.declare(Family, Family(-1, 0, 0, {}))


class Operand:
    """`axes` are those of the edge's gates on this qubit. With `needs_top`, the `need` is for +Z alone."""

    def __init__(self) -> None:
        self.qubit, self.axes, self.needs_top = -1, 0, False
        self.family = _ANY_FAMILY
        self.owed, self.need = identity(), Need(identity(), 0, -1)

    def align(self, axis: cython.int, sign: cython.int, local: Quaternion) -> Choice:
        """The best turn that takes the true Z to one end of an axis. The native gate will add the turn `local`."""
        found = cython.declare(Quaternion[12])
        turn: Quaternion = arc(origin_of(self.owed, Z), axis, sign, Z - axis)
        ahead: Direction = origin_of(times(self.need.turn, self.owed), Z)
        count: cython.int = self.family.variants(turn, axis, found)
        if self.need.axes and (axis == X or self.family.phase_gate < 0):
            count += self.family.spins(turn, axis, ahead, found + count)
        best = cython.declare(Choice)
        i: cython.int
        for i in range(count):
            pulses: cython.int = self.family.pulses(found[i])
            if i == 0 or pulses < best.cost:
                cost: cython.double = pulses + PULSE_AHEAD * self._ahead(turned(times(local, found[i]), ahead))
                if i == 0 or cost < best.cost:
                    best = Choice(found[i], pulses, cost)
        return best

    def entry_cost(self, direction: Direction) -> cython.int:
        """The pulses before a gate about this true direction."""
        return self.family.reach(turned(inverse(self.owed), direction), self.axes)

    def exit_cost(self, direction: Direction) -> cython.double:
        """An estimate of the pulses after a gate about this true direction."""
        return PULSE_AHEAD * self.turn_cost(dot(direction, origin_of(self.need.turn, Z)), self.need.axes)

    def turn_cost(self, cosine: cython.double, axes: cython.int) -> cython.double:
        """An estimate of the pulses between a gate of this edge and one with `axes`, from the angle between the two."""
        cosine = 1 if is_zero(fabs(cosine) - 1) else fabs(cosine)
        sine: cython.double = sqrt(1 - cosine * cosine)
        cost: cython.double = 3
        if self.axes & 1 << Z:
            cost = self.family.reach(Direction(0, sine, cosine), axes)
        if self.axes & 1 << X:
            # The spin about X may be free to choose, or not.
            flat: cython.int = self.family.reach(Direction(cosine, sine, 0), axes)
            cost = min(cost, (flat + self.family.reach(Direction(cosine, 0, sine), axes)) / 2.0)
        return cost

    def resting_axis(self) -> Direction:
        """The true direction about which a gate can run at once."""
        return image_of(self.owed, Z if self.axes & 1 << Z else X)

    def _ahead(self, direction: Direction) -> cython.double:
        return self.family.to_top(direction) if self.needs_top else self.family.reach(direction, self.need.axes)
