"""Changes one thing at a time in the `qufd` flow, to see what can explain its distance from the paper's latencies.

Every latency is the one that the referee finds by replaying the trace, with the delays of that row.
"""

import argparse
import csv
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from statistics import geometric_mean
from unittest.mock import patch

from qir.backends.ion import trace
from qir.core.ion.fabric import Fabric, Well
from qir.core.ion.program import IonProgram
from qir.core.source import Source
from qir.frontends.ion import parse
from qir.passes.ion import global_placement, ion_place_quadratic
from qir.passes.ion.ion_map_qufd import CONCURRENCIES
from qir.passes.ion.ion_order_siblings import IonOrderSiblings
from qir.passes.ion.ion_route_dynamic import IonRouteDynamic
from qir.passes.ion.ion_route_static import IonRouteStatic
from qir.passes.ion.ion_schedule_forces import IonScheduleForces
from qir.passes.ion.router import Router

SHARED = Path(__file__).resolve().parents[2] / "shared"
SIZE = 10
UNBOUNDED = 10**9


@dataclass(frozen=True)
class Variant:
    one_ion_us: int = 50
    order_siblings: bool = True
    concurrencies: tuple[int, ...] = CONCURRENCIES
    late_departures: bool = False
    nodes_in_all_solves: int = global_placement._NODES_IN_ALL_SOLVES
    lookahead_levels: int = ion_place_quadratic._LOOKAHEAD_LEVELS
    deferrals: float = ion_place_quadratic._DEFERRALS_A_SQUARED_INSTRUCTION


VARIANTS = {
    "as it is": Variant(),
    "one-ion instructions of 100 µs": Variant(one_ion_us=100),
    "late departures": Variant(late_departures=True),
    "100 µs and late departures": Variant(one_ion_us=100, late_departures=True),
    "siblings in source order": Variant(order_siblings=False),
    "only the widest cap": Variant(concurrencies=(100,)),
    "one solve after all levels": Variant(nodes_in_all_solves=1),
    "all levels placed again": Variant(lookahead_levels=UNBOUNDED, nodes_in_all_solves=UNBOUNDED),
    "rescheduling after every level": Variant(deferrals=0),
}


def route_late(program: IonProgram) -> IonProgram:
    """Ions set out only once all the instruction's operands and its well are free."""
    router = Router(program, program.require_fabric("routing"))
    free: dict[int | Well, int] = {}
    for instruction, well in zip(program.instructions, program.require_wells("routing")):
        needed: list[int | Well] = [*instruction.ions, well]
        for ion in instruction.ions:
            router.hold(ion, max(free.get(each, 0) for each in needed))
        free |= dict.fromkeys(needed, router.run(instruction, well))
    return router.finish()


def mappings(program: IonProgram, variant: Variant) -> Iterator[IonProgram]:
    program = replace(program, fabric=Fabric(SIZE, one_ion_us=variant.one_ion_us))
    if variant.order_siblings:
        program = IonOrderSiblings().transform(program)
    for percent in variant.concurrencies:
        with (
            patch.object(global_placement, "_NODES_IN_ALL_SOLVES", variant.nodes_in_all_solves),
            patch.object(ion_place_quadratic, "_LOOKAHEAD_LEVELS", variant.lookahead_levels),
            patch.object(ion_place_quadratic, "_DEFERRALS_A_SQUARED_INSTRUCTION", variant.deferrals),
        ):
            placed = ion_place_quadratic.IonPlaceQuadratic().transform(IonScheduleForces(percent).transform(program))
        ordered = IonRouteStatic().transform(placed)
        yield route_late(ordered) if variant.late_departures else IonRouteDynamic().transform(ordered)


def refereed_us(path: Path, variant: Variant) -> int:
    best = min(mappings(parse(Source.read(path)), variant), key=lambda program: program.latency_us)
    referee = import_module("ions")
    with patch.dict(referee.OPERATION_US, {1: variant.one_ion_us}):
        return int(referee.replay(referee.read_circuit(path.read_text(), SIZE), trace.emit(best), SIZE))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shared", type=Path, default=SHARED)
    shared = parser.parse_args().shared
    sys.path.insert(0, str(shared / "referee"))
    with open(shared / "tables/qufd.csv") as table:
        published = {row["operation"]: int(row["qufd_latency_us"]) for row in csv.DictReader(table)}
    print(f"{'ratio to the paper':<32}", *(f"{name:>5}" for name in (*published, "mean")))
    for label, variant in VARIANTS.items():
        ratios = [refereed_us(shared / f"circuits/ions/{name}.qasm", variant) / us for name, us in published.items()]
        print(f"{label:<32}", *(f"{ratio:5.2f}" for ratio in (*ratios, geometric_mean(ratios))), flush=True)


if __name__ == "__main__":
    main()
