"""OpenQASM 2, with the gates and the liberties that Qiskit adds."""

from qir.frontends.qasm2.reader import parse

__all__ = ["parse"]
