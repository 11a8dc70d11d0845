"""Lowering to a chip's native gates, and scheduling under its control rules."""

PASSES = ("lower", "schedule")
