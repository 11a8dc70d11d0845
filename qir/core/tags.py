"""What the columns of a gate table cannot say of a row."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Tag:
    """A row with the tag n > 0 has `program.tags[n - 1]`. So do its prefixes, and all rows that it decomposes into.

    A tagged row is placed, routed and scheduled. It is never optimised, and nothing crosses it on its qubits.
    """

    name: str = ""
    """Of an `OPAQUE` row: what the device and the output call the operation."""
    parameters: tuple[float, ...] = ()
    """Of an `OPAQUE` row."""
    label: str | None = None
    verbatim: int = 0
    """The number of the verbatim region that holds the row, counted from 1."""
    order_only: bool = False
    """Whether the tag only keeps the row in its place. Its one-qubit parts may then merge when it is lowered."""
    origin: Any = field(default=None, compare=False)
    """What a reader needs in order to write the operation back, such as a Qiskit instruction."""
