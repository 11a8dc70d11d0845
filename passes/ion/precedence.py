"""The instruction dependency graph, by way of the analysis that gate tables have."""

from __future__ import annotations

from collections.abc import Sequence

from qir.core.dependencies import Dependencies, dependencies
from qir.core.gates import Gate
from qir.core.ion.program import IonProgram
from qir.core.table import GateTable, Operation


def precedence(program: IonProgram, free_siblings: bool = False) -> Dependencies:
    """Edges between positions in `program.instructions`. Siblings are instructions that share a control."""
    # H and CH commute with nothing on their target, as is assumed of every instruction.
    stand_ins = (Operation(Gate.CH if len(i.ions) == 2 else Gate.H, i.ions[::-1]) for i in program.instructions)
    return dependencies(GateTable.of(stand_ins), commute=free_siblings)


def heights(graph: Dependencies, lengths: Sequence[int]) -> list[int]:
    """For each instruction, the longest path that starts with it."""
    found = list(lengths)
    for node in reversed(range(len(found))):
        found[node] += max((found[successor] for successor in graph.successors[node]), default=0)
    return found


class Frontier:
    """Tells which instructions become ready as others are done."""

    def __init__(self, graph: Dependencies) -> None:
        self._successors = graph.successors
        self._waiting_for = (graph.predecessors.offsets[1:] - graph.predecessors.offsets[:-1]).tolist()
        self.roots = [node for node, count in enumerate(self._waiting_for) if not count]

    def release(self, done: int) -> list[int]:
        successors = self._successors[done]
        for node in successors:
            self._waiting_for[node] -= 1
        return [node for node in successors if not self._waiting_for[node]]
