"""Keeps every released import path working, without a file for each.

`HOMES` maps a released module to the modules that now hold its names, in the order in which they are searched. A module
that still exists, and has given names away, lists itself first. A package's entry covers the modules in it.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from types import CodeType, ModuleType
from typing import Any

HOMES: dict[str, str | tuple[str, ...]] = {
    "qir.backends.timeline.looks": "qir.backends.timeline.styles",
    "qir.backends.openpulse": ("qir.backends.openpulse", "qir.backends.openpulse.declarations"),
    "qir.core.axes": "qir.core.gates.axes",
    "qir.core.calibration": "qir.core.devices.calibration",
    "qir.core.channels": "qir.core.devices.channels",
    "qir.core.control": "qir.core.devices.control",
    "qir.core.definitions": "qir.core.gates.definitions",
    "qir.core.device": "qir.core.devices.device",
    "qir.core.device_file": "qir.core.devices.loading",
    "qir.core.devices.openql": ("qir.core.devices.openql", "qir.core.devices.openql_resources"),
    "qir.core.kernels.turns": "qir.core.kernels.quaternions",
    "qir.core.matrices": "qir.core.gates.matrices",
    "qir.core.resources": "qir.core.devices.resources",
    "qir.core.rules": "qir.core.devices.rules",
    "qir.dialects.ion.reading": "qir.dialects.ion.from_ops",
    "qir.dialects.pulse.reading": "qir.dialects.pulse.from_ops",
    "qir.dialects.reading": "qir.dialects.from_ops",
    "qir.formats": "qir.driver.formats",
    "qir.frontends.cqasm": "qir.frontends.common.cqasm",
    "qir.frontends.cqasm1.gates": ("qir.frontends.cqasm1.gates", "qir.frontends.common.matrices"),
    "qir.frontends.qasm": "qir.frontends.common.qasm",
    "qir.passes.mapping.kernels.embedding": "qir.passes.routing.kernels.embedding",
    "qir.passes.mapping.kernels.swapped": "qir.passes.routing.kernels.swapped",
    "qir.passes.mapping.kernels.tokens": "qir.passes.routing.kernels.tokens",
    "qir.passes.mapping.measurements": "qir.passes.routing.measurements",
    "qir.passes.mapping.pins": "qir.passes.routing.pins",
    "qir.passes.mapping.place": ("qir.passes.mapping.place", "qir.passes.mapping.trials"),
    "qir.passes.mapping.recipe": "qir.driver.pipelines.recipe",
    "qir.passes.mapping.regions": "qir.passes.routing.regions",
    "qir.passes.mapping.search": "qir.driver.search",
    "qir.passes.mapping.seeds": ("qir.passes.mapping.seeds", "qir.passes.routing.embedding"),
    "qir.passes.mapping.token_swapping": "qir.passes.routing.token_swapping",
    "qir.passes.optimize.kernels.hosting": "qir.passes.optimize.kernels.term_placement",
    "qir.passes.qmap.sites": "qir.core.devices.resources",
    "qir.passes.qmap.timing": "qir.passes.scheduling.frame",
    "qir.passes.timing": "qir.passes.scheduling",
    "qir.passes.timing.fixed_angles": "qir.passes.lowering.fixed_angles",
    "qir.passes.timing.kernels.cnots": "qir.passes.lowering.kernels.cnots",
    "qir.passes.timing.kernels.menu": "qir.passes.lowering.kernels.candidates",
    "qir.passes.timing.kernels.outlooks": "qir.passes.lowering.kernels.lookahead",
    "qir.passes.timing.kernels.player": "qir.passes.lowering.kernels.synthesiser",
    "qir.passes.timing.kernels.pulses": "qir.passes.lowering.kernels.pulses",
    "qir.passes.timing.lower": "qir.passes.lowering.lower",
    "qir.pipelines": "qir.driver.pipelines",
    "qir.pipelines.hardware": "qir.driver.hardware",
    "qir.pipelines.options": "qir.driver.options",
    "qir.pipelines.spelling": "qir.driver.spelling",
    "qir.plugins": "qir.driver.plugins",
    "qir.qiskit.reading": "qir.qiskit.from_circuit",
    "qir.qiskit.writing": "qir.qiskit.to_circuit",
    "qir.reading": "qir.driver.inputs",
    "qir.reference": "qir.driver.reference",
    "qir.report": "qir.driver.report",
    "qir.runner": "qir.driver.runner",
    "qir.universe": "qir.driver.universe",
}


def homes_of(module: str) -> tuple[str, ...]:
    """Where the names of a released module are now, or nothing if they have not moved."""
    if (homes := HOMES.get(module)) is not None:
        return (homes,) if isinstance(homes, str) else homes
    package, _, name = module.rpartition(".")
    moved = homes_of(package)[:1] if package else ()
    return tuple(f"{home}.{name}" for home in moved if home != package)


def _look_up(module: str, homes: Sequence[str], name: str) -> Any:
    for home in homes:
        found = import_module(home)
        # A module in a package is left to the import system, which then asks `Finder` for it.
        if name in vars(found) and not (name.startswith("__") and name != "__all__"):
            return vars(found)[name]
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _Moved(SourceFileLoader):
    """Loads a module that is gone. With one home it is that very module, so that patching either patches both."""

    def exec_module(self, module: ModuleType) -> None:
        homes = homes_of(self.name)
        if len(homes) == 1 and not hasattr(module, "__path__"):
            sys.modules[self.name] = import_module(homes[0])
        else:
            vars(module)["__getattr__"] = partial(_look_up, self.name, homes)

    def get_code(self, fullname: str) -> CodeType | None:
        """For `python -m`."""
        return SourceFileLoader(fullname, self.path).get_code(fullname)


class _Shrunk(SourceFileLoader):
    """Loads a module that has given names away."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_look_up, self.name, homes_of(self.name)[1:])


class Finder:
    """An entry for `sys.meta_path`."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None = None, target: ModuleType | None = None) -> ModuleSpec | None:
        if not name.startswith("qir.") or not (homes := homes_of(name)):
            return None
        spec = PathFinder.find_spec(name, path) if homes[0] == name else find_spec(homes[0])
        if spec is None or spec.origin is None:
            return None
        if homes[0] == name:
            spec.loader = _Shrunk(name, spec.origin)
            return spec
        is_package = spec.submodule_search_locations is not None
        return ModuleSpec(name, _Moved(name, spec.origin), origin=spec.origin, is_package=is_package)
