"""The `ion-map-qufd` pass."""

from __future__ import annotations

from dataclasses import dataclass
from operator import attrgetter

from qir.core.ion.program import IonProgram
from qir.passes.ion.ion_order_siblings import IonOrderSiblings
from qir.passes.ion.ion_pass import IonPass
from qir.passes.ion.ion_place_quadratic import IonPlaceQuadratic
from qir.passes.ion.ion_route_dynamic import IonRouteDynamic
from qir.passes.ion.ion_route_static import IonRouteStatic
from qir.passes.ion.ion_schedule_forces import IonScheduleForces

CONCURRENCIES = (100, 80, 60, 40, 20)


@dataclass(frozen=True)
class IonMapQufd(IonPass):
    """The whole flow of QUFD, for each of its five caps on concurrency. The shortest result is kept.

    The flow is `ion-order-siblings`, `ion-schedule-forces`, `ion-place-quadratic`, `ion-route-static` and
    `ion-route-dynamic`.
    """

    name = "ion-map-qufd"

    def transform(self, program: IonProgram) -> IonProgram:
        program.require_fabric(self.name)
        program = IonOrderSiblings().transform(program)
        schedules = dict.fromkeys(IonScheduleForces(percent).transform(program) for percent in CONCURRENCIES)
        return min(map(_place_and_route, schedules), key=attrgetter("latency_us"))


def _place_and_route(program: IonProgram) -> IonProgram:
    for step in (IonPlaceQuadratic(), IonRouteStatic(), IonRouteDynamic()):
        program = step.transform(program)
    return program
