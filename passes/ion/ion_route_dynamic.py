"""The `ion-route-dynamic` pass."""

from __future__ import annotations

from dataclasses import dataclass

from qir.core.ion.program import IonProgram
from qir.passes.ion.ion_pass import IonPass
from qir.passes.ion.router import Router


@dataclass(frozen=True)
class IonRouteDynamic(IonPass):
    """Moves the ions of a placed circuit, and gives everything its time.

    Instructions book the fabric in their order. Each operand takes the quickest way that earlier bookings leave,
    waiting or going round where a well is full, an instruction is running or an ion is oncoming.
    It cannot deadlock, and succeeds for any placement.
    """

    name = "ion-route-dynamic"

    def transform(self, program: IonProgram) -> IonProgram:
        wells = program.require_wells(self.name)
        router = Router(program, program.require_fabric(self.name))
        for instruction, well in zip(program.instructions, wells):
            router.run(instruction, well)
        return router.finish()
