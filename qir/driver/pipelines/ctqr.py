"""The pipeline of `--mapper ctqr`. The paper takes a placement as given, so it gets the default one."""

from __future__ import annotations

from xdsl.passes import ModulePass

from qir.core.devices.loading import load_device
from qir.driver.options import Options
from qir.driver.stages import Stages, in_order, joined
from qir.passes.ctqr.route_ctqr import RouteCtqr
from qir.passes.ctqr.schedule_in_order import ScheduleInOrder
from qir.passes.decomposition.decompose import Decompose
from qir.passes.lowering.lower import Lower
from qir.passes.mapping.place import Place
from qir.passes.qmap.expand_gates import ExpandGates
from qir.passes.qmap.merge_pulses import MergePulses
from qir.passes.setup.keep_placement import KeepPlacement


def stages(options: Options) -> Stages:
    fixed = options.fixed_angles
    expand = [ExpandGates(fixed_angles=fixed)]
    mapping: Stages = {
        "optimize": [Decompose()],
        "place": [Place("none", options.objective, seed=options.seed)],
        # The router expands the gates itself, but angles must be checked before it merges them.
        "route": [*(expand if fixed else ()), RouteCtqr(restore=options.restore_layout)],
    }
    if options.keep_placement:
        mapping = {"optimize": [Decompose(scratch=0)], "place": [KeepPlacement()], "lower": [*expand, MergePulses()]}
    if not (device := load_device(options.device)).runs_xy_pulses:
        return joined(mapping, {"lower": [Lower(fixed_angles=fixed)], "schedule": [ScheduleInOrder()] * device.timed})
    # What is left to expand: the SWAPs that restore a layout, and with fixed angles the merged pulses of 135°.
    return joined(mapping, {"lower": expand, "schedule": [ScheduleInOrder()]})


def passes(options: Options) -> list[ModulePass]:
    return in_order(stages(options))
