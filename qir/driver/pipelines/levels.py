"""The pipelines of `-O0` to `-O3`."""

from __future__ import annotations

from dataclasses import replace

from xdsl.passes import ModulePass

from qir.driver.options import Options
from qir.driver.pipelines.optimizing import cancelling
from qir.driver.pipelines.recipe import Recipe
from qir.driver.stages import Stages, in_order
from qir.passes.decomposition.decompose import Decompose
from qir.passes.lowering.lower import Lower
from qir.passes.mapping.place import Place
from qir.passes.mapping.relocate import Relocate
from qir.passes.mapping.route import Route
from qir.passes.mapping.strategy import Freedom
from qir.passes.scheduling.schedule import Schedule
from qir.passes.setup.keep_placement import KeepPlacement


def stages(options: Options) -> Stages:
    """At `-O3` with an edited stage, one costly variant stands in for the search over several."""
    if options.searches:
        from qir.driver.search import Search

        search = Search(options.objective, options.fixed_angles, options.restore_layout, options.schedule, options.seed)
        feedback = (options.emit or "").startswith("eqasm")
        search = replace(search, feedback=feedback, drop_rotations=options.drop_rotations)
        return {"lower": [search], "schedule": [search.scheduler()]}
    lower = [Lower(merge=options.level > 0 and not options.is_placed, fixed_angles=options.fixed_angles)]
    schedule = [Schedule(options.schedule)]
    if options.is_placed:
        return {"optimize": [Decompose(scratch=0)], "place": [KeepPlacement()], "lower": lower, "schedule": schedule}
    if options.level == 0:
        return {"optimize": [Decompose()], **_mapping(options, "none"), "lower": lower, "schedule": schedule}
    if options.level == 1:
        optimize = cancelling(options.objective, options.fixed_angles, options.seed)
        return {"optimize": optimize, **_mapping(options, "absorb"), "lower": lower, "schedule": schedule}
    effort = 5 if options.level == 3 else 1
    recipe = Recipe(options.objective, options.fixed_angles, options.restore_layout, options.seed, effort)
    return {**replace(recipe, drop_rotations=options.drop_rotations).stages(), "schedule": schedule}


def passes(options: Options) -> list[ModulePass]:
    return in_order(stages(options))


def _mapping(options: Options, freedom: Freedom) -> Stages:
    route = Route(freedom, options.objective, restore=options.restore_layout, seed=options.seed)
    return {
        "place": [Place(freedom, options.objective, seed=options.seed)],
        "route": [route, *[Relocate()] * (options.objective == "fidelity")],
    }
