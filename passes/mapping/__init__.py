"""Placement and routing."""

PASSES: tuple[str, ...] = ()
