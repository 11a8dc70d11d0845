"""The pipelines of `--mapper sipf` and `--mapper sipf-optimal`. Like the paper's, they optimise nothing."""

from __future__ import annotations

from xdsl.passes import ModulePass

from qir.passes.decomposition.decompose import Decompose
from qir.passes.sipf.sipf_place import SipfPlace
from qir.passes.sipf.sipf_route import SipfRoute
from qir.passes.timing.lower import Lower
from qir.passes.timing.schedule import Schedule
from qir.pipelines.options import Options


def passes(options: Options) -> list[ModulePass]:
    optimal = options.mapper == "sipf-optimal"
    return [
        Decompose(),
        SipfPlace(optimal),
        SipfRoute(optimal, restore=options.restore_layout),
        Lower(merge=False, fixed_angles=options.fixed_angles),
        Schedule(options.schedule, commute=False),
    ]
