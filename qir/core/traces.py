"""Where each gate of a compiled program came from. Only a compilation that is run again for a timeline keeps this."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from qir.core.program import Program


class Origin(NamedTuple):
    """A row as routing left it."""

    line: int
    holders: dict[int, int]
    """By physical qubit, the wire on it before the row. It covers the row's own qubits, and is -1 for a spare one."""
    exchanged: dict[int, int]
    """By physical qubit, the wire that has arrived on it once the row has run."""


@dataclass(frozen=True)
class TracedProgram(Program):
    """Routing fills in `origins`. From there on, a row's line n stands for `origins[n - 1]`."""

    origins: tuple[Origin, ...] = field(default=(), compare=False, repr=False)
