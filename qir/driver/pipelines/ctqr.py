"""The pipeline of `--mapper ctqr`. The paper takes a placement as given, so it gets the default one."""

from __future__ import annotations

from xdsl.passes import ModulePass

from qir.core.devices.loading import load_device
from qir.driver.options import Options
from qir.passes.ctqr.route_ctqr import RouteCtqr
from qir.passes.ctqr.schedule_in_order import ScheduleInOrder
from qir.passes.decomposition.decompose import Decompose
from qir.passes.lowering.lower import Lower
from qir.passes.mapping.place import Place
from qir.passes.qmap.expand_gates import ExpandGates
from qir.passes.qmap.merge_pulses import MergePulses
from qir.passes.setup.keep_placement import KeepPlacement


def passes(options: Options) -> list[ModulePass]:
    fixed = options.fixed_angles
    # The router expands the gates itself, but angles must be checked before it merges them.
    expand = [ExpandGates(fixed_angles=fixed)]
    mapping = [
        Decompose(),
        Place("none", options.objective, seed=options.seed),
        *(expand if fixed else ()),
        RouteCtqr(restore=options.restore_layout),
    ]
    if options.keep_placement:
        mapping = [Decompose(scratch=0), KeepPlacement(), *expand, MergePulses()]
    if not load_device(options.device).timed:
        return [*mapping, Lower(fixed_angles=fixed)]
    # What is left to expand: the SWAPs that restore a layout, and with fixed angles the merged pulses of 135°.
    return [*mapping, *expand, ScheduleInOrder()]
