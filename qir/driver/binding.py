"""Gives the parameters of a compiled program their values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from qir.core.diagnostics import QirError, warn
from qir.core.program import Program
from qir.driver.options import Options
from qir.passes.lowering.lower import Lower
from qir.passes.scheduling.schedule import Schedule
from qir.passes.setup.bind import bind, within_bounds
from qir.passes.setup.set_device import SetDevice


def bound_program(program: Program, values: Mapping[str, float], options: Options) -> Program:
    """Keeps the gates and the schedule if the values fit them, and otherwise only the placement and the routes.

    They do not fit if an angle leaves a native gate's bounds, or if different delays start together.
    """
    try:
        return within_bounds(bind(program, values))
    except QirError:
        # What a user's passes did to the gates or the schedule would be undone.
        if options.verbatim or options.edited_stages & {"lower", "schedule"}:
            raise
    bound = bind(replace(program, timed=False), values)
    warn("these values do not fit the symbolic program's gates or schedule, which are made anew in the same places")
    for a_pass in (SetDevice(program.require_device("bind")), Lower(merge=False), Schedule(options.schedule)):
        bound = a_pass.transform(bound)
    return bound
