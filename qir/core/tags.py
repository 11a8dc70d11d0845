"""What the columns of a gate table cannot say of a row."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from qir.core.gates.operation import Operation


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
    attributes: tuple[tuple[str, Any], ...] = ()
    """The other attributes of the row's op in the IR, by name."""
    definition: tuple[Operation, ...] | None = None
    """Of an `OPAQUE` row that is a plug-in's gate: what it does, on qubits 0, 1 and so on. See `with_definitions`."""
    op: Any = None
    """Of an `OPAQUE` row that is an op of another dialect: what the IR needs in order to write it back."""
