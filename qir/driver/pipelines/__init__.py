"""Named pipelines. Each mapper's module has `stages(options)`, with the passes that follow `set-device`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING

from qir.core.diagnostics import QirError
from qir.driver import formats
from qir.driver.options import Options
from qir.driver.stages import Stages, in_order, joined

if TYPE_CHECKING:
    from xdsl.passes import ModulePass

__all__ = ["Options", "pipeline"]

_MODULES = {None: "levels", "trivial": "qmap", "minpath": "qmap", "sipf-optimal": "sipf"}


def pipeline(
    options: Options, mapping: Sequence[ModulePass] | None = None, physical_input: bool = False
) -> list[ModulePass]:
    """All the passes of a compilation. `mapping` takes the place of those of the level or the mapper."""
    if (options.shots or options.sweep) and not formats.lowering(options):
        listed = ", ".join(formats.HARDWARE_FORMATS)
        raise QirError(f"only {listed} have a loop for `shots` or a `sweep`; choose one of them with `emit`")
    if mapping is None:
        return [*_setup(options, physical_input), *_fences(options, physical_input), *in_order(_stages(options))]
    if options.edited_stages:
        raise QirError("`passes` leaves no stages for `replace` and `after` to edit; give one or the other")
    from qir.driver.editing import prepared

    mapping = list(prepared(mapping))
    if options.emit in formats.HARDWARE_FORMATS or options.round_angles is not None:
        from qir.driver.hardware import extend

        mapping = extend(mapping, options)
    if options.emit not in formats.HARDWARE_FORMATS:
        mapping = [*mapping, *in_order(formats.lowering(options))]
    return [*_setup(options, physical_input), *mapping]


def _setup(options: Options, physical_input: bool) -> list[ModulePass]:
    from qir.passes.setup.bind import Bind
    from qir.passes.setup.inline import Inline
    from qir.passes.setup.pin import FREE, Pin
    from qir.passes.setup.set_device import SetDevice
    from qir.passes.setup.spare_qubits import SpareQubits
    from qir.passes.setup.unplace import Unplace

    passes: list[ModulePass] = [Inline(), *[Unplace()] * physical_input]
    passes.append(SetDevice(options.device, options.dead_qubits, tuple(f"{a}-{b}" for a, b in options.dead_edges)))
    if not options.initially_zero:
        passes.append(SpareQubits(zero=False))
    if options.initial_layout:
        passes.append(Pin(tuple(FREE if place is None else place for place in options.initial_layout)))
    if options.bind:
        passes.append(Bind(tuple(options.bind), tuple(options.bind.values()), tuple(s.name for s in options.sweep)))
    return passes


def _fences(options: Options, physical_input: bool) -> list[ModulePass]:
    """The passes that settle what no stage may change. The papers' mappers keep to their papers."""
    from qir.passes.qec.pin_coordinates import PinCoordinates
    from qir.passes.setup.keep_order import KeepOrder
    from qir.passes.setup.verbatim import Verbatim

    if options.mapper:
        return []
    if options.verbatim:
        return [Verbatim()]
    passes: list[ModulePass] = []
    if options.searches:
        from qir.driver.order_checks import OrderChecks

        passes.append(OrderChecks(options.schedule, options.seed))
    if options.objective == "latency" and not options.is_placed and "place" not in options.replace:
        passes.append(PinCoordinates())
    return [*passes, KeepOrder(everything=options.level == 0, swaps=physical_input)]


def _stages(options: Options) -> Stages:
    stages: Stages = import_module(f"{__name__}.{_MODULES.get(options.mapper, options.mapper)}").stages(options)
    if options.round_angles is not None:
        from qir.passes.pulse.round_angles import RoundAngles

        rounding: Stages = {"schedule": [RoundAngles(options.round_angles)]}
    else:
        rounding = {}
    added = dict(formats.lowering(options))
    if "pulse" in options.edited_stages and "pulse" not in added:
        added["pulse"] = formats.lowering(replace(options, emit="openpulse"))["pulse"]
    # The format's pulses are the stage's own, and can be replaced. What else it adds follows the user's passes.
    stages = {**stages, "pulse": added.pop("pulse", ())}
    if options.edited_stages:
        from qir.driver.editing import edited

        stages = edited(stages, options)
    return joined(joined(stages, rounding), added)
