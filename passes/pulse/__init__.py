"""From a timed program down to pulses on channels."""

PASSES = ("round-angles", "lower-to-pulse", "repeat-shots")
