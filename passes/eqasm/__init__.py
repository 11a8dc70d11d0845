"""From pulses down to eQASM, and the passes that keep feedback within the processor's reach."""

PASSES = (
    "pin-feedback",
    "route-feedback",
    "await-readouts",
    "lower-to-eqasm",
    "group-masks",
    "form-bundles",
    "allocate-masks",
)
