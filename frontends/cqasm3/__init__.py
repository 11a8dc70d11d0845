"""cQASM 3."""

from qir.frontends.cqasm3.reader import parse

__all__ = ["parse"]
