"""The pipeline of `--mapper datta`. Like the paper's, it optimises nothing and adds no scratch wire."""

from __future__ import annotations

from xdsl.passes import ModulePass

from qir.driver.options import Options
from qir.passes.datta.datta_decompose import DattaDecompose
from qir.passes.datta.datta_place import DattaPlace
from qir.passes.datta.datta_route import DattaRoute
from qir.passes.decomposition.decompose import Decompose
from qir.passes.lowering.lower import Lower
from qir.passes.scheduling.schedule import Schedule


def passes(options: Options) -> list[ModulePass]:
    return [
        DattaDecompose(),
        Decompose(scratch=0),
        DattaPlace(seed=options.seed),
        DattaRoute(restore=options.restore_layout),
        Lower(merge=False, fixed_angles=options.fixed_angles),
        Schedule(options.schedule, commute=False),
    ]
