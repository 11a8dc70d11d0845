"""Places wires so that every pair that meets lies on an edge."""

from __future__ import annotations

import numpy as np

from qir.core.devices.device import Device, per_device
from qir.core.devices.resources import Ints, padded, resources_of
from qir.passes.routing.kernels.embedding import embeddings
from qir.passes.routing.paths import is_bipartite, long_cycle, long_path, neighbour_rows

EMBEDDING_STEPS = 3_000_000
LONG_CHAIN = 24
"""From this many wires on, chains and rings are laid along a path of the chip, which backtracking is slow to find."""


@per_device
def is_complete(device: Device) -> bool:
    """Whether any two live qubits share an edge, and all are alike, so that one layout is as good as another."""
    count, alike = len(device.live_qubits), not (device.sites or device.calibrated or device.directed)
    if not alike or device.shares_control or 2 * len(device.edges) < count * (count - 1):
        return False
    return bool(np.count_nonzero(resources_of(device).edge >= 0) == count * (count - 1))


def on_edges(pairs: Ints, places: Ints, device: Device) -> bool:
    return bool((resources_of(device).edge[places[pairs[:, 0]], places[pairs[:, 1]]] >= 0).all())


def partner_lists(pairs: Ints, wires: int) -> list[list[int]]:
    partners: list[list[int]] = [[] for _ in range(wires)]
    codes = np.unique(pairs.min(axis=1).astype(np.int64) * wires + pairs.max(axis=1))
    for a, b in zip(*map(np.ndarray.tolist, np.divmod(codes, wires))):
        partners[a].append(b)
        partners[b].append(a)
    return partners


def embed(pairs: Ints, pins: Ints, device: Device, count: int, seed: int, steps: int = EMBEDDING_STEPS) -> list[Ints]:
    """Up to `count` different arrays of places. A wire without a partner keeps its pin, or -1."""
    if is_complete(device):
        free = np.setdiff1d(device.live_qubits, pins)
        places = pins.copy()
        places[pins < 0] = free[: np.count_nonzero(pins < 0)]
        return [places]
    partners = partner_lists(pairs, len(pins))
    if len(pins) >= LONG_CHAIN and (pins < 0).all() and (order := chain_order(partners)):
        is_ring = all(len(partners[wire]) == 2 for wire in order)
        if path := (long_cycle if is_ring else long_path)(device, len(order), seed):
            places = pins.copy()
            places[order] = path
            return [places]
        if sum(len(own) == 1 for own in partners) <= 2:
            return []
    if not _might_fit(partners, device):
        return []
    found = embeddings(padded(partners), neighbour_rows(device), pins, count, steps, seed)
    return list({places.tobytes(): places for places in found}.values())


def chain_order(partners: list[list[int]]) -> list[int]:
    """The wires that have partners, in order, if they form chains or a single ring. Otherwise nothing."""
    if any(len(own) > 2 for own in partners):
        return []
    coupled = [wire for wire, own in enumerate(partners) if own]
    order: dict[int, None] = {}
    for end in [wire for wire in coupled if len(partners[wire]) == 1] or coupled[:1]:
        wire = None if end in order else end
        while wire is not None:
            order[wire] = None
            wire = next((other for other in partners[wire] if other not in order), None)
    return list(order) if len(order) == len(coupled) else []


def _might_fit(partners: list[list[int]], device: Device) -> bool:
    """Compares degrees, and looks for a cycle that is odd or shorter than any of the chip's."""
    wanted, offered = (sorted(map(len, lists), reverse=True) for lists in (partners, device.neighbours))
    if any(degree > room for degree, room in zip(wanted, offered)):
        return False
    level: dict[int, int] = {}
    parent: dict[int, int] = {}
    for root in range(len(partners)):
        queue = [] if root in level else [root]
        level.setdefault(root, 0)
        for wire in queue:
            for other in partners[wire]:
                if other not in level:
                    level[other], parent[other] = level[wire] + 1, wire
                    queue.append(other)
                elif level[other] == level[wire] and is_bipartite(device):
                    return False
    has_cycle = sum(wanted) > 2 * len(parent)
    return not has_cycle or _girth(partners) >= _device_girth(device)


@per_device
def _device_girth(device: Device) -> int:
    return _girth([list(qubits) for qubits in device.neighbours])


def _girth(partners: list[list[int]], longest: int = 13) -> int:
    """The length of the shortest cycle, or `longest` if none is shorter."""
    for root in range(len(partners)):
        level, queue = {root: 0}, [(root, -1)]
        for vertex, previous in queue:
            if 2 * level[vertex] + 1 >= longest or longest == 3:
                break
            for other in partners[vertex]:
                if other not in level:
                    level[other] = level[vertex] + 1
                    queue.append((other, vertex))
                elif other != previous:
                    longest = min(longest, level[vertex] + level[other] + 1)
    return longest
