"""The check that every pass toward the hardware makes of its input."""

from __future__ import annotations

from qir.core.devices.device import Device
from qir.core.devices.rules import violations
from qir.core.diagnostics import QirError
from qir.core.program import Program, tables


def require_schedule(program: Program, needed_by: str) -> Device:
    """The device of a timed program that obeys its rules."""
    device = program.require_device(needed_by)
    if not device.timed:
        raise QirError(f"pulses need a device with durations, such as surface17; {device.name} has none")
    if not program.timed:
        raise QirError(f"`{needed_by}` needs a timed program; run `schedule` first")
    for table in tables(program.body):
        for row, cause in violations(table, device, timed=True):
            raise QirError(cause, line=table.line[row])
    return device
