"""Searches the orders of a round's gates by annealing."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from random import Random

from qir.core.devices.device import Device
from qir.core.devices.resources import resources_of
from qir.core.program import Layout
from qir.passes.qec.rounds import Coupling, Order, Rules

Cost = Callable[[Order], float]
_TRIES = 30
"""The moves that are drawn for one step, before it is given up."""
_SPREAD = 0.3
"""The weight of the gates' mean end, which leads across orders of equal length."""


def estimate(couplings: Sequence[Coupling], layout: Layout, device: Device) -> Cost:
    """The cycles that the two-qubit gates take, with a pulse wherever a data qubit changes its basis."""
    resources = resources_of(device)
    sites = [(layout[ancilla] or 0, layout[data] or 0) for ancilla, data, _ in couplings]
    edges = [int(resources.edge[pair]) for pair in sites]
    cycles = [int(resources.cz_cycles[edge]) for edge in edges]
    turns = [int(resources.rotation_cycles[data]) for _, data in sites]
    rivals = [[*{*resources.rivals[edge].tolist()} & {*edges}] for edge in edges]

    def cost(order: Order) -> float:
        qubit_free, edge_free = [0] * device.qubits, [0] * len(resources.rivals)
        basis: dict[int, str] = {}
        for number in order:
            (ancilla, data), pauli = sites[number], couplings[number].pauli
            turn = turns[number] * (basis.get(data, pauli) != pauli)
            start = max(qubit_free[ancilla], qubit_free[data] + turn, *map(edge_free.__getitem__, rivals[number]))
            qubit_free[ancilla] = qubit_free[data] = edge_free[edges[number]] = start + cycles[number]
            basis[data] = pauli
        return max(edge_free) + _SPREAD * sum(edge_free) / len(order)

    return cost


def anneal(start: Order, rules: Rules, cost: Cost, steps: int, heat: float, generator: Random) -> tuple[float, Order]:
    """The cheapest order that was met. `heat` is the first temperature, in units of `cost`, and falls to 0."""
    best = current = cost(start), start
    for step in range(steps):
        moves = (_moved(current[1], rules, generator) for _ in range(_TRIES))
        if (order := next(filter(rules.allow, moves), None)) is None:
            continue
        price = cost(order)
        if price <= current[0] - heat * (1 - step / steps) * math.log(1 - generator.random()):
            current = price, order
            best = min(best, current, key=lambda entry: entry[0])
    return best


def _moved(order: Order, rules: Rules, generator: Random) -> Order:
    """One gate elsewhere, two crossings of a pair of checks undone, or a check's gates in other slots."""
    moved, kind = list(order), generator.random()
    if kind < 0.5 or not rules.crossings:
        moved.insert(generator.randrange(len(order)), moved.pop(generator.randrange(len(order))))
    elif kind < 0.75:
        for pair in generator.choice(rules.crossings):
            early, late = sorted(map(moved.index, pair))
            moved.insert(early, moved.pop(late)) if generator.random() < 0.5 else moved.insert(late, moved.pop(early))
    else:
        check = generator.choice(list(rules.checks.values()))
        for slot, number in zip([*map(moved.index, check)], generator.sample(check, len(check))):
            moved[slot] = number
    return moved
