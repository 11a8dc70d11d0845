"""The times of the trigger network, from Qblox's documentation, and the qubits that use it.

A qubit whose result is tested gets an address. Every result of 1 on it is then sent to all sequencers, which count it.
"""

from __future__ import annotations

import math

from qir.core.devices.control import Control
from qir.core.devices.device import Device
from qir.core.q1asm.instructions import MIN_NS

ARRIVAL_NS = 364 + 24
"""From the last sample of an acquisition to the first of a conditional pulse, with the wait for the network's grid."""
CLEARING_NS = 60
"""A sequencer clears its counts within so long before the end of an acquisition whose result it needs."""
SPACING_NS = ARRIVAL_NS + CLEARING_NS
"""A trigger has arrived before counts are cleared for the next. The network itself takes one every 252 ns."""


def integration_ns(control: Control, pulse_ns: float) -> int:
    return max(int(control.integration_ns or pulse_ns) // MIN_NS, 1) * MIN_NS


def trigger_ns(control: Control, pulse_ns: float) -> int:
    """From the start of a readout pulse until its result is known."""
    return math.ceil(control.acquire_delay_ns) + integration_ns(control, pulse_ns)


def skew_ns(device: Device) -> int:
    """The span, either way, over which two sequencers' clocks may be set apart to make up for their latencies."""
    control = device.control
    figures = [
        control,
        *(control.of_qubit(q) for q, _ in control.qubits),
        *(control.of_edge(*e) for e, _ in control.edges),
    ]
    latencies = [getattr(f, f"{role}_latency_ns") for f in figures for role in ("drive", "flux", "coupler", "readout")]
    return 2 * math.ceil(max(latencies) - min(latencies) + MIN_NS) if any(latencies) else 0
