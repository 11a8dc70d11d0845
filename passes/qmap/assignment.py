"""The quadratic assignment problem behind `place-ilp`: give qubits places so that their gates span few edges."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

Places = NDArray[np.int64]
_RESTARTS = 24


@dataclass(frozen=True)
class Assignment:
    """Qubits and places are numbered from 0. A gate costs the distance between its qubits, less one."""

    qubits: int
    gates: Mapping[tuple[int, int], int]  # how many join each pair of qubits, the lower qubit first
    distances: NDArray[np.int32]
    pins: Mapping[int, int]

    def cost(self, places: Places) -> NDArray[np.int64]:
        """The cost of one solution, or of each in a stack."""
        a, b = np.array(list(self.gates)).T
        return np.asarray((self.distances[places[..., a], places[..., b]] - 1) @ np.array(list(self.gates.values())))


def solve(problem: Assignment, node_limit: int, seed: int) -> Places:
    """The best places that HiGHS finds within `node_limit` branch-and-bound nodes, starting from a local optimum."""
    random = np.random.default_rng(seed)
    start = min((_descend(problem, random) for _ in range(_RESTARTS)), key=lambda places: int(problem.cost(places)))
    if problem.cost(start) == 0 or node_limit == 0 or len(problem.pins) == problem.qubits:
        return start
    return min(start, _branch_and_bound(problem, start, node_limit), key=lambda places: int(problem.cost(places)))


def _descend(problem: Assignment, random: np.random.Generator) -> Places:
    """From random places, makes the best exchange of two places' contents until none helps."""
    loose = [qubit for qubit in range(problem.qubits) if qubit not in problem.pins]
    open_places = np.setdiff1d(np.arange(len(problem.distances)), list(problem.pins.values()))
    places = np.array([problem.pins.get(qubit, 0) for qubit in range(problem.qubits)], np.int64)
    places[loose] = random.permutation(open_places)[: len(loose)]
    while loose:
        here, there = (grid.reshape(-1, 1) for grid in np.meshgrid(places[loose], open_places))
        exchanged = np.where(places == here, there, np.where(places == there, here, places))
        costs = problem.cost(exchanged)
        if costs.min() >= problem.cost(places):
            break
        places = exchanged[costs.argmin()]
    return places


def _branch_and_bound(problem: Assignment, start: Places, node_limit: int) -> Places:
    """`at[q, p]` says that qubit q is at place p, and `beyond[pair, d]` that a pair is more than d + 1 edges apart."""
    import highspy

    pairs, count = list(problem.gates), len(problem.distances)
    # A pair that is further apart than this costs more than all of `start`.
    levels = min(int(problem.distances.max()), int(problem.cost(start)) + 1)
    at = np.arange(problem.qubits * count).reshape(-1, count)
    beyond = at.size + np.arange(len(pairs) * levels).reshape(-1, levels)
    columns = np.arange(at.size + beyond.size, dtype=np.int32)

    lower, upper, costs, values = np.zeros((4, len(columns)))
    upper[at], upper[beyond[:, :-1]] = 1, 1
    lower[[at[pin] for pin in problem.pins.items()]] = 1
    costs[beyond] = np.array(list(problem.gates.values()))[:, None]
    values[at[np.arange(problem.qubits), start]] = 1
    values[beyond] = [problem.distances[start[a], start[b]] > 1 + np.arange(levels) for a, b in pairs]

    solver = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    for option, value in _options(node_limit).items():
        solver.setOptionValue(option, value)
    solver.addVars(len(columns), lower, upper)
    solver.changeColsCost(len(columns), columns, costs)
    solver.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
    for least, most, plus, minus in _constraints(problem, at, beyond):
        signs = np.repeat([1.0, -1.0], [len(plus), len(minus)])
        solver.addRow(least, most, len(signs), np.array([*plus, *minus], np.int32), signs)
    solver.setSolution(len(columns), columns, values)
    solver.run()
    solution = solver.getSolution()
    return np.array(solution.col_value)[at].argmax(axis=1) if solution.value_valid else start


def _options(node_limit: int) -> dict[str, bool | int | float | str]:
    """Limits that count work, so that the answer is the same on any machine. The start stands in for heuristics."""
    return {
        "output_flag": False,
        "mip_max_nodes": node_limit,
        "mip_heuristic_effort": 0.0,
        "mip_heuristic_run_rins": False,
        "mip_heuristic_run_rens": False,
        "mip_heuristic_run_root_reduced_cost": False,
        "mip_pscost_minreliable": 0,
        "mip_allow_restart": False,
    }


def _constraints(
    problem: Assignment, at: NDArray[np.int64], beyond: NDArray[np.int64]
) -> Iterator[tuple[float, float, Sequence[int], Sequence[int]]]:
    """Rows as (least, most, columns added, columns subtracted)."""
    yield from ((1, 1, places, ()) for places in at.tolist())
    yield from ((0, 1, qubits, ()) for qubits in at.T.tolist())
    for (a, b), levels in zip(problem.gates, beyond):
        for level, too_far in enumerate(levels):
            near = (problem.distances > 0) & (problem.distances <= level + 1)
            for place in range(len(near)):
                yield 0, np.inf, [too_far, *at[b, near[place]]], [at[a, place]]

    # Two cuts that the relaxation misses, since it can spread every qubit evenly over the chip.
    apart = dict(zip(problem.gates, beyond[:, 0].tolist()))
    adjacent = (problem.distances == 1).astype(np.int64)
    for qubit in range(problem.qubits):
        partners = [column for pair, column in apart.items() if qubit in pair]
        yield len(partners) - int(adjacent.sum(axis=1).max()), np.inf, partners, ()
    if not (adjacent @ adjacent * adjacent).any():
        for triangle in combinations(range(problem.qubits), 3):
            if all(pair in apart for pair in combinations(triangle, 2)):
                yield 1, np.inf, [apart[pair] for pair in combinations(triangle, 2)], ()
