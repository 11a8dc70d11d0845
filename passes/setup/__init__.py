"""Passes that say where and with what values a circuit is to run, before any of it is mapped."""

PASSES = (
    "inline",
    "set-device",
    "pin",
    "keep-placement",
    "unplace",
    "bind",
    "spare-qubits",
    "keep-order",
    "verbatim",
    "keep-gates",
)
