"""The `ion-map-qspr` pass."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from heapq import heapify, heappop, heappush
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from qir.core.ion.fabric import Fabric, Well
from qir.core.ion.program import Instruction, IonProgram
from qir.passes.ion.ion_order_siblings import IonOrderSiblings
from qir.passes.ion.ion_pass import IonPass, random_source
from qir.passes.ion.kernels.distances import distance, distances
from qir.passes.ion.precedence import Frontier, heights, precedence
from qir.passes.ion.router import Router
from qir.passes.ion.timetable import CreationWells

_MOST_STARTS = 4
_INSTRUCTIONS_IN_ALL_STARTS = 20_000


class _Run(NamedTuple):
    latency_ticks: int
    origins: list[Well]  # by ion
    ends: list[Well]
    issued: list[tuple[Instruction, Well]]


@dataclass(frozen=True)
class IonMapQspr(IonPass):
    """A greedy baseline in the style of QSPR (Dousti and Pedram), the mapper that QUFD compares itself with.

    An instruction is issued once its operands are free. It takes the free well nearest to their midpoint, and only
    then do they set out. Ancillas start around the centre in random order; running the circuit forward and then
    backward gives a second placement from each such start, and the best of all is routed.
    """

    name = "ion-map-qspr"

    seed: int = 0

    def transform(self, program: IonProgram) -> IonProgram:
        fabric = program.require_fabric(self.name)
        program = IonOrderSiblings().transform(program)
        best = min(_runs(program, fabric, random_source(self.seed)), key=attrgetter("latency_ticks"))
        ions = (replace(ion, creation_well=None if ion.entry else at) for ion, at in zip(program.ions, best.origins))
        router = Router(replace(program, ions=tuple(ions)), fabric)
        free = [0] * len(program.ions)
        for instruction, well in best.issued:
            for ion in instruction.ions:
                router.hold(ion, max(free[operand] for operand in instruction.ions))
            end = router.run(instruction, well)
            for ion in instruction.ions:
                free[ion] = end
        return router.finish()


def _runs(program: IonProgram, fabric: Fabric, random: np.random.Generator) -> Iterator[_Run]:
    backward = replace(program, instructions=program.instructions[::-1])
    starts = min(max(_INSTRUCTIONS_IN_ALL_STARTS // (len(program.instructions) + 1), 1), _MOST_STARTS)
    for _ in range(starts):
        ancillas = random.permutation(program.ancillas).tolist()
        centre = [fabric.well_at((50, 50))] * len(program.ions)
        yield (first := _run(program, fabric, _origins(program, fabric, ancillas, centre)))
        returned = _run(backward, fabric, first.ends).ends
        yield _run(program, fabric, _origins(program, fabric, ancillas, returned))


def _origins(program: IonProgram, fabric: Fabric, ancillas: list[int], targets: list[Well]) -> list[Well]:
    wells = CreationWells(fabric)
    created = {ion: wells.claim(ion, targets[ion]) for ion in ancillas}
    return [created.get(index) or ion.origin(fabric) for index, ion in enumerate(program.ions)]


def _run(program: IonProgram, fabric: Fabric, origins: list[Well]) -> _Run:
    """Issues every instruction, as if ions never met on their way."""
    graph = precedence(program)
    urgency = heights(graph, [fabric.duration_ticks(len(each.ions)) for each in program.instructions])
    wells = fabric.interaction_wells
    coordinates, well_free = np.array(wells, np.int32), np.zeros(len(wells), np.int64)
    places, free, frontier, issued = list(origins), [0] * len(origins), Frontier(graph), []
    queue = [(0, -urgency[node], node) for node in frontier.roots]
    heapify(queue)
    while queue:
        now, _, node = heappop(queue)
        instruction = program.instructions[node]
        now = max(now, int(well_free.min()))
        farthest = np.max([distances(places[ion], coordinates) for ion in instruction.ions], axis=0)
        candidates = np.flatnonzero(well_free <= now)
        number = candidates[farthest[candidates].argmin()]
        well_free[number] = end = now + int(farthest[number]) + fabric.duration_ticks(len(instruction.ions))
        for ion in instruction.ions:
            places[ion], free[ion] = wells[number], end
        issued.append((instruction, wells[number]))
        for child in frontier.release(node):
            heappush(queue, (max(free[ion] for ion in program.instructions[child].ions), -urgency[child], child))
    exits = [distance(at, fabric.well_at(ion.exit)) if ion.exit else 0 for ion, at in zip(program.ions, places)]
    return _Run(max(map(sum, zip(free, exits)), default=0), origins, places, issued)
