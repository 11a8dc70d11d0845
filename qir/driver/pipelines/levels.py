"""The pipelines of `-O0` to `-O3`."""

from __future__ import annotations

from xdsl.passes import ModulePass

from qir.driver.options import Options
from qir.driver.pipelines.recipe import Recipe
from qir.passes.decomposition.decompose import Decompose
from qir.passes.lowering.lower import Lower
from qir.passes.mapping.place import Place
from qir.passes.mapping.relocate import Relocate
from qir.passes.mapping.route import Route
from qir.passes.mapping.strategy import Freedom
from qir.passes.optimize.cancel import Cancel
from qir.passes.optimize.drop_phases import DropPhases
from qir.passes.optimize.elide_swaps import ElideSwaps
from qir.passes.scheduling.schedule import Schedule
from qir.passes.setup.keep_placement import KeepPlacement


def passes(options: Options) -> list[ModulePass]:
    if options.level == 3 and not options.keep_placement:
        from qir.driver.search import Search

        search = Search(options.objective, options.fixed_angles, options.restore_layout, options.schedule, options.seed)
        return [search, search.scheduler()]
    return [*_until_schedule(options), Schedule(options.schedule)]


def _until_schedule(options: Options) -> list[ModulePass]:
    lower = Lower(merge=options.level > 0, fixed_angles=options.fixed_angles)
    if options.keep_placement:
        return [Decompose(scratch=0), KeepPlacement(), lower]
    if options.level == 0:
        return [Decompose(), *_mapping(options, "none"), lower]
    if options.level == 1:
        return [ElideSwaps(), Decompose(share=True), Cancel(), DropPhases(), *_mapping(options, "absorb"), lower]
    return [*Recipe(options.objective, options.fixed_angles, options.restore_layout, options.seed).passes()]


def _mapping(options: Options, freedom: Freedom) -> list[ModulePass]:
    return [
        Place(freedom, options.objective, seed=options.seed),
        Route(freedom, options.objective, restore=options.restore_layout, seed=options.seed),
        *[Relocate()] * (options.objective == "fidelity"),
    ]
