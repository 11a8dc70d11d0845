"""From a timed program down to pulses on channels."""

PASSES = ("allow-virtual-z", "round-angles", "lower-to-pulse", "repeat-shots", "sweep")
