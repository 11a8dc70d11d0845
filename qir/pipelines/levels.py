"""The pipelines of `-O0` to `-O3`."""

from __future__ import annotations

from xdsl.passes import ModulePass

from qir.passes.decomposition.decompose import Decompose
from qir.passes.mapping.place import Place
from qir.passes.mapping.route import Route
from qir.passes.optimize.cancel import Cancel
from qir.passes.optimize.drop_phases import DropPhases
from qir.passes.optimize.elide_swaps import ElideSwaps
from qir.passes.setup.keep_placement import KeepPlacement
from qir.passes.timing.lower import Lower
from qir.passes.timing.schedule import Schedule
from qir.pipelines.options import Options


def passes(options: Options) -> list[ModulePass]:
    finish = [Lower(merge=options.level > 0, fixed_angles=options.fixed_angles), Schedule(options.schedule)]
    if options.keep_placement:
        return [Decompose(scratch=0), KeepPlacement(), *finish]
    freedom = "absorb" if options.level else "none"
    mapping = [
        Place(freedom, options.objective, seed=options.seed),
        Route(freedom, options.objective, restore=options.restore_layout, seed=options.seed),
    ]
    if options.level == 0:
        return [Decompose(), *mapping, *finish]
    return [ElideSwaps(), Decompose(share=True), Cancel(), DropPhases(), *mapping, *finish]
