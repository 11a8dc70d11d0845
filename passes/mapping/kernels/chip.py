"""A device as the search sees it."""

import numpy as np
from cython.cimports.qir.passes.mapping.kernels.records import CYCLES_PER_GATE

from qir.core.devices.device import UNREACHABLE, Device
from qir.core.devices.prices import block_prices
from qir.core.devices.resources import resources_of
from qir.passes.routing.paths import neighbour_rows

GATE_CYCLES = CYCLES_PER_GATE
CNOT_COUNTS = np.array([0, 1, 2, 2, 2, 3, 3, 3], np.int32)
"""By `Block`."""
LONGEST_CYCLES = 16
LONGEST_READOUT_CYCLES = 256
"""Durations are cut here, which keeps that clock within 32 bits. The scheduler uses the true ones."""


def search_cycles(device: Device) -> tuple[int, np.ndarray, int]:
    """How long a pulse, the gate of each edge and a measurement take. An untimed device counts two-qubit gates."""
    resources = resources_of(device)
    if not device.timed or not len(resources.cz_cycles):
        return 0, np.full(len(resources.cz_cycles), CYCLES_PER_GATE, np.int32), 1
    pulse, readout = np.median(resources.rotation_cycles), np.median(resources.measure_cycles)
    scale = CYCLES_PER_GATE / max(pulse + np.median(resources.cz_cycles), 1)
    gates = np.clip(np.rint(scale * resources.cz_cycles), 1, LONGEST_CYCLES).astype(np.int32)
    return round(scale * pulse), gates, min(round(scale * readout), LONGEST_READOUT_CYCLES)


class Chip:
    """`price` is what a gate on each edge counts for, and `far` the price of the SWAPs that bring two qubits together.

    On a device with shared control, `rivals` lists for each edge the others that cannot run a CZ at the same time.
    """

    def __init__(self, device: Device, price: np.ndarray, far: np.ndarray) -> None:
        resources = resources_of(device)
        self.qubits = device.qubits
        self.diameter = int(device.distances.max(where=device.distances < UNREACHABLE, initial=0))
        self.rotation_cycles, self.cz_cycles, _ = search_cycles(device)
        self.neighbours = neighbour_rows(device)
        self.hops = device.distances
        self.edge = resources.edge
        self.rivals = resources.rivals if resources.rivals.shape[1] > 1 else resources.rivals[:0]
        gates = block_prices(device).gates
        self.only_cnots = (gates == CNOT_COUNTS).all()
        self.block_gates = gates
        self.block_cycles = gates * (np.asarray(self.cz_cycles)[:, None] + np.int32(self.rotation_cycles))
        self.block_price = (gates * price[:, None]).astype(np.float32)
        self.far = far.astype(np.float32)
