"""Connected sets of a chip's qubits, on which a synthesiser builds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import UNREACHABLE, Device, adjacency, per_device
from qir.core.devices.resources import Ints, padded
from qir.core.kernels.distances import all_distances
from qir.passes.ladders.kernels.steiner import steiner_costs
from qir.passes.routing.paths import long_cycle, longest_path

CYCLE_LENGTHS = 4
"""How many lengths to try. The cycles of a heavy-hex lattice come in steps of four."""
CENTRES = 6
"""How many of the chip's most central qubits a compact patch is grown from."""


@dataclass(frozen=True, eq=False)
class Patch:
    """Its sites are numbered from 0. `places` has the chip's qubit for each."""

    places: Ints
    neighbours: Ints  # padded with -1
    distance: Ints  # within the patch
    spine: tuple[int, ...] = ()  # a path that every site is on or beside, if one is known
    is_fed: bool = False  # whether it is instead the spine and the port of a conveyor

    @staticmethod
    def of(device: Device, places: Sequence[int]) -> Patch:
        site = {place: index for index, place in enumerate(places)}
        edges = ((site[a], site[b]) for a in site for b in device.neighbours[a] if b in site)
        return Patch._of(places, adjacency(len(site), edges))

    @staticmethod
    def joined(adjacent: NDArray[np.bool_]) -> Patch:
        """A patch that is a chip of its own."""
        return Patch._of(range(len(adjacent)), [np.flatnonzero(row).tolist() for row in adjacent])

    @staticmethod
    def _of(places: Sequence[int], lists: Sequence[Sequence[int]]) -> Patch:
        offsets = np.cumsum([0, *map(len, lists)], dtype=np.int32)
        distance = all_distances(offsets, np.array([b for own in lists for b in own], np.int32), UNREACHABLE)
        return Patch(np.array(places, np.int32), padded(lists), distance)

    @property
    def is_connected(self) -> bool:
        return bool(self.distance.max() < UNREACHABLE)

    @cached_property
    def neighbour_lists(self) -> list[list[int]]:
        """Without the padding."""
        return [[other for other in row if other >= 0] for row in self.neighbours.tolist()]

    @cached_property
    def edges(self) -> Ints:
        return np.ascontiguousarray(np.argwhere(np.triu(self.distance == 1)), np.int32)

    @cached_property
    def steiner_costs(self) -> NDArray[Any]:
        return np.asarray(steiner_costs(self.distance))

    @cached_property
    def tour(self) -> Ints:
        """The sites in depth-first order from the rim, the most hemmed-in neighbour first. Any head is connected."""
        lists = self.neighbour_lists
        seen: dict[int, None] = {}
        stack = [int(self.distance.sum(axis=1).argmax())]
        while stack:
            if (site := stack.pop()) not in seen:
                seen[site] = None
                stack += sorted(lists[site], key=lambda other: -sum(beyond not in seen for beyond in lists[other]))
        return np.array(list(seen), np.int32)


@per_device
def _known(device: Device) -> dict[tuple[str, int], Patch]:
    return {}


def compact_patch(device: Device, size: int) -> Patch:
    """`size` qubits with short ways between them."""
    known = _known(device)
    if ("compact", size) not in known:
        live = np.array(device.live_qubits)
        centres = live[np.argsort(device.distances[np.ix_(live, live)].sum(axis=1), kind="stable")[:CENTRES]]
        patches = (Patch.of(device, _grown(device, [centre], size)) for centre in centres.tolist())
        known["compact", size] = min(patches, key=lambda patch: int(patch.distance.sum()))
    return known["compact", size]


def path_patch(device: Device, size: int, closed: bool) -> Patch:
    """`size` qubits in the order of a path, or if possible of a cycle. Those off it follow a neighbour."""
    known, key = _known(device), ("cycle" if closed else "path", size)
    if key not in known:
        cycles = (long_cycle(device, length) for length in range(size, size - CYCLE_LENGTHS * closed, -1))
        path = next(filter(None, cycles), None) or longest_path(device, size)
        for place in _grown(device, list(path), size)[len(path) :]:
            path.insert(int(device.distances[place, path].argmin()) + 1, place)
        known[key] = Patch.of(device, path)
    return known[key]


def patch_around(device: Device, places: list[int], size: int) -> Patch | None:
    """`size` qubits of which `places` are the first, if that turns out connected."""
    patch = Patch.of(device, _grown(device, places, size))
    return patch if patch.is_connected else None


def _grown(device: Device, places: list[int], size: int) -> list[int]:
    """Adds the neighbour that is nearest to all the others, with each edge to them counted in its favour."""
    total = device.distances[places].sum(axis=0, dtype=np.int64)
    links = (device.distances[places] == 1).sum(axis=0)
    is_free = np.ones(device.qubits, np.bool_)
    is_free[places] = False
    while len(places) < size:
        place = int(np.where(is_free & (links > 0), total / len(places) - links, np.inf).argmin())
        places.append(place)
        is_free[place] = False
        total += device.distances[place]
        links += device.distances[place] == 1
    return places
