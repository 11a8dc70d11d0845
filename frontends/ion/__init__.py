"""The circuit format of the QUFD paper. It gives an `IonProgram`, as its instructions are not gates."""

from qir.frontends.ion.reader import parse

__all__ = ["parse"]
