"""The `ion-schedule-forces` pass."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from qir.core.diagnostics import QirError
from qir.core.ion.program import IonProgram
from qir.passes.ion.ion_pass import IonPass
from qir.passes.ion.levels import frames, schedule
from qir.passes.ion.netlist import Netlist


@dataclass(frozen=True)
class IonScheduleForces(IonPass):
    """QUFD's loose schedule: gives each instruction a level by force-directed scheduling, as if ions needed no moves.

    Siblings keep the order that they have. Unlike the paper, it fixes an instruction only after its parents, so
    that adding a level always makes room for one whose frame is full.
    """

    name = "ion-schedule-forces"

    concurrency: int = 100
    """The cap on a level, in percent of the smaller of the widest ASAP level and the number of interaction wells."""

    def transform(self, program: IonProgram) -> IonProgram:
        fabric = program.require_fabric(self.name)
        if not 1 <= self.concurrency <= 100:
            raise QirError(f"the concurrency is {self.concurrency}, but it is a percent from 1 to 100")
        program = program.unmapped()
        netlist, count, wells = Netlist.of(program, fabric), len(program.instructions), len(fabric.interaction_wells)
        asap, _ = frames(netlist, wells)
        cap = ceil(min(np.bincount(asap).max(initial=1), wells) * self.concurrency / 100)
        levels = schedule(netlist, np.arange(count), np.zeros(count, np.int32), cap).level.tolist()
        instructions = tuple(replace(each, level=level) for each, level in zip(program.instructions, levels))
        return replace(program, instructions=instructions).sorted_by(levels)
