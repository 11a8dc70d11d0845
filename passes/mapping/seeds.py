"""First layouts, for the search to improve: exact embeddings, compact greedy ones, annealed ones, and chains."""

from __future__ import annotations

import random
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.passes.mapping.kernels.annealing import anneal
from qir.passes.mapping.strategy import Objective, chip_for
from qir.passes.routing.embedding import embed
from qir.passes.routing.paths import long_cycle, longest_path
from qir.passes.routing.regions import Places

FEW_WIRES = 32
"""Up to this many, a greedy layout is cheap, and as good as any."""
COLDEST = 0.12
"""The last temperature of annealing, in units of what holds a typical wire in its place."""
CYCLE_SLACK = 4
"""A ring goes on a cycle of the chip that is up to this much shorter or longer."""


def exact_layouts(pairs: NDArray[np.int32], pins: Places, device: Device, count: int, seed: int) -> list[Places]:
    """Different layouts that put all `pairs` of wires on edges; none if the search finds none."""
    found = embed(pairs, pins, device, count, seed)
    if len(pins) > FEW_WIRES:
        return [completed(places, device) for places in found]
    return [greedy_layout(pairs, places, device, random.Random(seed)) for places in found]


def completed(places: Places, device: Device) -> Places:
    """Gives the wires that have no place the free qubits nearest to those that have one."""
    if (places >= 0).all():
        return places
    reached = dict.fromkeys(places[places >= 0].tolist())
    queue, taken = list(reached), len(reached)
    if not any(device.neighbours[qubit] for qubit in queue):
        queue.append(next(qubit for qubit in device.live_qubits if qubit not in reached))
        reached[queue[-1]] = None
    for qubit in queue:
        queue += [other for other in device.neighbours[qubit] if other not in reached]
        reached |= dict.fromkeys(device.neighbours[qubit])
    places = places.copy()
    places[places < 0] = queue[taken : len(places)]
    return places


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
    cornered = -1e-4 * np.array([len(qubits) for qubits in device.neighbours])
    pull = attraction[:, places >= 0].sum(axis=1) + 1e-6
    while len(free := np.flatnonzero(places < 0)):
        wire = free[np.argmax(pull[free] * noise.uniform(0.5, 1, len(free)))]
        placed = np.flatnonzero(places >= 0)
        distance = (attraction[wire, placed, None] * device.distances[places[placed]]).sum(axis=0)
        places[wire] = np.argmin((distance + 1e-3 + cornered) * noise.uniform(0.85, 1, device.qubits) + taken)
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


def annealed_layout(
    attractions: NDArray[np.float64],
    start: Places,
    pins: Places,
    device: Device,
    heat: float,
    moves: int,
    seed: int,
    objective: Objective = "latency",
) -> Places:
    """Lessens the sum of weight × distance over the rows (wire, wire, weight) of `attractions`, in `moves` a wire.

    A `heat` of 3 forgets the layout `start`, and one of 0.3 keeps its shape.
    """
    wires, (a, b) = len(pins), attractions[:, :2].T.astype(np.int64)
    codes, pair = np.unique(np.concatenate([a * wires + b, b * wires + a]), return_inverse=True)
    weights = np.bincount(pair, np.tile(attractions[:, 2], 2))
    offsets = np.searchsorted(codes, np.arange(wires + 1) * wires).astype(np.int32)
    unit = float(np.sqrt(np.bincount(codes // wires, weights**2, wires)).mean())
    if not unit:
        return start
    graph = offsets, (codes % wires).astype(np.int32), weights
    places: Places = anneal(
        chip_for(device, objective), *graph, start, pins, moves * wires, heat * unit, COLDEST * unit, seed
    )
    return places


def central_layout(pins: Places, device: Device, generator: random.Random) -> Places:
    """The free wires, in any order, around a qubit near the middle of the chip."""
    live = np.array(device.live_qubits)
    middle = live[np.argsort(device.distances[live][:, live].sum(axis=1), kind="stable")[: len(live) // 4 + 1]]
    free = np.setdiff1d(live, pins)
    places = pins.copy()
    places[pins < 0] = free[np.argsort(device.distances[generator.choice(middle), free], kind="stable")][
        : (pins < 0).sum()
    ]
    return places


def spectral_order(attractions: NDArray[np.float64], wires: int, generator: random.Random) -> NDArray[np.intp]:
    """The wires along the longest axis of their graph, by its Fiedler vector. Noise connects it and breaks symmetry."""
    weights = np.random.default_rng(generator.getrandbits(32)).uniform(0, 1e-2 / wires**3, (wires, wires))
    np.add.at(weights, tuple(attractions[:, :2].T.astype(np.intp)), attractions[:, 2])
    weights += weights.T
    vector = np.linalg.eigh(np.diag(weights.sum(axis=1)) - weights)[1][:, 1].round(7)
    return np.argsort(vector * np.copysign(1, vector[0]), kind="stable")


def chain_layout(order: NDArray[np.intp], device: Device, generator: random.Random, share: float = 1) -> Places:
    """Lays the wires in this order along a path of the chip: a `share` of them on it, and the rest beside it."""
    path = longest_path(device, max(int(share * len(order)), 1), generator.getrandbits(16))
    return _in_order(order, _threaded(path, len(order), device, generator))


def ring_layouts(order: NDArray[np.intp], device: Device, generator: random.Random) -> Iterator[Places]:
    """On the nearest shorter cycle with the other wires beside it, and on the nearest longer one with even gaps."""
    for sign in (-1, 1):
        lengths = (len(order) + sign * slack for slack in range(1, CYCLE_SLACK))
        cycles = (long_cycle(device, length) for length in lengths if length <= len(device.live_qubits))
        if cycle := next(filter(None, cycles), None):
            qubits = _threaded(cycle, len(order), device, generator)
            yield _in_order(order, [qubits[n * len(qubits) // len(order)] for n in range(len(order))])


def _threaded(path: list[int], count: int, device: Device, generator: random.Random) -> list[int]:
    """The path, with qubits near it put in after their nearest until there are `count`."""
    anchor = {qubit: index for index, qubit in enumerate(path)}
    layer = path
    while layer and len(anchor) < count:
        edges = [(qubit, other) for qubit in layer for other in device.neighbours[qubit]]
        generator.shuffle(edges)
        layer = []
        for qubit, other in edges:
            if other not in anchor and len(anchor) < count:
                anchor[other] = anchor[qubit]
                layer.append(other)
    return sorted(anchor, key=anchor.__getitem__)


def _in_order(order: NDArray[np.intp], qubits: list[int]) -> Places:
    places = np.empty(len(order), np.int32)
    places[order] = qubits
    return places
