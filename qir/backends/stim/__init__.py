"""A Clifford program as a Stim circuit, with its detectors and the noise of its device."""

from qir.backends.stim.writer import emit

__all__ = ["emit"]
