"""Lists the short runs of X and Y pulses that have a wanted effect on the Bloch sphere."""

import cython
from cython.cimports.libc.math import M_PI, M_PI_2, M_PI_4, atan2, fabs, hypot
from cython.cimports.qir.core.kernels.geometry import Direction, Quaternion
from cython.cimports.qir.core.kernels.quaternions import about, axis_of, is_multiple, tidy, times, turned
from cython.cimports.qir.passes.lowering.kernels.records import Pulses
from cython.cimports.qir.passes.lowering.kernels.sphere import on_grid

TOLERANCE = cython.declare(cython.double, 1e-11)
CAPACITY = cython.declare(cython.int, 64)
X = cython.declare(cython.int, 0)
Y = cython.declare(cython.int, 1)
Z = cython.declare(cython.int, 2)


class Candidates:
    """The options of the latest request. With `fixed`, only those made of ±45°, ±90° and 180°; there may be none."""

    def __init__(self, fixed: bool) -> None:
        self.fixed = fixed
        self.count = 0
        self.memory = bytearray(CAPACITY * cython.sizeof(Pulses))
        self.options = cython.cast(cython.pointer[Pulses], cython.cast(cython.p_char, self.memory))

    def to_pole(self, direction: Direction, either: cython.bint) -> cython.void:
        """Takes a direction to +Z, or to `either` pole."""
        first: cython.int
        angle: cython.double
        self.count = 0
        self._to_pole_after(_silence(), direction, either)
        if self.count:
            return
        for first in range(8):
            angle = M_PI_4 * (1 + (first & 1)) * (1 - (first & 2))
            self._to_pole_after(
                _then(_silence(), first >> 2, angle), turned(about(first >> 2, angle), direction), either
            )

    def to_pole_aligned(self, direction: Direction, upcoming: Direction) -> cython.void:
        """Adds runs that take `direction` to a pole, and leave `upcoming` one pulse away from a pole."""
        base: Quaternion = played(self.options[0])
        upcoming = turned(base, upcoming)
        axis: cython.int = axis_of(direction)
        quarter: cython.int
        spin: cython.double
        for quarter in range(-1, 3):
            spin = tidy(quarter * M_PI_2 - atan2(upcoming.y, upcoming.x))
            if axis < Z:
                # A spin about the direction itself is a spin about Z once the direction is there.
                spin *= turned(base, direction).z * (direction.x + direction.y)
                self._finish(_then(_silence(), axis, spin), 1 - axis, M_PI_2, True)
            elif axis != Z:
                self._offer(_euler(times(about(Z, spin), base), X, False))
                self._offer(_euler(times(about(Z, spin), base), Y, False))

    def to_x(self, direction: Direction) -> cython.void:
        """Takes a direction to ±X."""
        pulses: Pulses = _silence()
        self.count = 0
        if fabs(direction.y) > TOLERANCE:
            pulses = _then(pulses, X, atan2(direction.y, direction.z))
            direction = turned(played(pulses), direction)
        self._finish(pulses, Y, atan2(direction.z, direction.x), True)

    def exactly(self, turn: Quaternion) -> cython.void:
        variant: cython.int
        self.count = 0
        for variant in range(4):
            self._offer(_euler(turn, variant & 1, variant >> 1))

    def _to_pole_after(self, pulses: Pulses, direction: Direction, either: cython.bint) -> cython.void:
        axis: cython.int
        half: cython.int
        angle: cython.double
        for axis in range(2):
            if fabs(direction.x if axis == X else direction.y) < TOLERANCE:
                self._finish(pulses, axis, _to_top(direction, axis), either)
        if pulses_to_pole(direction) < 2:
            return
        for axis in range(2):
            for half in range(2):
                angle = _to_top(direction, axis) + half * M_PI
                if not self.fixed or is_multiple(angle, M_PI_4):
                    self._finish(
                        _then(pulses, axis, angle),
                        1 - axis,
                        _to_top(turned(about(axis, angle), direction), 1 - axis),
                        either,
                    )

    def _finish(self, pulses: Pulses, axis: cython.int, angle: cython.double, either: cython.bint) -> cython.void:
        self._offer(_then(pulses, axis, angle))
        if either:
            self._offer(_then(pulses, axis, angle + M_PI))

    def _offer(self, pulses: Pulses) -> cython.void:
        option: Pulses = _silence()
        angle: cython.double
        i: cython.int
        for i in range(pulses.count):
            angle = pulses.angle[i]
            if self.fixed and not is_multiple(angle, M_PI_4):
                return
            if self.fixed and fabs(angle) == 3 * M_PI_4:
                option = _then(option, pulses.axis[i], angle * 2 / 3)
                angle /= 3
            option = _then(option, pulses.axis[i], angle)
        if self.count < CAPACITY:
            self.options[self.count] = option
            self.count += 1


def played(pulses: Pulses) -> Quaternion:
    turn: Quaternion = about(X, 0)
    i: cython.int
    for i in range(pulses.count):
        turn = times(about(pulses.axis[i], pulses.angle[i]), turn)
    return turn


def pulses_to_pole(direction: Direction) -> cython.int:
    return (fabs(direction.x) > TOLERANCE) + (fabs(direction.y) > TOLERANCE)


def pulses_for(turn: Quaternion) -> cython.int:
    """The fewest pulses of any angle that make exactly this turn."""
    fewest: cython.int = 3
    variant: cython.int
    for variant in range(4):
        fewest = min(fewest, _euler(turn, variant & 1, variant >> 1).count)
    return fewest


@cython.cfunc
@cython.exceptval(check=False)
def _silence() -> Pulses:
    pulses = cython.declare(Pulses)
    pulses.count = 0
    return pulses


@cython.cfunc
@cython.exceptval(check=False)
def _then(pulses: Pulses, axis: cython.int, angle: cython.double) -> Pulses:
    angle = tidy(angle)
    if angle != 0:
        pulses.axis[pulses.count] = axis
        pulses.angle[pulses.count] = angle if is_multiple(angle, M_PI_4) else on_grid(angle)
        pulses.count += 1
    return pulses


@cython.cfunc
@cython.exceptval(check=False)
def _to_top(direction: Direction, axis: cython.int) -> cython.double:
    """The angle about X or Y that takes a direction as near to +Z as it can come."""
    return atan2(direction.y, direction.z) if axis == X else -atan2(direction.x, direction.z)


@cython.cfunc
@cython.exceptval(check=False)
def _euler(turn: Quaternion, outer: cython.int, negative: cython.bint) -> Pulses:
    """The turn as pulses about `outer`, the other axis and `outer` again. The middle angle may have either sign."""
    on_outer: cython.double = turn.x if outer == X else turn.y
    on_inner: cython.double = turn.y if outer == X else turn.x
    on_z: cython.double = turn.z if outer == X else -turn.z
    middle: cython.double = 2 * atan2(hypot(on_inner, on_z), hypot(turn.w, on_outer))
    half_sum: cython.double = atan2(on_outer, turn.w)
    half_difference: cython.double = atan2(on_z, on_inner) + (M_PI if negative else 0)
    if middle < TOLERANCE:
        half_difference = half_sum
    elif middle > M_PI - TOLERANCE:
        half_sum = half_difference
    pulses: Pulses = _then(_silence(), outer, half_sum - half_difference)
    return _then(_then(pulses, 1 - outer, -middle if negative else middle), outer, half_sum + half_difference)
