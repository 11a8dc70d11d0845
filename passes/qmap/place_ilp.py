"""The `place-ilp` pass."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.core.program import Program, tables
from qir.passes.qmap.assignment import Assignment, solve
from qir.passes.qmap.layouts import filled
from qir.passes.routing.pins import pinned_places
from qir.passes.routing.regions import ROUTABLE, require_gates
from qir.passes.routing.stand_ins import StandIns
from qir.passes.table_pass import TablePass

MAX_ILP_QUBITS = 32
MAX_NODES = 10**9
SPARE_PLACES = 16
"""On a large chip the integer program sees only this many places beyond those that it fills."""


@dataclass(frozen=True)
class PlaceIlp(TablePass):
    """Qmap's placement: an integer program that minimises the distance spanned by the first two-qubit gates.

    A qubit that is in none of those gates goes to the free place nearest to the others.
    """

    name = "place-ilp"

    gates: int = 10
    """How many two-qubit gates to look at."""
    nodes: int = 100
    """The most branch-and-bound nodes for HiGHS, in place of the paper's ten minutes."""
    seed: int = 0
    """The seed of the local search that gives HiGHS its first solution."""

    def transform(self, program: Program) -> Program:
        if self.gates < 0 or not 0 <= self.nodes <= MAX_NODES:
            raise QirError(f"`{self.name}` takes `gates` from 0 up, and `nodes` from 0 to {MAX_NODES}")
        places = pinned_places(program, self.name)
        plain = replace(program, body=StandIns().hide_all(program.body))
        require_gates(plain, ROUTABLE, self.name)
        device = program.require_device(self.name)
        if pairs := _first_pairs(plain, self.gates):
            places |= self._solve(pairs, places, device)
        return filled(program, places, _nearest(device, places.values()))

    def _solve(self, pairs: list[list[int]], pins: dict[int, int], device: Device) -> dict[int, int]:
        wires = sorted({wire for pair in pairs for wire in pair})
        if len(wires) > MAX_ILP_QUBITS:
            cause = f"the first {len(pairs)} two-qubit gates join {len(wires)} qubits"
            raise QirError(f"{cause}, and `{self.name}` can place {MAX_ILP_QUBITS}; lower its `gates`")
        held = [pins[wire] for wire in wires if wire in pins]
        taken = set(pins.values())
        window = held + [place for place in _nearest(device, held) if place not in taken][: len(wires) + SPARE_PLACES]
        problem = Assignment(
            qubits=len(wires),
            gates=Counter((wires.index(min(pair)), wires.index(max(pair))) for pair in pairs),
            distances=device.distances[np.ix_(window, window)],
            pins={index: window.index(pins[wire]) for index, wire in enumerate(wires) if wire in pins},
        )
        return {wire: window[place] for wire, place in zip(wires, solve(problem, self.nodes, abs(self.seed)))}


def _first_pairs(program: Program, count: int) -> list[list[int]]:
    by_run = (table.qubits[table.qubits[:, 1] >= 0, :2][:count].tolist() for table in tables(program.body))
    return list(islice((pair for pairs in by_run for pair in pairs), count))


def _nearest(device: Device, places: Collection[int]) -> list[int]:
    """The live qubits by their total distance to `places`, or if there are none, to the middle of the chip."""
    live = list(device.live_qubits)
    anchors = list(places) or [live[device.distances[np.ix_(live, live)].sum(axis=1).argmin()]]
    return [live[index] for index in np.argsort(device.distances[np.ix_(live, anchors)].sum(axis=1), kind="stable")]
