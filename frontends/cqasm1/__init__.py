"""cQASM 1.0 to 1.2, and the older spelling without a version line."""

from qir.frontends.cqasm1.reader import parse, parse_timed

__all__ = ["parse", "parse_timed"]
