"""An MLIR-style compiler for quantum circuits. `qir.compile` is the way in."""

from __future__ import annotations

import os
import sys
from importlib import import_module
from pkgutil import extend_path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from qir.compilation import compile
    from qir.core.devices.device import Device
    from qir.core.devices.loading import load_device
    from qir.core.diagnostics import QirError, QirWarning
    from qir.driver.formats import Format
    from qir.driver.inputs import Frontend
    from qir.driver.options import Options
    from qir.result import Result

__all__ = ["Device", "Format", "Frontend", "Options", "QirError", "QirWarning", "Result", "compile", "load_device"]
__version__ = "0.1.0"

# Run from a checkout, Python finds this folder before an installed wheel, which alone has every part and the kernels.
if not os.path.isdir(os.path.join(__path__[0], "dialects")):
    __path__ = [path for path in extend_path(__path__, __name__) if os.path.isdir(f"{path}/dialects")] or __path__

sys.meta_path.insert(0, import_module(f"{__name__}._released").Finder)

# Importing any module of the package runs this file, so it loads nothing until it is asked for.
_HOMES = {
    "compile": "compilation",
    "Device": "core.devices.device",
    "load_device": "core.devices.loading",
    "QirError": "core.diagnostics",
    "QirWarning": "core.diagnostics",
    "Format": "driver.formats",
    "Frontend": "driver.inputs",
    "Options": "driver.options",
    "Result": "result",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
