"""Tries out layouts for a circuit that does not fit the chip, by routing its opening from each."""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.core.table import GateTable
from qir.passes.mapping.kernels.annealing import attractions
from qir.passes.mapping.kernels.nodes import Nodes
from qir.passes.mapping.kernels.order import couplings, first_tails
from qir.passes.mapping.router import (
    LAYERED_WIRES,
    NARROWEST,
    NEARLY_PLACED,
    Router,
    Solution,
    effort_factor,
    share_on_edges,
)
from qir.passes.mapping.seeds import (
    annealed_layout,
    central_layout,
    chain_layout,
    greedy_layout,
    ring_layouts,
    spectral_order,
    with_pins,
)
from qir.passes.mapping.strategy import Tuning, state_cost, tuning_for
from qir.passes.routing.embedding import chain_order, partner_lists
from qir.passes.routing.regions import Places

OPENING_GATES, OPENING_GATES_PER_WIRE = 400, 10
"""The gates on several qubits that a layout is chosen for. Routing has forgotten the layout by then."""
MOST_TRIALS = 96
TRIAL_STATES = 200
"""What a trial costs besides its search."""
LAYER_STATES = 3
"""What a node costs by layers, in states on a small chip."""
MOVES_PER_STATE = 40
"""Moves of annealing that take as long as a state of the search on a small chip."""
MELTING, POLISHING = 3.0, 0.35
"""The heat of annealing that starts afresh, and of that which starts from a chain."""
MELTING_MOVES, POLISHING_MOVES = 1000, 250
MOST_SPECTRAL_WIRES = 500


def opening(table: GateTable, wires: int) -> GateTable:
    coupling, most = np.flatnonzero(table.qubits[:, 1] >= 0), max(OPENING_GATES, OPENING_GATES_PER_WIRE * wires)
    return table if len(coupling) <= most else table.take(slice(coupling[most]))


class _Trial(NamedTuple):
    score: float
    gates: float
    start: Places
    end: Places


