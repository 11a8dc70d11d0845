"""The `ion-route-static` pass."""

from __future__ import annotations

from dataclasses import dataclass

from qir.core.ion.program import IonProgram
from qir.passes.ion.ion_pass import IonPass
from qir.passes.ion.timetable import Timetable


@dataclass(frozen=True)
class IonRouteStatic(IonPass):
    """Times a placed circuit along shortest routes, as if ions never met, and sorts the instructions by start.

    That is the order in which `ion-route-dynamic` then lets them book the fabric.
    """

    name = "ion-route-static"

    def transform(self, program: IonProgram) -> IonProgram:
        wells = program.require_wells(self.name)
        timetable = Timetable(program, program.require_fabric(self.name))
        return program.unrouted().sorted_by([timetable.add(*each) for each in zip(program.instructions, wells)])
