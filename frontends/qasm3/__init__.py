"""OpenQASM 3. Classical code runs at compile time, and what depends on a measurement becomes a condition."""

from qir.frontends.qasm3.reader import parse

__all__ = ["parse"]
