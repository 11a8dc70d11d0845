"""What every family of native one-qubit gates can tell and do. A pulse is any gate of it but a rotation about Z."""

import cython
import numpy as np
from cython.cimports.libc.math import M_PI, M_PI_4, atan2, hypot, remainder, rint, sqrt
from cython.cimports.qir.core.kernels.geometry import Direction, Quaternion
from cython.cimports.qir.core.kernels.quaternions import about, times, turned
from cython.cimports.qir.core.kernels.rows import Rows
from cython.cimports.qir.passes.lowering.kernels.family import Euler
from cython.cimports.qir.passes.lowering.kernels.records import X, Y, Z
from cython.cimports.qir.passes.lowering.kernels.sphere import arc, is_zero, lies_along, on_grid, quarter_turn, scaled

from qir.core.gates import GATES


class Family:
    """As it stands, one whose pulses can take any direction to any other.

    `phase_gate` rotates about Z, or is -1. `lowest` has by gate the bound below which its angle may not fall, and
    `symbolic_axes` the axes about which the qubit can turn by a parameter.
    """

    def __init__(self, phase_gate: int, pulse_cycles: int, symbolic_axes: int, lowest: dict[int, float]) -> None:
        self.phase_gate = phase_gate
        self.pulse_cycles = pulse_cycles
        self.symbolic_axes = symbolic_axes
        self.lowest = np.array([lowest.get(gate, -M_PI) for gate in GATES])

    def pulses(self, turn: Quaternion) -> cython.int:
        """How many make exactly this turn."""
        return not (is_zero(turn.x) and is_zero(turn.y) and (self.phase_gate >= 0 or is_zero(turn.z)))

    def to_top(self, direction: Direction) -> cython.int:
        """The fewest pulses that take a direction to +Z."""
        return not lies_along(direction, Z) or direction.z < 0

    def to_x(self, direction: Direction) -> cython.int:
        """The fewest pulses that take a direction to X or -X."""
        return not (is_zero(direction.z) and (self.phase_gate >= 0 or is_zero(direction.y)))

    def variants(self, turn: Quaternion, axis: cython.int, found: cython.pointer[Quaternion]) -> cython.int:
        """Lists at most 8 of the turns that differ from this by a spin about `axis`, among them the cheapest."""
        if axis == X and self.phase_gate >= 0:
            return self.spins(turn, X, Direction(0, 0, 1), found)
        found[0] = turn
        return 1

    def write(self, out: Rows, qubit: cython.int, turn: Quaternion, exact: cython.bint, line: cython.int) -> Quaternion:
        """Adds the gates of a turn, and returns what they make: unless `exact`, it may lack a last phase."""
        raise NotImplementedError

    def reach(self, direction: Direction, axes: cython.int) -> cython.int:
        """The fewest pulses that take a direction to either end of one of the axes."""
        fewest: cython.int = 3 if axes else 0
        if axes & 1 << Z:
            fewest = self.to_top(direction if direction.z > 0 else scaled(direction, -1))
        return min(fewest, self.to_x(direction)) if axes & 1 << X else fewest

    def spins(
        self, turn: Quaternion, axis: cython.int, direction: Direction, found: cython.pointer[Quaternion]
    ) -> cython.int:
        """Lists the turn with each spin about `axis` after which `direction` is at right angles to another axis."""
        image: Direction = turned(turn, direction)
        count: cython.int
        found[0] = turn
        if lies_along(image, axis):
            return 1
        image.x, image.z = image.x * (axis == Z), image.z * (axis == X)
        image = scaled(image, 1 / sqrt(image.x**2 + image.y**2 + image.z**2))
        found[0] = times(arc(image, Y, 1, axis), turn)
        for count in range(3):
            found[count + 1] = times(quarter_turn(axis, 1), found[count])
        return 4

    def add(
        self, out: Rows, gate: cython.int, qubit: cython.int, angle: cython.double, line: cython.int
    ) -> cython.void:
        """Adds a rotation within its bounds, unless it does nothing."""
        angle = rounded(angle)
        if angle != 0:
            lowest: cython.double = self.lowest[gate]
            if not lowest <= angle <= lowest + 2 * M_PI:
                angle = lowest + M_PI + remainder(angle - lowest - M_PI, 2 * M_PI)
            out.add(gate, qubit, -1, -1, angle, line)

    def end_with_phase(
        self, out: Rows, qubit: cython.int, turn: Quaternion, angle: cython.double, exact: cython.bint, line: cython.int
    ) -> Quaternion:
        """Ends `write`, where the turn still lacks a phase of `angle`."""
        if not exact:
            return times(about(Z, -angle), turn)
        self.add(out, self.phase_gate, qubit, angle, line)
        return turn


def euler(turn: Quaternion) -> Euler:
    """A turn as RZ(after) · RX(tilt) · RZ(before). If the tilt is 0 or π, then `before` is 0."""
    tilt: cython.double = rounded(2 * atan2(hypot(turn.x, turn.y), hypot(turn.w, turn.z)))
    if tilt == 0:
        return Euler(2 * atan2(turn.z, turn.w), 0, 0)
    half_difference: cython.double = atan2(turn.y, turn.x)
    if tilt == M_PI:
        return Euler(2 * half_difference, M_PI, 0)
    half_sum: cython.double = atan2(turn.z, turn.w)
    return Euler(half_sum + half_difference, tilt, half_sum - half_difference)


def rounded(angle: cython.double) -> cython.double:
    """The angle in (-π, π], and exactly a multiple of π/4 if it is nearly one."""
    angle -= 2 * M_PI * rint(angle / (2 * M_PI))
    eighths: cython.double = rint(angle / M_PI_4)
    if is_zero(angle - eighths * M_PI_4):
        return M_PI if eighths == -4 else eighths * M_PI_4 + 0.0
    return on_grid(angle)
