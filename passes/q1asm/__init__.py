"""From pulses down to Q1ASM for Qblox's sequencers, and the pass that makes time for their trigger network."""

PASSES = (
    "await-triggers",
    "lower-to-q1asm",
    "unroll-short-loops",
    "drop-repeated-settings",
    "split-waits",
    "roll-loops",
    "check-q1asm",
)
