"""Writes cQASM 1.0, or 1.2 where the control flow needs it."""

from qir.backends.cqasm.writer import emit

__all__ = ["emit"]
