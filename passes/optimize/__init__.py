"""Rewrites of logical circuits that make them cheaper to route."""

PASSES = ("cancel", "drop-phases", "drop-rotations", "elide-swaps", "fold-phases", "merge-pairs", "raise-blocks")
