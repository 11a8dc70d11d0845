"""The pipeline of `--mapper datta`. Like the paper's, it optimises nothing and adds no scratch wire."""

from __future__ import annotations

from xdsl.passes import ModulePass

from qir.driver.options import Options
from qir.driver.stages import Stages, in_order
from qir.passes.datta.datta_decompose import DattaDecompose
from qir.passes.datta.datta_place import DattaPlace
from qir.passes.datta.datta_route import DattaRoute
from qir.passes.decomposition.decompose import Decompose
from qir.passes.lowering.lower import Lower
from qir.passes.scheduling.schedule import Schedule


def stages(options: Options) -> Stages:
    return {
        "optimize": [DattaDecompose(), Decompose(scratch=0)],
        "place": [DattaPlace(seed=options.seed)],
        "route": [DattaRoute(restore=options.restore_layout)],
        "lower": [Lower(merge=False, fixed_angles=options.fixed_angles)],
        "schedule": [Schedule(options.schedule, commute=False)],
    }


def passes(options: Options) -> list[ModulePass]:
    return in_order(stages(options))
