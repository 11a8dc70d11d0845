"""SIPF (Yuan, 2021): subgraph isomorphism on the longest stretches that allow it, and token swapping between them."""

PASSES = ("sipf-place", "sipf-route")
