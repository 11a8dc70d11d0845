"""What the beam search may do, what it aims for, and how hard it tries."""

from __future__ import annotations

import random
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from qir.core.devices.calibration import calibration_of, cost
from qir.core.devices.device import UNREACHABLE, Device
from qir.core.devices.resources import resources_of
from qir.core.diagnostics import QirError
from qir.passes.mapping.kernels.chip import Chip

Freedom: TypeAlias = Literal["none", "absorb", "rewrite"]
Objective: TypeAlias = Literal["latency", "fidelity"]

FREEDOMS = ("none", "absorb", "rewrite", "still")
"""In the order of the kernel's `Freedom`. A `still` search moves no wire."""
DEAREST_EDGE = 30.0


@dataclass(frozen=True)
class Tuning:
    """The parameters of one search. The unit of a score is one CZ."""

    width: int = 8
    """The states in the beam."""
    choices: int = 3
    """The most nodes that a state may pick its next one from."""
    sight: int = 48
    """The lookahead: how many coming nodes' distances count."""
    freedom: int = FREEDOMS.index("rewrite")
    time_weight: float = 0.65
    """What a cycle counts for."""
    distance_weight: float = 3.0
    """What a SWAP that the very next node needs counts for."""
    decay: float = 0.68
    """How much less a node counts than the one before it on its wires."""
    softness: float = 6.0
    """The cycles of slack after which a wire counts e times less toward the end time."""

    def varied(self, generator: random.Random) -> Tuning:
        def near(value: float, spread: float) -> float:
            return value * generator.uniform(1 / spread, spread)

        return replace(
            self,
            time_weight=near(self.time_weight, 1.6),
            distance_weight=near(self.distance_weight, 1.4),
            decay=1 - near(1 - self.decay, 1.4),
            softness=near(self.softness, 1.6),
        )


def tuning_for(device: Device, objective: Objective, freedom: Freedom) -> Tuning:
    tuning = Tuning(freedom=FREEDOMS.index(freedom), choices=1 if freedom == "none" else Tuning.choices)
    if objective == "fidelity" or not device.timed:
        tuning = replace(tuning, time_weight=0.03, distance_weight=2.0)
    return tuning


def chip_for(device: Device, objective: Objective) -> Chip:
    """Every edge has the price 1, or for fidelity its error in proportion to the median edge's."""
    edges = resources_of(device).edge_qubits
    hops = np.minimum(device.distances, device.qubits).astype(np.float32)
    if objective == "latency":
        return Chip(device, np.ones(len(edges)), hops - 1)
    if not device.calibrated:
        raise QirError(f"the objective `fidelity` needs error rates, and {device.name} has no `calibration`")
    price = cost(calibration_of(device).two_qubit_error) + 1e-9
    price = np.minimum(price / np.median(price), DEAREST_EDGE)
    cheapest = np.where(device.distances == 0, 0, UNREACHABLE).astype(np.float32)
    cheapest[edges[:, 0], edges[:, 1]] = cheapest[edges[:, 1], edges[:, 0]] = price
    for via in range(device.qubits):
        np.minimum(cheapest, cheapest[:, via, None] + cheapest[via], out=cheapest)
    return Chip(device, price, np.minimum(cheapest, DEAREST_EDGE * hops) - 1)
