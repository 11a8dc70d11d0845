"""A chip, as data."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

UNREACHABLE = 1 << 20


@dataclass(frozen=True)
class Device:
    name: str
    qubits: int
    edges: tuple[tuple[int, int], ...]  # the usable ones; control first if `directed`
    directed: bool = False
    xy: tuple[tuple[float, float], ...] = ()
    frequency_groups: tuple[tuple[int, ...], ...] = ()  # from the highest frequency to the lowest
    feedlines: tuple[tuple[int, ...], ...] = ()
    cycle_ns: float | None = None
    cycles: Mapping[str, int] = field(default_factory=dict, hash=False)  # rotation, cz, measure, reset, feedback
    dead_qubits: tuple[int, ...] = ()  # no edge touches one
    source: str = ""

    @property
    def timed(self) -> bool:
        """Whether the chip has control rules, and runs X and Y pulses and CZ. If not, it runs U and CNOT."""
        return bool(self.frequency_groups)

    @cached_property
    def neighbours(self) -> tuple[tuple[int, ...], ...]:
        """For each qubit, those that share an edge with it in either direction, in rising order."""
        found: list[set[int]] = [set() for _ in range(self.qubits)]
        for a, b in self.edges:
            found[a].add(b)
            found[b].add(a)
        return tuple(tuple(sorted(qubits)) for qubits in found)

    @cached_property
    def distances(self) -> NDArray[np.int32]:
        """The number of edges between any two qubits, or `UNREACHABLE`."""
        distances = np.full((self.qubits, self.qubits), UNREACHABLE, np.int32)
        for origin in range(self.qubits):
            reached, queue = {origin: 0}, [origin]
            for qubit in queue:
                for neighbour in self.neighbours[qubit]:
                    if neighbour not in reached:
                        reached[neighbour] = reached[qubit] + 1
                        queue.append(neighbour)
            distances[origin, queue] = list(reached.values())
        distances.flags.writeable = False
        return distances