@dataclass
class Trials:
    """`table` holds the gates of the whole circuit, on wires numbered from 0."""

    router: Router
    table: GateTable
    pins: Places
    device: Device
    seed: int

    def __post_init__(self) -> None:
        self.opening = opening(self.table, len(self.pins))
        self.forward = self.router.nodes(self.opening, len(self.pins), self.seed, self.device)
        self.tuning = replace(tuning_for(self.device, self.router.objective, self.router.freedom), width=NARROWEST)
        self.generator = random.Random(self.seed)
        self.tried: dict[bytes, _Trial] = {}
        self.spent = 0.0

    @cached_property
    def backward(self) -> Nodes:
        return self.router.nodes(self.opening.take(slice(None, None, -1)), len(self.pins), self.seed, self.device)

    def ranked(self, states: int) -> list[Places]:
        """The layouts that about this many states of the search pay for, the best first."""
        if len(self.pins) < LAYERED_WIRES:
            self._try_greedy(states)
        else:
            self._try_wide(states)
        return [trial.start for trial in sorted(self.tried.values(), key=lambda trial: trial.score)]

    def _try_greedy(self, states: int) -> None:
        """On few wires the router forgets fast, so a layout is best improved by routing forward and back."""
        pairs = np.concatenate([couplings(self.forward)[:, 1:], self._latecomers()])
        for trial in range(min(max(states // 4 // (NARROWEST * self.forward.count + TRIAL_STATES), 2), MOST_TRIALS)):
            if trial % 3 == 0:
                end = self._try(greedy_layout(pairs, self.pins, self.device, self.generator), self.tuning)
            end = self._try(self._back_from(end, self.tuning), self.tuning)

    def _try_wide(self, states: int) -> None:
        """The first layout shows which search suits the circuit. The last part of the states goes back and forth."""
        seeds = self._seeds()
        first = next(seeds)
        tuning, solution = self.router.suited(self.forward, first, self.device, self.tuning)
        self._try(first, tuning, solution)
        states = int(states * effort_factor(self.tried[first.tobytes()].gates))
        for places in islice(seeds, MOST_TRIALS):
            self._try(places, tuning)
            if self.spent > states * (0.5 if tuning.layers else 0.85):
                break
        end = min(self.tried.values(), key=lambda trial: trial.score).end
        for _ in range(MOST_TRIALS):
            if self.spent > states:
                break
            end = self._try(self._back_from(end, tuning), tuning)

    def _seeds(self) -> Iterator[Places]:
        """Annealed layouts, which suit most circuits, in turn with chains, which suit those that run along a line."""
        wires, generator, device = len(self.pins), self.generator, self.device
        partners = partner_lists(couplings(self.forward)[:, 1:], wires)
        order = np.array(chain_order(partners))
        if len(order) == wires and all(len(own) == 2 for own in partners):
            yield from (with_pins(places, self.pins) for places in ring_layouts(order, device, generator))
        yield self._melted(attractions(self.forward, 0.9, 0.1, False))
        along = attractions(self.forward, 0.6, 0.5, True)
        chains: set[bytes] = set()
        for turn in count():
            if len(order) == wires:
                line = order
            elif turn % 2 or wires > MOST_SPECTRAL_WIRES:
                line = np.argsort(-first_tails(self.forward), kind="stable")
            else:
                line = spectral_order(along, wires, generator)
            chain = with_pins(chain_layout(line, device, generator), self.pins)
            yield self._annealed(along, chain, POLISHING * generator.uniform(0.7, 2), POLISHING_MOVES)
            best = min(self.tried.values(), key=lambda trial: trial.score).start.tobytes()
            if turn < 2 or best in chains:
                chains.add(chain.tobytes())
                yield chain
            if turn < 2 or best not in chains:
                in_order = turn % 3 == 0
                decay, travel = generator.uniform(0.5, 0.7 if in_order else 1), generator.uniform(0, 0.3 + in_order)
                yield self._melted(attractions(self.forward, decay, travel, in_order))

    def _melted(self, rows: NDArray[np.float64]) -> Places:
        return self._annealed(rows, central_layout(self.pins, self.device, self.generator), MELTING, MELTING_MOVES)

    def _annealed(self, rows: NDArray[np.float64], start: Places, heat: float, moves: int) -> Places:
        self.spent += moves * len(start) / MOVES_PER_STATE / state_cost(len(start), self.device)
        seed = self.generator.getrandbits(32)
        return annealed_layout(rows, start, self.pins, self.device, heat, moves, seed, self.router.objective)

    def _try(self, start: Places, tuning: Tuning, solution: Solution | None = None) -> Places:
        """Scores a layout, and returns that at the end of the opening."""
        solution = solution or self.router.search(self.forward, start, self.device, tuning)
        if len(start) >= LAYERED_WIRES and share_on_edges(self.forward, start, self.device) >= NEARLY_PLACED:
            still = self.router.search(self.forward, start, self.device, self.tuning.still())
            solution = min(solution, still, key=lambda each: each.score)
        self.tried[start.tobytes()] = _Trial(solution.score, solution.gates, start, solution.places)
        self._charge(tuning)
        return solution.places

    def _back_from(self, end: Places, tuning: Tuning) -> Places:
        self._charge(tuning)
        return with_pins(self.router.search(self.backward, end, self.device, tuning).places, self.pins)

    def _charge(self, tuning: Tuning) -> None:
        cost = state_cost(len(self.pins), self.device)
        self.spent += (LAYER_STATES / cost if tuning.layers else NARROWEST) * self.forward.count + TRIAL_STATES / cost

    def _latecomers(self) -> Places:
        """The pairs, each once, of the wires that the opening does not reach. They too belong near their partners."""
        later = self.table.qubits[len(self.opening) :]
        pairs = np.stack([later[:, :2], later[:, 1:]], axis=1).reshape(-1, 2)
        met = self.opening.qubits[self.opening.qubits[:, 1] >= 0]
        pairs = pairs[(pairs[:, 1] >= 0) & ~np.isin(pairs, met).all(axis=1)]
        return pairs[np.sort(np.unique(pairs[:, 0] * len(self.pins) + pairs[:, 1], return_index=True)[1])]
