"""The choices for a mapping, and the passes that they stand for."""

from __future__ import annotations

from dataclasses import dataclass

from qir.core.diagnostics import QirError
from qir.core.ion.fabric import Fabric
from qir.passes.ion.ion_map_qspr import IonMapQspr
from qir.passes.ion.ion_map_qufd import IonMapQufd
from qir.passes.ion.ion_order_siblings import IonOrderSiblings
from qir.passes.ion.ion_pass import IonPass
from qir.passes.ion.ion_place_anneal import IonPlaceAnneal, check_effort
from qir.passes.ion.ion_place_soonest import IonPlaceSoonest
from qir.passes.ion.ion_route_dynamic import IonRouteDynamic
from qir.passes.ion.ion_route_static import IonRouteStatic
from qir.passes.ion.ion_set_fabric import IonSetFabric

MAPPERS = ("default", "qufd", "qspr")


@dataclass(frozen=True)
class Options:
    """Without a `size`, the block is the smallest that has a creation well for each ancilla."""

    size: int | None = None
    mapper: str = "default"
    move_us: int = Fabric.move_us
    one_ion_us: int = Fabric.one_ion_us
    two_ion_us: int = Fabric.two_ion_us
    capacity: int = Fabric.capacity
    effort: int = 1
    seed: int = 0

    def __post_init__(self) -> None:
        if self.mapper not in MAPPERS:
            raise QirError(f"`{self.mapper}` is not an ion-trap mapper; choose one of {', '.join(MAPPERS)}")
        Fabric(1 if self.size is None else self.size, self.move_us, self.one_ion_us, self.two_ion_us, self.capacity)
        check_effort(self.effort)

    def fabric_pass(self) -> IonSetFabric:
        return IonSetFabric(self.size, self.move_us, self.one_ion_us, self.two_ion_us, self.capacity)

    def passes(self) -> list[IonPass]:
        """From a circuit in the `ion` dialect to a routed one."""
        if self.mapper != "default":
            return [self.fabric_pass(), IonMapQufd() if self.mapper == "qufd" else IonMapQspr(self.seed)]
        placement = IonPlaceSoonest(), IonPlaceAnneal(self.effort, self.seed)
        return [self.fabric_pass(), IonOrderSiblings(), *placement, IonRouteStatic(), IonRouteDynamic()]
