"""Passes that say where and with what values a circuit is to run, before any of it is mapped."""

PASSES = ("set-device", "pin", "keep-placement", "unplace", "bind", "spare-qubits", "keep-order", "verbatim")
