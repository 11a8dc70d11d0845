"""Parity twine (Klaver et al., Dreier et al.): every pair's parity in turn, at one or two CNOTs a pair.

In the round of wire c, each live site comes to hold x_c ⊕ x_j for its own wire j. The sum of this round's and the last
round's wire starts at the root and runs down the spine: two CNOTs take it past a site and add it there, and one adds it
to a leg. At the end it is decoded and retires, and what is then at the root opens the next round.
"""

from itertools import pairwise
from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import ConstDoubleRows, ConstDoubles, ConstInts, Ints
from cython.cimports.qir.core.kernels.gates import CX, RX, RZ
from cython.cimports.qir.core.kernels.rows import Rows

from qir.core.interrupts import poll
from qir.core.table import GateTable


def twine(
    spine: ConstInts,
    first_leg: ConstInts,
    legs: ConstInts,
    feeds: list[list[int]],
    occupants: Any,
    angles: ConstDoubleRows,
    tilts: ConstDoubles,
    line: cython.int,
) -> tuple[GateTable, Any]:
    """The gates, and the wire on each site afterwards.

    Each pair gets a ZZ rotation by its entry in `angles`, and each wire an X rotation by its tilt as its round opens.
    While `feeds` last, each round ends by swapping a new wire along one of them, and retiring in its place.
    """
    out: Rows = Rows(3 * len(occupants) * spine.shape[0])
    occupant: Ints = occupants.astype(np.int32)
    live_legs: cython.int = first_leg[spine.shape[0]]
    end: cython.int = spine.shape[0] - 1
    retired: cython.int = -1
    k: cython.int
    i: cython.int
    ways = iter(feeds)
    while end >= 0:
        poll()
        wire: cython.int = occupant[spine[0]]
        _turn(out, RX, spine[0], tilts[wire], line)
        home: cython.int = legs[live_legs - 1] if live_legs > first_leg[end] else -1
        live_legs -= home >= 0
        for k in range(end + 1):
            site: cython.int = spine[k]
            for i in range(first_leg[k], min(first_leg[k + 1], live_legs)):
                out.add(CX, site, legs[i], -1, 0, line)
                _turn(out, RZ, legs[i], angles[wire, occupant[legs[i]]], line)
            if k < end:
                _pass(out, occupant, site, spine[k + 1], line)
                _turn(out, RZ, site, angles[wire, occupant[site]], line)
        if retired >= 0:
            out.add(CX, retired, site, -1, 0, line)
        if way := next(ways, None):
            for here, there in pairwise(way):
                _pass(out, occupant, here, there, line)
                out.add(CX, there, here, -1, 0, line)
            home, retired = way[len(way) - 1], -1
        if home >= 0:
            _pass(out, occupant, site, home, line)
            if retired >= 0:
                out.add(CX, retired, site, -1, 0, line)
            _turn(out, RZ, site, angles[wire, occupant[site]], line)
        retired = home if home >= 0 else site
        end -= home < 0
    return out.table(), np.asarray(occupant)


@cython.cfunc
def _pass(out: Rows, occupant: Ints, here: cython.int, there: cython.int, line: cython.int) -> cython.void:
    """(d, v) becomes (v ⊕ d, d)."""
    out.add(CX, there, here, -1, 0, line)
    out.add(CX, here, there, -1, 0, line)
    occupant[here], occupant[there] = occupant[there], occupant[here]


@cython.cfunc
def _turn(out: Rows, gate: cython.int, site: cython.int, angle: cython.double, line: cython.int) -> cython.void:
    if angle != 0:
        out.add(gate, site, -1, -1, angle, line)
