"""Passes that say where a circuit is to run, before any of it is mapped."""

PASSES = ("set-device", "pin", "keep-placement", "unplace")
