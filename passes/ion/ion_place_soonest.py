"""The `ion-place-soonest` pass."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from qir.core.ion.fabric import Port
from qir.core.ion.program import IonProgram
from qir.passes.ion.ion_pass import IonPass
from qir.passes.ion.precedence import heights, precedence
from qir.passes.ion.timetable import Timetable


@dataclass(frozen=True)
class IonPlaceSoonest(IonPass):
    """List scheduling by critical path: each instruction goes to the well where it can start soonest.

    Among equals it takes the well nearest to the ions that its operands meet next, or else to the port of the
    data that they serve.
    """

    name = "ion-place-soonest"

    def transform(self, program: IonProgram) -> IonProgram:
        fabric = program.require_fabric(self.name)
        lengths = [fabric.duration_ticks(len(instruction.ions)) for instruction in program.instructions]
        program = program.unmapped().sorted_by([-height for height in heights(precedence(program), lengths)])
        timetable = Timetable(program, fabric)
        ports = _ports_served(program)
        wells = []
        for instruction, partners in zip(program.instructions, _next_partners(program)):
            attractors = [timetable.places[ion] for ion in (*instruction.ions, *partners) if ion in timetable.places]
            port = fabric.well_at(ports.get(instruction.ions[0], (50, 50)))
            starts = timetable.starts(instruction)
            soonest = np.flatnonzero(starts == starts.min())
            detours = np.sum([timetable.distances_from(well)[soonest] for well in attractors or [port]], axis=0)
            wells.append(timetable.wells[soonest[detours.argmin()]])
            timetable.add(instruction, wells[-1])
        return program.placed(wells, timetable.creation_wells())


def _ports_served(program: IonProgram) -> dict[int, Port]:
    """For each ion, its own port, or that of the last ion with one that its instructions lead to."""
    ports = {index: port for index, ion in enumerate(program.ions) if (port := ion.exit or ion.entry)}
    for instruction in reversed(program.instructions):
        for ion, partner in zip(instruction.ions, reversed(instruction.ions)):
            if partner in ports:
                ports.setdefault(ion, ports[partner])
    return ports


def _next_partners(program: IonProgram) -> list[list[int]]:
    """For each instruction, the ions that its operands are next paired with."""
    partner: dict[int, int] = {}
    found = []
    for instruction in reversed(program.instructions):
        found.append([partner[ion] for ion in instruction.ions if ion in partner])
        if len(instruction.ions) == 2:
            partner |= zip(instruction.ions, reversed(instruction.ions))
    return found[::-1]
