"""Which rows of a timed table are the same pulse."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from qir.core.gates import Gate
from qir.core.rotations import FIXED_RADIANS, Rotation
from qir.core.table import GateTable
from qir.core.tags import Tag

PLAYED = (Gate.RX, Gate.RY, Gate.RX_SYM, Gate.X, Gate.Y, Gate.SX, Gate.SXDG, Gate.PRX, Gate.U)
"""The gates that are one pulse. U also shifts its frame before and after."""

_FIXED = {math.degrees(radians): radians for radians in FIXED_RADIANS}
_FIXED_ANGLES = np.array([gate.record.fixed_angle or 0.0 for gate in Gate])
_SAME_DIGITS = 6  # of degrees, as in the control rules


class Rotations:
    """The distinct rotations of a program, in order of appearance.

    Angles that the control rules count as the same may start together on a generator, so they become one rotation.
    It turns by an angle in (−π, π], unless its row is verbatim.
    """

    def __init__(self, tags: Sequence[Tag] = ()) -> None:
        self.found: list[Rotation] = []
        self._places: dict[tuple[float, float, int, bool], int] = {}
        self._verbatim = np.array([False, *(bool(tag.verbatim) for tag in tags)])

    def verbatim(self, table: GateTable) -> NDArray[np.bool_]:
        return self._verbatim[table.tag if len(self._verbatim) > 1 else np.zeros_like(table.tag)]

    def places(self, table: GateTable) -> NDArray[np.intp]:
        """For each row, the place of its rotation in `found`, or -1."""
        rows = np.flatnonzero(table.is_any(PLAYED))
        expression = np.where(table.gate == Gate.RX_SYM, table.arg, -1)[rows]
        phase = np.select(
            [table.is_any((Gate.RY, Gate.Y, Gate.U)), table.gate == Gate.PRX], [math.pi / 2, table.angles[:, 1]]
        )
        exact = turns(table)[rows], phase[rows]
        degrees = (np.degrees(radians).round(_SAME_DIGITS).tolist() for radians in exact)
        keys = zip(*degrees, expression.tolist(), self.verbatim(table)[rows].tolist())
        places = np.full(len(table), -1, np.intp)
        places[rows] = list(map(self._place, keys, *(radians.tolist() for radians in exact)))
        return places

    def _place(self, key: tuple[float, float, int, bool], radians: float, phase: float) -> int:
        if key not in self._places:
            degrees, phase_degrees, expression, verbatim = key
            self._places[key] = len(self.found)
            if expression >= 0:
                self.found.append(Rotation("x", radians, expression))
            else:
                radians = _FIXED.get(degrees, radians)
                axis = {0.0: "x", 90.0: "y"}.get(phase_degrees % 360)
                turned = 0.0 if axis else _reduced(_FIXED.get(phase_degrees, phase))
                self.found.append(Rotation(axis or "x", radians if verbatim else _reduced(radians), None, turned))
        return self._places[key]


def turns(table: GateTable) -> NDArray[np.float64]:
    """For each row that is a rotation about one axis, its angle."""
    return np.asarray(table.angles[:, 0] + _FIXED_ANGLES[table.gate])


def _reduced(radians: float) -> float:
    reduced = math.remainder(radians, math.tau)
    return math.pi if reduced == -math.pi else reduced
