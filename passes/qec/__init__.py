"""Passes for error-correction circuits."""

PASSES = ("pin-coordinates",)
