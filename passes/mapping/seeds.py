"""First layouts, for the search to improve: exact embeddings, and compact greedy ones."""

from __future__ import annotations

import random

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.passes.routing.embedding import embed
from qir.passes.routing.regions import Places


def exact_layouts(pairs: NDArray[np.int32], pins: Places, device: Device, count: int, seed: int) -> list[Places]:
    """Different layouts that put all `pairs` of wires on edges; none if the search finds none."""
    found = embed(pairs, pins, device, count, seed)
    return [greedy_layout(pairs, places, device, random.Random(seed)) for places in found]


def greedy_layout(pairs: NDArray[np.int32], pins: Places, device: Device, generator: random.Random) -> Places:
    """Places each free wire in turn near the placed wires that it meets most and soonest."""
    places = pins.copy()
    if (places >= 0).all():
        return places
    attraction = np.full((len(pins), len(pins)), 1e-3, np.float32)
    for a, b in (pairs.T, pairs.T[::-1]):
        np.add.at(attraction, (a, b), 1 / (1 + np.arange(len(pairs)) / (2 * len(pins))))
    noise = np.random.default_rng(generator.getrandbits(32))
    taken = np.zeros(device.qubits)
    taken[[*device.dead_qubits, *places[places >= 0]]] = np.inf
    crowded = -1e-4 * np.array([len(qubits) for qubits in device.neighbours])
    pull = attraction[:, places >= 0].sum(axis=1) + 1e-6
    while len(free := np.flatnonzero(places < 0)):
        wire = free[np.argmax(pull[free] * noise.uniform(0.5, 1, len(free)))]
        placed = np.flatnonzero(places >= 0)
        distance = (attraction[wire, placed, None] * device.distances[places[placed]]).sum(axis=0)
        places[wire] = np.argmin((distance + 1e-3 + crowded) * noise.uniform(0.85, 1, device.qubits) + taken)
        taken[places[wire]] = np.inf
        pull += attraction[wire]
    return places


def with_pins(places: Places, pins: Places) -> Places:
    """Puts each pinned wire on its pin, and whatever was there where the wire was."""
    places = places.copy()
    for wire in np.flatnonzero(pins >= 0):
        places[places == pins[wire]] = places[wire]
        places[wire] = pins[wire]
    return places
