"""Datta, Kole, Sengupta and Drechsler, "Mapping Quantum Circuits to 2-D Quantum Architectures"."""

PASSES = ("datta-decompose", "datta-place", "datta-route")
