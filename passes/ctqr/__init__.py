"""Huang and Mak, "CTQr: control and timing-aware qubit routing"."""

PASSES = ("route-ctqr", "schedule-in-order")
