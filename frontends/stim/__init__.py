"""Stim's language for stabiliser circuits."""

from qir.frontends.stim.reader import parse

__all__ = ["parse"]
