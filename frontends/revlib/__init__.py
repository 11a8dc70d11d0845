"""RevLib's `.real` format for reversible circuits."""

from qir.frontends.revlib.reader import parse

__all__ = ["parse"]
