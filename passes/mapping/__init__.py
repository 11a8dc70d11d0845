"""Placement and routing."""

PASSES = ("place", "route", "relocate")
