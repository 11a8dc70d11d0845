"""The pipelines of `--mapper trivial`, `minpath` and `qmap`, after Table III of the Qmap paper."""

from __future__ import annotations

from xdsl.passes import ModulePass

from qir.core.devices.loading import load_device
from qir.driver.options import Options
from qir.driver.stages import Stages, in_order
from qir.passes.decomposition.decompose import Decompose
from qir.passes.lowering.lower import Lower
from qir.passes.qmap.expand_gates import ExpandGates
from qir.passes.qmap.merge_pulses import MergePulses
from qir.passes.qmap.place_ilp import PlaceIlp
from qir.passes.qmap.place_trivial import PlaceTrivial
from qir.passes.qmap.route_minpath import RouteMinpath
from qir.passes.qmap.route_qmap import RouteQmap
from qir.passes.qmap.route_trivial import RouteTrivial
from qir.passes.qmap.schedule_qmap import ScheduleQmap
from qir.passes.setup.keep_placement import KeepPlacement


def stages(options: Options) -> Stages:
    optimise = options.mapper != "trivial"
    start = Decompose(scratch=0) if options.keep_placement else Decompose()
    if not load_device(options.device).runs_xy_pulses:
        return {
            "optimize": [start],
            **_mapping(options),
            "lower": [Lower(merge=optimise, fixed_angles=options.fixed_angles)],
            "schedule": [ScheduleQmap(options.schedule)] * load_device(options.device).timed,
        }
    reduce = [ExpandGates(two_qubit=False, fixed_angles=options.fixed_angles), MergePulses(cliffords=True)]
    return {
        "optimize": [start, *(reduce if optimise else ())],
        **_mapping(options),
        "lower": [
            ExpandGates(fixed_angles=options.fixed_angles),
            # Table III denies Trivial any optimisation, but its gate counts in Table IV are those of merged pulses.
            MergePulses(cliffords=optimise),
            # Merging can make a pulse of 135°, which has to be split again.
            *([ExpandGates(fixed_angles=True)] if options.fixed_angles else ()),
        ],
        "schedule": [ScheduleQmap(options.schedule)],
    }


def _mapping(options: Options) -> Stages:
    if options.keep_placement:
        return {"place": [KeepPlacement()]}
    if options.mapper == "trivial":
        return {"place": [PlaceTrivial()], "route": [RouteTrivial(restore=options.restore_layout)]}
    router = RouteQmap if options.mapper == "qmap" else RouteMinpath
    return {
        "place": [PlaceIlp(seed=options.seed)],
        "route": [router(seed=options.seed, restore=options.restore_layout)],
    }


def passes(options: Options) -> list[ModulePass]:
    return in_order(stages(options))
