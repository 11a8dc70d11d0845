"""The three mappers of Lao et al., "Timing and resource-aware mapping of quantum circuits" (IEEE TCAD, 2022)."""

PASSES = (
    "expand-gates",
    "merge-pulses",
    "place-ilp",
    "place-trivial",
    "route-minpath",
    "route-qmap",
    "route-trivial",
    "schedule-qmap",
)
