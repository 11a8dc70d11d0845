"""The pipelines of `--mapper trivial`, `minpath` and `qmap`, after Table III of the Qmap paper."""

from __future__ import annotations

from xdsl.passes import ModulePass

from qir.core.devices.loading import load_device
from qir.driver.options import Options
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


def passes(options: Options) -> list[ModulePass]:
    optimise = options.mapper != "trivial"
    start = Decompose(scratch=0) if options.keep_placement else Decompose()
    if not load_device(options.device).timed:
        return [start, *_mapping(options), Lower(merge=optimise, fixed_angles=options.fixed_angles)]
    reduce = [ExpandGates(two_qubit=False, fixed_angles=options.fixed_angles), MergePulses(cliffords=True)]
    return [
        start,
        *(reduce if optimise else ()),
        *_mapping(options),
        ExpandGates(fixed_angles=options.fixed_angles),
        # Table III denies Trivial any optimisation, but its gate counts in Table IV are those of merged pulses.
        MergePulses(cliffords=optimise),
        # Merging can make a pulse of 135°, which has to be split again.
        *([ExpandGates(fixed_angles=True)] if options.fixed_angles else ()),
        ScheduleQmap(options.schedule),
    ]


def _mapping(options: Options) -> list[ModulePass]:
    if options.keep_placement:
        return [KeepPlacement()]
    if options.mapper == "trivial":
        return [PlaceTrivial(), RouteTrivial(restore=options.restore_layout)]
    router = RouteQmap if options.mapper == "qmap" else RouteMinpath
    return [PlaceIlp(seed=options.seed), router(seed=options.seed, restore=options.restore_layout)]
