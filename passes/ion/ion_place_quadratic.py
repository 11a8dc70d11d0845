"""The `ion-place-quadratic` pass."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from qir.core.diagnostics import QirError
from qir.core.ion.fabric import PITCH, Fabric
from qir.core.ion.program import Instruction, IonProgram
from qir.passes.ion.global_placement import GlobalPlacement
from qir.passes.ion.ion_pass import IonPass
from qir.passes.ion.levels import Levels, frames, schedule
from qir.passes.ion.netlist import Netlist
from qir.passes.ion.precedence import Frontier, precedence
from qir.passes.ion.timetable import Timetable

_LOOKAHEAD_LEVELS = 16
# Rescheduling takes time in proportion to the square of the instructions, and so waits for as many deferrals.
_DEFERRALS_A_SQUARED_INSTRUCTION = 1 / 5000


@dataclass(frozen=True)
class IonPlaceQuadratic(IonPass):
    """QUFD's placement: fixes the wells level by level, and defers an instruction whose ions would come too late.

    Each level follows a net-weighted quadratic placement, which is solved again after each level's rough legalisation.
    An instruction is late if it would start past the middle of its time slot. As the paper allows, rescheduling waits
    until enough deferrals have gathered. An ancilla is created in the free well nearest to its first instruction.
    """

    name = "ion-place-quadratic"

    def transform(self, program: IonProgram) -> IonProgram:
        fabric = program.require_fabric(self.name)
        levels = [each.level for each in program.instructions if each.level is not None]
        if len(levels) < len(program.instructions):
            raise QirError(f"`{self.name}` needs a level on every instruction; run `ion-schedule-forces` first")
        return _Placer(program.unmapped(), fabric, levels).run()


class _Placer:
    def __init__(self, program: IonProgram, fabric: Fabric, levels: list[int]) -> None:
        self._program, self._netlist = program, Netlist.of(program, fabric)
        # Empty levels are closed up. The widest one is the cap for rescheduling.
        _, level, widths = np.unique(np.array(levels, np.int64), return_inverse=True, return_counts=True)
        self._cap = int(min(widths.max(initial=1), len(fabric.interaction_wells)))
        asap, alap = frames(self._netlist, self._cap)
        self._levels = Levels(level.astype(np.int32), alap - asap)
        self._floor = np.zeros(len(levels), np.int32)
        self._floating = np.ones(len(levels), np.bool_)
        self._placement = GlobalPlacement(self._netlist, fabric, self._levels)
        self._timetable = Timetable(program, fabric)
        self._wells = np.array(self._timetable.wells)
        # A slot is as long as the fastest instruction, within bounds that keep the levels few for extreme delays.
        fastest, slowest = sorted(map(fabric.duration_ticks, (1, 2)))
        self._slot_ticks = max(fastest, slowest // 4, PITCH // 2)
        self._fixed: list[Instruction] = []
        self._deferrals = 0

    def run(self) -> IonProgram:
        self._placement.spread()
        frontier = Frontier(precedence(self._program))
        ready, level = set(frontier.roots), 0
        while ready:
            due = [node for node in ready if self._levels.level[node] <= level]
            for node in self._fix_level(sorted(due, key=lambda node: (self._levels.mobility[node], node)), level):
                ready.remove(node)
                ready.update(frontier.release(node))
            level += 1
            if self._deferrals > _DEFERRALS_A_SQUARED_INSTRUCTION * len(self._floating) ** 2:
                self._reschedule(level)
        wells = [each.well for each in self._fixed if each.well]
        return replace(self._program, instructions=tuple(self._fixed)).placed(wells, self._timetable.creation_wells())

    def _fix_level(self, due: list[int], level: int) -> list[int]:
        """Gives wells to those of the `due` instructions that can start in time, and returns them."""
        soon = self._floating & (self._levels.level < level + _LOOKAHEAD_LEVELS)
        self._placement.update(np.flatnonzero(soon).astype(np.int32))
        fixed: list[int] = []
        taken = np.zeros(len(self._wells))
        for node in due:
            instruction = self._program.instructions[node]
            starts = self._timetable.starts(instruction)
            number = int((np.abs(self._wells - self._placement.point(node)).sum(axis=1) + taken).argmin())
            if len(fixed) == self._cap or starts[number] > (level + 0.5) * self._slot_ticks:
                self._floor[node] = self._levels.level[node] = level + 1
                self._deferrals += 1
                continue
            well = self._timetable.wells[number]
            taken[number] = np.inf
            self._timetable.add(instruction, well)
            self._placement.fix(node, well)
            self._floating[node], self._levels.level[node] = False, level
            self._fixed.append(replace(instruction, level=level, well=well))
            fixed.append(node)
        return fixed

    def _reschedule(self, level: int) -> None:
        nodes = np.flatnonzero(self._floating)
        levels, mobility = schedule(self._netlist, nodes, np.maximum(self._floor[nodes] - level, 0), self._cap)
        self._levels.level[nodes], self._levels.mobility[nodes] = levels + level, mobility
        self._placement.update(nodes.astype(np.int32))
        self._deferrals = 0
