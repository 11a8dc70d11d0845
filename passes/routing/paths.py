"""Long paths and cycles in a chip."""

from __future__ import annotations

import random

from qir.core.devices.device import Device, per_device
from qir.core.devices.resources import Ints, padded
from qir.passes.routing.kernels.paths import walk

WORK_PER_VERTEX = 30_000
"""What the search may spend for each vertex of the path, in units of a few nanoseconds."""


@per_device
def neighbour_rows(device: Device) -> Ints:
    return padded(device.neighbours)


@per_device
def is_bipartite(device: Device) -> bool:
    distance = device.reach(device.edges[0][0]) if device.edges else {}
    return all(distance.get(a) != distance.get(b, -1) for a, b in device.edges)


def long_path(device: Device, length: int, seed: int = 0) -> list[int] | None:
    """`length` different qubits, each a neighbour of the next; or None if the search finds no such path."""
    path = longest_path(device, length, seed)
    return path if len(path) == length else None


def longest_path(device: Device, length: int, seed: int = 0) -> list[int]:
    """As `long_path`, but settles for the longest that it finds."""
    return _walk(device, length, False, seed)


def long_cycle(device: Device, length: int, seed: int = 0) -> list[int] | None:
    """A path of `length` qubits whose last is a neighbour of its first; or None if the search finds none."""
    if length < 3 or (length % 2 and is_bipartite(device)):
        return None
    path = _walk(device, length, True, seed)
    return path if len(path) == length and path[0] in device.neighbours[path[-1]] else None


@per_device
def _found(device: Device) -> dict[tuple[int, bool, int], list[int]]:
    return {}


def _walk(device: Device, length: int, closed: bool, seed: int) -> list[int]:
    length, found = min(length, len(device.live_qubits)), _found(device)
    if length < 1:
        return []
    if (key := (length, closed, seed)) not in found:
        corner = min(device.live_qubits, key=lambda qubit: len(device.neighbours[qubit]))
        start = random.Random(seed).choice(device.live_qubits) if seed else corner
        path = walk(neighbour_rows(device), start, length, closed, WORK_PER_VERTEX * length, seed).tolist()
        if seed:  # Seeds are without number, so only the first answer is worth keeping.
            return list(path)
        found[key] = path
    return list(found[key])
