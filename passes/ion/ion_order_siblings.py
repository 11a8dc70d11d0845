"""The `ion-order-siblings` pass."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from heapq import heappop, heappush

from qir.core.ion.program import IonProgram
from qir.passes.ion.ion_pass import IonPass
from qir.passes.ion.precedence import Frontier, heights, precedence


@dataclass(frozen=True)
class IonOrderSiblings(IonPass):
    """Orders the instructions that share a control, which commute but cannot run at once: least mobility first.

    This is QUFD's preprocessing. Among siblings that are ready at one level, the least mobile is the one with the
    longest path after it, and no choice changes those paths. So unlike the paper it computes them only once.
    """

    name = "ion-order-siblings"

    def transform(self, program: IonProgram) -> IonProgram:
        program = program.unmapped()
        graph = precedence(program, free_siblings=True)
        height = heights(graph, [1] * len(program.instructions))
        frontier = Frontier(graph)
        levels = [0] * len(height)
        ready: dict[int, list[tuple[int, int]]] = defaultdict(list)  # by control, or by the only ion
        released, level = frontier.roots, 0
        while released or ready:
            for node in released:
                heappush(ready[program.instructions[node].ions[-1]], (-height[node], node))
            released = []
            for ion in list(ready):
                _, node = heappop(ready[ion])
                levels[node] = level
                released += frontier.release(node)
                if not ready[ion]:
                    del ready[ion]
            level += 1
        return program.sorted_by(levels)
