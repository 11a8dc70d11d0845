"""A chip, as data."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.control import Control
from qir.core.kernels.distances import all_distances

UNREACHABLE = 1 << 20
DEFAULT_FEEDBACK_CYCLES = 15

Edge: TypeAlias = tuple[int, int]


class CzRule(NamedTuple):
    """What a CZ on `edge` demands, stated outright where the frequency groups would imply something else."""

    edge: Edge  # the qubit that is lowered, and its partner
    parks: tuple[int, ...]
    excludes: tuple[Edge, ...]


class QubitCalibration(NamedTuple):
    """What is known of one qubit. An error is the probability that the operation fails."""

    qubit: int
    rotation_error: float | None = None
    measure_error: float | None = None
    reset_error: float | None = None
    rotation_ns: float | None = None
    measure_ns: float | None = None
    reset_ns: float | None = None
    t1_us: float | None = None
    t2_us: float | None = None


class EdgeCalibration(NamedTuple):
    """What is known of the two-qubit gate on one edge, in either direction."""

    edge: Edge
    error: float | None = None
    duration_ns: float | None = None


@dataclass(frozen=True)
class Device:
    """A chip's qubits, edges and control rules. `qir.core.devices.loading.load_device` builds a valid one."""

    name: str
    qubits: int
    edges: tuple[Edge, ...]  # the usable ones; control first if `directed`
    directed: bool = False
    xy: tuple[tuple[float, float], ...] = ()
    frequency_groups: tuple[tuple[int, ...], ...] = ()  # from the highest frequency to the lowest
    feedlines: tuple[tuple[int, ...], ...] = ()
    cycle_ns: float | None = None
    cycles: Mapping[str, int] = field(default_factory=dict, hash=False)  # rotation, cz, measure, reset, feedback
    dead_qubits: tuple[int, ...] = ()  # no edge touches one
    source: str = ""
    dead_edges: tuple[Edge, ...] = ()  # those that run no gate, but still couple their qubits
    cz_rules: tuple[CzRule, ...] = ()
    preset_degrees: tuple[float, ...] = ()  # if given, a rotation by any other angle takes cycles["free_rotation"]
    qubit_calibration: tuple[QubitCalibration, ...] = ()
    edge_calibration: tuple[EdgeCalibration, ...] = ()
    control: Control = field(default_factory=Control)

    @property
    def timed(self) -> bool:
        """Whether the chip has control rules, and runs X and Y pulses and CZ. If not, it runs U and CNOT."""
        return bool(self.frequency_groups)

    @property
    def calibrated(self) -> bool:
        """Whether any error rate or coherence time is known."""
        figures = ((q.rotation_error, q.measure_error, q.reset_error, q.t1_us, q.t2_us) for q in self.qubit_calibration)
        return any(x is not None for x in chain(*figures, (edge.error for edge in self.edge_calibration)))

    @cached_property
    def live_qubits(self) -> tuple[int, ...]:
        return tuple(sorted(set(range(self.qubits)).difference(self.dead_qubits)))

    @cached_property
    def neighbours(self) -> tuple[tuple[int, ...], ...]:
        """For each qubit, those that share a usable edge with it in either direction, in rising order."""
        return adjacency(self.qubits, self.edges)

    @cached_property
    def distances(self) -> NDArray[np.int32]:
        """The number of edges between any two qubits, or `UNREACHABLE`."""
        offsets = np.cumsum([0, *map(len, self.neighbours)], dtype=np.int32)
        listed = np.array([qubit for qubits in self.neighbours for qubit in qubits], np.int32)
        distances: NDArray[np.int32] = all_distances(offsets, listed, UNREACHABLE)
        distances.flags.writeable = False
        return distances

    def reach(self, origin: int) -> dict[int, int]:
        """The distance to each qubit that `origin` is connected with."""
        reached, queue = {origin: 0}, [origin]
        for qubit in queue:
            for neighbour in self.neighbours[qubit]:
                if neighbour not in reached:
                    reached[neighbour] = reached[qubit] + 1
                    queue.append(neighbour)
        return reached

    def islands(self) -> list[list[int]]:
        """The connected sets of live qubits, the largest first. A valid device has exactly one."""
        found: list[list[int]] = []
        seen: set[int] = set()
        for qubit in self.live_qubits:
            if qubit not in seen:
                found.append(sorted(self.reach(qubit)))
                seen.update(found[-1])
        return sorted(found, key=len, reverse=True)


def adjacency(qubits: int, edges: Iterable[Edge]) -> tuple[tuple[int, ...], ...]:
    found: list[set[int]] = [set() for _ in range(qubits)]
    for a, b in edges:
        found[a].add(b)
        found[b].add(a)
    return tuple(tuple(sorted(neighbours)) for neighbours in found)
