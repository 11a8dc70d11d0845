"""Registers the dialects and passes with xDSL, and finds those of other packages the same way."""

from __future__ import annotations

from xdsl.universe import Universe

from qir.core.diagnostics import QirError
from qir.dialects import get_all_dialects
from qir.passes import get_all_passes

QIR_UNIVERSE = Universe(all_dialects=get_all_dialects(), all_passes=get_all_passes())


def multiverse() -> Universe:
    """All that xDSL's entry points give. Ours count even where the package's metadata is not installed."""
    try:
        found = Universe.get_multiverse()
    except Exception as error:  # An entry point runs another package's code.
        raise QirError(f"cannot load the `xdsl.universe` entry points of the installed packages: {error}") from error
    found.all_dialects |= QIR_UNIVERSE.all_dialects
    found.all_passes |= QIR_UNIVERSE.all_passes
    return found
