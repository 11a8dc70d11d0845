"""How long a timed program runs."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import DEFAULT_FEEDBACK_CYCLES, Device
from qir.core.devices.resources import resources_of
from qir.core.program import Body, For, If, Node
from qir.core.table import GateTable


def end_cycles(table: GateTable, device: Device) -> NDArray[np.int64]:
    """For each row of a timed table, the first cycle after it."""
    return table.start + resources_of(device).durations(table)


def feedback_cycles(device: Device) -> int:
    """The time that a branch takes to test its condition."""
    return device.cycles.get("feedback", DEFAULT_FEEDBACK_CYCLES)


def latency_cycles(timed: Node | Body, device: Device) -> int:
    """The cycles until all has ended. A branch counts as its longer arm, and a `While` as running its body once."""
    if isinstance(timed, GateTable):
        return int(end_cycles(timed, device).max(initial=0))
    if isinstance(timed, tuple):
        return sum(latency_cycles(node, device) for node in timed)
    if isinstance(timed, For):
        return timed.count * latency_cycles(timed.body, device)
    if isinstance(timed, If):
        return feedback_cycles(device) + max(latency_cycles(arm, device) for arm in (timed.then, timed.otherwise))
    return 2 * feedback_cycles(device) + latency_cycles(timed.body, device)
