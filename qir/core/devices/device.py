"""A chip, as data."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property, lru_cache, wraps
from itertools import chain
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.control import Control
from qir.core.devices.gate_sets import GATE_NAMES, PULSES_AND_CZ, U_AND_CX
from qir.core.kernels.distances import all_distances

UNREACHABLE = 1 << 20
DEFAULT_FEEDBACK_CYCLES = 15

Edge: TypeAlias = tuple[int, int]
Channel: TypeAlias = Literal["generator", "feedline"]
_T = TypeVar("_T")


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
class Site:
    """How one qubit or edge differs from the rest. An edge's entry serves its reverse too, unless that has its own."""

    qubits: tuple[int, ...]
    gates: tuple[str, ...] | None = None  # in place of the device's
    cycles: Mapping[str, int] = field(default_factory=dict, hash=False)  # by name, over the device's


class Alignment(NamedTuple):
    """Cycles, of which each of these is a multiple."""

    pulse: int = 1  # the start of a gate
    acquire: int = 1  # the start of a measurement or a reset
    granularity: int = 1  # the length of a delay

    @property
    def gate_step(self) -> int:
        """Delays lead up to each start, so it has to suit them too."""
        return math.lcm(self.pulse, self.granularity)

    @property
    def readout_step(self) -> int:
        return math.lcm(self.acquire, self.gate_step)


@dataclass(frozen=True)
class Device:
    """A chip. `qir.core.devices.loading.load_device` builds a valid one.

    Besides qubits and edges it has three independent parts: native gates, durations and shared control.
    """

    name: str
    qubits: int
    edges: tuple[Edge, ...]  # the usable ones; control first if `directed`
    directed: bool = False
    xy: tuple[tuple[float, float], ...] = ()
    frequency_groups: tuple[tuple[int, ...], ...] = ()  # from the highest frequency to the lowest
    feedlines: tuple[tuple[int, ...], ...] = ()
    cycle_ns: float | None = None
    cycles: Mapping[str, int] = field(default_factory=dict, hash=False)  # by name; also `rotation` and `feedback`
    dead_qubits: tuple[int, ...] = ()  # no edge touches one
    source: str = ""
    dead_edges: tuple[Edge, ...] = ()  # those that run no gate, but still couple their qubits
    cz_rules: tuple[CzRule, ...] = ()
    preset_degrees: tuple[float, ...] = ()  # if given, a rotation by any other angle takes cycles["free_rotation"]
    qubit_calibration: tuple[QubitCalibration, ...] = ()
    edge_calibration: tuple[EdgeCalibration, ...] = ()
    control: Control = field(default_factory=Control)
    gates: tuple[str, ...] = ()  # see `native_gates`
    crosstalk: tuple[tuple[Edge, Edge], ...] = ()  # pairs of edges whose gates may not overlap
    sites: tuple[Site, ...] = ()
    angle_bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict, hash=False)  # of a gate's first angle
    alignment: Alignment = field(default_factory=Alignment)
    holds: Mapping[str, Channel] = field(default_factory=dict, hash=False)  # what `reset` or `measure` occupies
    cut_off_qubits: tuple[int, ...] = ()  # those of `dead_qubits` that lack only a working edge, and run all else
    parametric_gates: tuple[str, ...] = ()  # of `rzz` and `rxx`, those whose angle may be a parameter, bounds or not
    edge_numbers: tuple[tuple[int, int, int], ...] = ()  # a number, a source and a target: an edge's bit in eQASM masks

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(tuple(vars(self)[part.name] for part in fields(self) if part.hash is not False))

    def __getstate__(self) -> dict[str, Any]:
        return {name: vars(self)[name] for name in self.__dataclass_fields__}

    @cached_property
    def timed(self) -> bool:
        """Whether the device has durations, so that a program for it gets a schedule."""
        return bool(self.cycles) or any(site.cycles for site in self.sites)

    @cached_property
    def lists_gates(self) -> bool:
        """Whether the device names its native gates, and so runs those alone."""
        return bool(self.gates) or any(site.gates is not None for site in self.sites)

    @property
    def native_gates(self) -> tuple[str, ...]:
        """`gates`, or else X and Y pulses and CZ on a timed device, and U and CNOT on any other."""
        return self.gates or (PULSES_AND_CZ if self.timed else U_AND_CX)

    @cached_property
    def runs_xy_pulses(self) -> bool:
        """Whether the device is timed and has X and Y pulses and CZ alone, as Surface-17 does."""
        listed = (self.native_gates, *(site.gates or () for site in self.sites))
        names = {name for gates in listed for name in gates if name in GATE_NAMES} - {"id"}
        return self.timed and names == set(PULSES_AND_CZ)

    @property
    def shares_control(self) -> bool:
        """Whether operations on different qubits can be in each other's way."""
        return bool(self.frequency_groups or self.feedlines or self.cz_rules or self.crosstalk)

    def site(self, qubits: tuple[int, ...]) -> Site | None:
        return self._sites.get(qubits) or self._sites.get(qubits[::-1])

    def gates_on(self, *qubits: int) -> tuple[str, ...]:
        """The names that hold for a qubit or an edge. Those of the other width are among them, and mean nothing."""
        site = self.site(qubits)
        return self.native_gates if site is None or site.gates is None else site.gates

    def cycles_of(self, name: str, *qubits: int) -> int | None:
        """The duration that the device states for an instruction on these qubits."""
        site = self.site(qubits)
        return site.cycles[name] if site and name in site.cycles else self.cycles.get(name)

    @cached_property
    def _sites(self) -> dict[tuple[int, ...], Site]:
        return {site.qubits: site for site in self.sites}

    @property
    def calibrated(self) -> bool:
        """Whether any error rate or coherence time is known."""
        figures = ((q.rotation_error, q.measure_error, q.reset_error, q.t1_us, q.t2_us) for q in self.qubit_calibration)
        return any(x is not None for x in chain(*figures, (edge.error for edge in self.edge_calibration)))

    @cached_property
    def live_qubits(self) -> tuple[int, ...]:
        return tuple(sorted(set(range(self.qubits)).difference(self.dead_qubits)))

    @cached_property
    def edge_array(self) -> NDArray[np.int32]:
        """`edges`, one to a row."""
        return np.fromiter(chain.from_iterable(self.edges), np.int32, 2 * len(self.edges)).reshape(-1, 2)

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


def per_device(derive: Callable[[Device], _T]) -> Callable[[Device], _T]:
    """Caches a function of a device on the device itself, so that it lasts as long and needs no comparison."""
    key, among_equals = f"{derive.__module__}.{derive.__qualname__}", lru_cache(maxsize=8)(derive)

    @wraps(derive)
    def cached(device: Device) -> _T:
        if key not in vars(device):
            vars(device)[key] = among_equals(device)
        found: _T = vars(device)[key]
        return found

    return cached


def adjacency(qubits: int, edges: Iterable[Edge]) -> tuple[tuple[int, ...], ...]:
    found: list[set[int]] = [set() for _ in range(qubits)]
    for a, b in edges:
        found[a].add(b)
        found[b].add(a)
    return tuple(tuple(sorted(neighbours)) for neighbours in found)
