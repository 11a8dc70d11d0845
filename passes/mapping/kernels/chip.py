"""A device as the search sees it."""

import numpy as np

from qir.core.devices.device import UNREACHABLE, Device
from qir.core.devices.resources import Resources, padded, resources_of

LONGEST_CYCLES = 16
"""Durations are cut here, which keeps the search's clock within 32 bits. The scheduler uses the true ones."""


class Chip:
    """`price` is what a CZ on each edge counts for, and `far` the price of the SWAPs that bring two qubits together.

    On a device with control rules, `rivals` lists for each edge the others that cannot run a CZ at the same time.
    """

    def __init__(self, device: Device, price: np.ndarray, far: np.ndarray) -> None:
        resources = resources_of(device)
        self.qubits = device.qubits
        self.diameter = int(device.distances[device.distances < UNREACHABLE].max())
        self.rotation_cycles = min(int(np.median(resources.rotation_cycles)), LONGEST_CYCLES)
        self.neighbours = padded(device.neighbours)
        self.hops = device.distances
        self.edge = resources.edge
        self.rivals = padded(_rivals(resources) if device.timed else [])
        self.cz_cycles = np.minimum(resources.cz_cycles, LONGEST_CYCLES) + (not device.timed)
        self.price = price.astype(np.float32)
        self.far = far.astype(np.float32)


def _rivals(resources: Resources) -> list[list[int]]:
    rivals = [set(edges[edges >= 0].tolist()) for edges in resources.conflicts]
    for edge, parked in enumerate(resources.parked):
        for other in np.unique(resources.edge[parked[parked >= 0]]).tolist():
            if other >= 0:
                rivals[edge].add(other)
                rivals[other].add(edge)
    return [sorted(edges) for edges in rivals]
