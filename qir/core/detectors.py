"""What an error-correction experiment says of its measurements, in Stim's terms."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple


class Entry(NamedTuple):
    """One step of the source's measurement record.

    | kind | numbers | arguments |
    |---|---|---|
    | `measured` | The bits that join the record, in order. One that no row writes is a constant | |
    | `detector` | How far back in the record each of its results is, from 1 | Its coordinates |
    | `observable` | The same | Its number |
    | `shift` | | What to add to later coordinates |
    | `repeat`, `end` | How often the entries between the two run | |
    """

    kind: Literal["measured", "detector", "observable", "shift", "repeat", "end"]
    numbers: tuple[int, ...] = ()
    arguments: tuple[float, ...] = ()
    label: str = ""


@dataclass(frozen=True)
class Detectors:
    """It names bits and source qubits, which no pass changes, so it follows the measurements wherever they go."""

    record: tuple[Entry, ...] = ()
    coordinates: tuple[tuple[int, tuple[float, ...]], ...] = ()
    """Source qubits, each with its position."""

    @property
    def checks_parities(self) -> bool:
        """Whether there is a detector or an observable."""
        return any(entry.kind in ("detector", "observable") for entry in self.record)
