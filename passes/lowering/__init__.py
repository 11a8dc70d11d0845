"""Lowering to a chip's native gates."""

PASSES = ("lower",)
