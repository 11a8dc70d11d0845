"""Named pipelines. Each mapper's module has `passes(options)`, which gives the passes that follow `set-device`."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from qir.driver.options import Options

if TYPE_CHECKING:
    from xdsl.passes import ModulePass

__all__ = ["Options", "pipeline"]

_MODULES = {None: "levels", "trivial": "qmap", "minpath": "qmap", "sipf-optimal": "sipf"}


def pipeline(
    options: Options, mapping: Sequence[ModulePass] | None = None, physical_input: bool = False
) -> list[ModulePass]:
    """All the passes of a compilation. `mapping` takes the place of those of the level or the mapper."""
    from qir.driver.formats import HARDWARE_FORMATS
    from qir.passes.setup.bind import Bind
    from qir.passes.setup.pin import FREE, Pin
    from qir.passes.setup.set_device import SetDevice
    from qir.passes.setup.unplace import Unplace

    passes: list[ModulePass] = [Unplace()] if physical_input else []
    passes.append(SetDevice(options.device, options.dead_qubits, tuple(f"{a}-{b}" for a, b in options.dead_edges)))
    if options.initial_layout:
        passes.append(Pin(tuple(FREE if place is None else place for place in options.initial_layout)))
    if options.bind:
        passes.append(Bind(tuple(options.bind), tuple(options.bind.values())))
    if mapping is None:
        mapping = import_module(f"{__name__}.{_MODULES.get(options.mapper, options.mapper)}").passes(options)
    if options.emit in HARDWARE_FORMATS or options.shots is not None or options.round_angles is not None:
        from qir.driver.hardware import extend

        mapping = extend(mapping, options)
    return [*passes, *mapping]
