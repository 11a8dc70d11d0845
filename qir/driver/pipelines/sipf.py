"""The pipelines of `--mapper sipf` and `--mapper sipf-optimal`. Like the paper's, they optimise nothing."""

from __future__ import annotations

from xdsl.passes import ModulePass

from qir.driver.options import Options
from qir.driver.stages import Stages, in_order
from qir.passes.decomposition.decompose import Decompose
from qir.passes.lowering.lower import Lower
from qir.passes.scheduling.schedule import Schedule
from qir.passes.sipf.sipf_place import SipfPlace
from qir.passes.sipf.sipf_route import SipfRoute


def stages(options: Options) -> Stages:
    optimal = options.mapper == "sipf-optimal"
    return {
        "optimize": [Decompose()],
        "place": [SipfPlace(optimal)],
        "route": [SipfRoute(optimal, restore=options.restore_layout)],
        "lower": [Lower(merge=False, fixed_angles=options.fixed_angles)],
        "schedule": [Schedule(options.schedule, commute=False)],
    }


def passes(options: Options) -> list[ModulePass]:
    return in_order(stages(options))
