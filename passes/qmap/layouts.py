"""What the two placements of the Qmap paper share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from qir.core.program import Program
from qir.passes.routing.pins import placed


def filled(program: Program, places: Mapping[int, int], spare: Iterable[int]) -> Program:
    """The program with `places`, and its other used qubits on the first of `spare` that are free, in order."""
    taken = set(places.values())
    others = [wire for wire in program.used_qubits() if wire not in places]
    return placed(program, {**places, **dict(zip(others, (place for place in spare if place not in taken)))})
