"""Pulses on a chip's channels: a drive for each generator, a flux line for each qubit, and the feedlines.

The verifier checks the channels' rules on the pulses alone, so it needs no trust in the scheduler.
"""

from qir.dialects import classes_of
from qir.dialects.pulse.ops import Pulse
from qir.dialects.pulse.packing import holds_pulses, read_pulses, write_pulses

__all__ = ["Pulse", "holds_pulses", "read_pulses", "write_pulses"]
globals().update(classes_of(Pulse))
