"""A circuit as a graph for the placers: nodes that need a well, joined by the journeys of ions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qir.core.ion.fabric import Fabric
from qir.core.ion.program import IonProgram


@dataclass(frozen=True, eq=False)
class Netlist:
    """The nodes are the tasks, then each ion's origin, then each ion's exit. A missing neighbour is -1."""

    task_of: list[int]  # by instruction
    ticks: NDArray[np.int64]  # by task, its duration
    before: NDArray[np.int32]  # by node, where each operand comes from
    after: NDArray[np.int32]  # by node, where each operand goes next
    place: NDArray[np.int32]  # by node, its well, or -1, -1 if it has none yet
    ancillas: NDArray[np.int32]  # the origins that are creation wells

    @staticmethod
    def of(program: IonProgram, fabric: Fabric, join_runs: bool = False) -> Netlist:
        """A task is an instruction, or with `join_runs` a whole run of one-ion instructions on one ion."""
        task_of = _runs(program) if join_runs else list(range(len(program.instructions)))
        tasks, ions = max(task_of, default=-1) + 1, len(program.ions)
        ticks = np.zeros(tasks, np.int64)
        before, after, place = np.full((3, tasks + 2 * ions, 2), -1, np.int32)
        last = [(tasks + ion, 0) for ion in range(ions)]  # a node, and which of its operands the ion is

        def link(ion: int, node: int, operand: int) -> None:
            before[node, operand], after[last[ion]] = last[ion][0], node
            last[ion] = node, operand

        for task, instruction in zip(task_of, program.instructions):
            if not ticks[task]:
                place[task] = instruction.well or -1
                for operand, ion in enumerate(instruction.ions):
                    link(ion, task, operand)
            ticks[task] += fabric.duration_ticks(len(instruction.ions))
        for ion, (entry, exit, creation_well) in enumerate((i.entry, i.exit, i.creation_well) for i in program.ions):
            place[tasks + ion] = fabric.well_at(entry) if entry else creation_well or -1
            if exit:
                place[tasks + ions + ion] = fabric.well_at(exit)
                link(ion, tasks + ions + ion, 0)
        return Netlist(task_of, ticks, before, after, place, tasks + np.array(program.ancillas, np.int32))


def _runs(program: IonProgram) -> list[int]:
    open_runs: dict[int, int] = {}
    task_of, count = [], 0
    for instruction in program.instructions:
        if len(instruction.ions) == 1:
            task_of.append(open_runs.setdefault(instruction.ions[0], count))
        else:
            task_of.append(count)
            for ion in instruction.ions:
                open_runs.pop(ion, None)
        count += task_of[-1] == count
    return task_of
