"""What the search may do, what it aims for, and how hard it tries."""

from __future__ import annotations

import random
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from qir.core.devices.calibration import calibration_of, cost
from qir.core.devices.device import UNREACHABLE, Device, per_device
from qir.core.devices.resources import resources_of
from qir.core.diagnostics import QirError
from qir.passes.mapping.kernels.chip import Chip

Freedom: TypeAlias = Literal["none", "absorb", "rewrite"]
Objective: TypeAlias = Literal["latency", "fidelity"]

FREEDOMS = ("none", "absorb", "rewrite", "still")
"""In the order of the kernel's `Freedom`. A `still` search moves a wire only where a BRIDGE will not do."""
DEAREST_EDGE = 30.0
DEPTH_EXPONENT = 0.2
"""Where latency is not the one aim, a result costs its two-qubit gates times its depth to this power."""


@dataclass(frozen=True)
class LayerTuning:
    """The parameters of routing by layers. The unit of a score is one two-qubit gate."""

    haste: float = 0.025
    """What a move loses for each cycle that it ends later."""
    coming_weight: float = 0.35
    """What a node that is not ready weighs beside a ready one, before its `decay` for each level."""
    decay: float = 0.6
    rank_decay: float = 0.3
    """How much less a ready node weighs for each nearer one on its wires."""
    convexity: float = 0.2
    """The power of its distance by which a `can` block weighs more."""
    ending_weight: float = 3.5
    """A factor on what an absorbed SWAP gains."""
    margin: float = 0.25
    """How much worse than the best a SWAP may score and still go in the same round."""
    bar: float = 6.0
    """The score from which a SWAP goes in any case."""
    patience: int = 32
    """How many nodes in a row may be out of view before a survey ends."""
    noise: float = 1.5
    """In the scores of a rollout. Rollouts are compared by their gates and the next two."""
    distance_weight: float = 0.5
    depth_weight: float = 0.15
    """As in `Tuning`."""
    softness: float = 15.0
    load_cycles: float = 3.0
    """What each gate of a wire's ready nodes adds to its end."""


LAYER_TUNINGS = (
    LayerTuning(haste=0.01, coming_weight=0.12, decay=0.4, rank_decay=0.15, ending_weight=8, margin=0.1, bar=9),
    LayerTuning(),
    LayerTuning(haste=0.01, coming_weight=0.3, decay=0.88, ending_weight=1, patience=200),
    LayerTuning(
        haste=0.14, coming_weight=0.2, decay=0.5, rank_decay=0.55, ending_weight=6, margin=0.25, bar=9, noise=1
    ),
)
"""For the nearest gates first, for whole layers, for a graph that comes round again, and for the least depth."""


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
    depth_weight: float = 0.0
    """If not 0, it sets `time_weight`, to this many times the gates that the run has for each gate of its depth."""
    layers: LayerTuning | None = None
    """If given, the search goes by layers, and spends on rollouts about what a beam of this width would."""

    def still(self) -> Tuning:
        return replace(self, freedom=FREEDOMS.index("still"), layers=None)

    def far_sighted(self) -> Tuning:
        """For a circuit that meets the same partners again, and so gains by keeping its layout."""
        return replace(self, sight=4 * self.sight, decay=0.88, distance_weight=self.distance_weight / 2)

    def varied(self, generator: random.Random) -> Tuning:
        def near(value: float, spread: float) -> float:
            return value * generator.uniform(1 / spread, spread)

        return replace(
            self,
            time_weight=(time_weight := near(self.time_weight, 1.6)),
            depth_weight=self.depth_weight * time_weight / self.time_weight,
            distance_weight=near(self.distance_weight, 1.4),
            decay=1 - near(1 - self.decay, 1.4),
            softness=near(self.softness, 1.6),
        )


def tuning_for(device: Device, objective: Objective, freedom: Freedom) -> Tuning:
    tuning = Tuning(freedom=FREEDOMS.index(freedom), choices=1 if freedom == "none" else Tuning.choices)
    if objective == "fidelity":
        return replace(tuning, time_weight=0.03, distance_weight=2.0)
    return tuning if device.runs_xy_pulses else replace(tuning, depth_weight=0.1, distance_weight=2.0, softness=12)


def state_cost(wires: int, device: Device) -> float:
    """What a state of the beam costs, in states on a small chip. It is copied and surveyed whole."""
    return max((wires + device.qubits / 4) / 24, 1)


def chip_for(device: Device, objective: Objective) -> Chip:
    """Every edge has the price 1, or for fidelity its error in proportion to the median edge's."""
    return _plain_chip(device) if objective == "latency" else _calibrated_chip(device)


@per_device
def _plain_chip(device: Device) -> Chip:
    return Chip(device, np.ones(len(resources_of(device).edge_qubits)), np.minimum(device.distances, device.qubits) - 1)


@per_device
def _calibrated_chip(device: Device) -> Chip:
    edges = resources_of(device).edge_qubits
    hops = np.minimum(device.distances, device.qubits).astype(np.float32)
    if not device.calibrated:
        raise QirError(f"the objective `fidelity` needs error rates, and {device.name} has no `calibration`")
    price = cost(calibration_of(device).two_qubit_error) + 1e-9
    price = np.minimum(price / np.median(price), DEAREST_EDGE)
    cheapest = np.where(device.distances == 0, 0, UNREACHABLE).astype(np.float32)
    cheapest[edges[:, 0], edges[:, 1]] = cheapest[edges[:, 1], edges[:, 0]] = price
    for via in range(device.qubits):
        np.minimum(cheapest, cheapest[:, via, None] + cheapest[via], out=cheapest)
    return Chip(device, price, np.minimum(cheapest, DEAREST_EDGE * hops) - 1)
