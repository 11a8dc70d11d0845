"""Resynthesis of circuits that are mostly Clifford gates around a few rotations, as chemistry's are."""

PASSES = ("rebuild-ladders",)
