"""The rotations that a generator plays, their names, and how to make do with fewer of them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from qir.core.expressions import Apply, Expression

FIXED_ROTATIONS = ("x", "y", "x90", "y90", "xm90", "ym90", "x45", "y45", "xm45", "ym45")
FIXED_RADIANS = (math.pi, -math.pi, math.pi / 2, -math.pi / 2, math.pi / 4, -math.pi / 4)

_NAME = re.compile(r"([xy])(?:(m?)([0-9]{1,30})(?:p([0-9]{1,30}))?(?:_e([0-9]{1,9}))?)?")


class Rotation(NamedTuple):
    axis: str
    radians: float
    expression: int | None = None  # the number of an expression by which `radians` is multiplied
    phase: float = 0.0  # by which the axis is turned from X toward Y

    @property
    def name(self) -> str:
        """Spells the rotation in degrees, so that a program needs no table: `x`, `ym90`, and `x22p5` for 22.5.

        A symbolic rotation spells its factor and its expression: `x0p5_e3`. One about another axis is `x90_at45`.
        """
        if self.expression is not None:
            return f"{self.axis}{_digits(self.radians, 15)}_e{self.expression}"
        degrees = _digits(math.degrees(self.radians), 9)
        name = self.axis if degrees == "180" else self.axis + degrees
        return f"{name}_at{_digits(math.degrees(self.phase), 9)}" if self.phase else name

    def angle(self, expressions: Sequence[Expression]) -> Expression:
        if self.expression is None:
            return self.radians
        expression = expressions[self.expression]
        return expression if self.radians == 1 else Apply("*", (self.radians, expression))


def named_rotation(name: str) -> Rotation | None:
    """The rotation that has this name, if any."""
    if not (match := _NAME.fullmatch(name)):
        return None
    axis, minus, whole, fraction, expression = match.groups()
    value = float(f"{'-' if minus else ''}{whole or 180}.{fraction or 0}")
    return Rotation(axis, math.radians(value)) if expression is None else Rotation(axis, value, int(expression))


def _digits(value: float, places: int) -> str:
    digits = f"{abs(value):.{places}f}".rstrip("0").rstrip(".").replace(".", "p")
    return f"m{digits}" if value < 0 and digits != "0" else digits


def rounded(angles: Iterable[float], tolerance: float, kept: Sequence[float] = FIXED_RADIANS) -> dict[float, float]:
    """A new value within `tolerance` for each angle in [-π, π], with as few as can be outside those `kept`.

    Taking the widest stretch from the lowest angle that is left covers a line with the fewest stretches.
    """
    new: dict[float, float] = {}
    stretches: list[list[float]] = []
    for angle in sorted(set(angles)):
        nearest = min(kept, key=lambda fixed: abs(fixed - angle))
        if abs(nearest - angle) <= tolerance:
            new[angle] = nearest
        elif stretches and angle - stretches[-1][0] <= 2 * tolerance:
            stretches[-1].append(angle)
        else:
            stretches.append([angle])
    return new | {angle: (stretch[0] + stretch[-1]) / 2 for stretch in stretches for angle in stretch}


def tolerance_that_fits(rotations: Sequence[Rotation], room: int) -> float | None:
    """The least tolerance of the form 1, 2 or 5 × 10ⁿ that leaves at most `room` rotations outside the fixed set."""
    numeric = [rotation for rotation in rotations if rotation.expression is None]
    room -= len(rotations) - len(numeric)
    by_axis = [[rotation.radians for rotation in numeric if rotation.axis == axis] for axis in "xy"]
    fitting = None
    for tolerance in (float(f"{digit}e-{place}") for place in range(1, 8) for digit in (5, 2, 1)):
        if sum(len(set(rounded(angles, tolerance).values()) - set(FIXED_RADIANS)) for angles in by_axis) > room:
            break
        fitting = tolerance
    return fitting
