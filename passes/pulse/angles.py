"""Which rows of a timed table are the same pulse."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.resources import pulse_degrees
from qir.core.devices.rules import PULSES
from qir.core.gates import Gate
from qir.core.rotations import FIXED_RADIANS, Rotation
from qir.core.table import GateTable

_FIXED = {math.degrees(radians): radians for radians in FIXED_RADIANS}


class Rotations:
    """The distinct rotations of a program, in order of appearance.

    Angles that the control rules count as the same may start together on a generator, so they become one rotation.
    """

    def __init__(self) -> None:
        self.found: list[Rotation] = []
        self._places: dict[tuple[int, float, int], int] = {}

    def places(self, table: GateTable) -> NDArray[np.intp]:
        """For each row, the place of its rotation in `found`, or -1."""
        rows = np.flatnonzero(table.is_any(PULSES))
        expression = np.where(table.gate == Gate.RX_SYM, table.arg, -1)
        keys = zip(table.gate[rows].tolist(), pulse_degrees(table)[rows].tolist(), expression[rows].tolist())
        places = np.full(len(table), -1, np.intp)
        places[rows] = [self._place(key, radians) for key, radians in zip(keys, table.angles[rows, 0].tolist())]
        return places

    def _place(self, key: tuple[int, float, int], radians: float) -> int:
        if key not in self._places:
            gate, degrees, expression = key
            self._places[key] = len(self.found)
            if expression >= 0:
                self.found.append(Rotation("x", radians, expression))
            else:
                exact = math.remainder(_FIXED.get(degrees, radians), math.tau)
                self.found.append(Rotation("x" if gate == Gate.RX else "y", exact))
        return self._places[key]
