"""Sizes the logic block: maps every operation at every size, and weighs the latencies."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

from qir.core.diagnostics import QirError
from qir.core.ion.fabric import MAX_SIZE, PITCH, smallest_size
from qir.driver.inputs import located
from qir.ion.costs import Cost
from qir.ion.mapping import Circuit, map_program, read_program, source_of
from qir.ion.options import Options
from qir.ion.workload import Workload

_GROWTHS = 0, 2, 4, 6, 10, 14


class Candidate(NamedTuple):
    """One size. It has a cost only if every operation fits."""

    size: int
    latencies_us: dict[str, int]
    misfits: dict[str, str]  # why each of the other operations does not fit
    path: Cost | None
    cost_us: float | None


@dataclass(frozen=True)
class Design:
    operations: list[str]
    candidates: list[Candidate]
    mapper: str

    @property
    def best(self) -> Candidate:
        """The cheapest, and of equals the smallest."""
        return min((each for each in self.candidates if each.path), key=lambda each: (each.cost_us, each.size))

    @property
    def report(self) -> dict[str, Any]:
        sizes = [
            {"size": size, "cost_us": cost_us, "latencies_us": latencies_us, "misfits": misfits}
            | ({"weights": dict(path.weights), "hops": path.hops} if path else {})
            for size, latencies_us, misfits, path, cost_us in self.candidates
        ]
        return {"best_size": self.best.size, "cost_us": self.best.cost_us, "mapper": self.mapper, "sizes": sizes}

    def table(self) -> str:
        """The latencies and the cost at each size, why operations do not fit, and the verdict."""
        rows = [["size", *self.operations, "cost (µs)"]]
        for size, latencies_us, _, _, cost_us in self.candidates:
            figures = (*map(latencies_us.get, self.operations), cost_us)
            rows.append([str(size), *("-" if figure is None else f"{figure:,.0f}" for figure in figures)])
        widths = [max(map(len, column)) for column in zip(*rows)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
        lines += [f"{name} does not fit: {why}" for each in self.candidates for name, why in each.misfits.items()]
        return "\n".join([*lines, f"best size: {self.best.size}, at {self.best.cost_us:,.0f} µs = {self.best.path}\n"])

    def plot(self) -> str:
        """An SVG picture of the latencies and the cost, by size."""
        from qir.ion.plot import Panel, plot

        fitting = [each for each in self.candidates if each.latencies_us]
        latencies = {
            name: {each.size: float(each.latencies_us[name]) for each in fitting if name in each.latencies_us}
            for name in self.operations
        }
        costs = {"cost": {each.size: each.cost_us for each in fitting if each.cost_us is not None}}
        panels = Panel("Latency of each operation", latencies), Panel("Weighted cost", costs)
        return plot(panels, [each.size for each in self.candidates], self.best.size)


def design(
    operations: Mapping[str, Circuit],
    cost: Cost | Workload | None = None,
    sizes: Sequence[int] = (),
    options: Options | None = None,
    progress: Callable[[int, int, str], None] | None = None,
) -> Design:
    """Finds the size n that minimises hops × the time to cross n cells + Σ weight × latency.

    Without a `cost` each operation counts once. Without `sizes`, six are tried from the smallest that may fit.
    """
    if not operations:
        raise QirError("a design needs at least one operation")
    options, cost = options or Options(), cost or Cost(dict.fromkeys(operations, 1))
    cost.check(list(operations))
    sources = {name: source_of(circuit) for name, circuit in operations.items()}
    programs = {name: read_program(source) for name, source in sources.items()}
    least = min(max(smallest_size(len(program.ancillas)) for program in programs.values()), MAX_SIZE)
    sizes = sorted(set(sizes)) or [least + growth for growth in _GROWTHS if least + growth <= MAX_SIZE]
    sized = {size: replace(options, size=size) for size in sizes}

    misfits: dict[int, dict[str, QirError]] = {size: {} for size in sizes}
    for size, name in product(sizes, operations):
        try:
            with located(sources[name]):
                sized[size].fabric_pass().transform(programs[name])
        except QirError as error:
            misfits[size][name] = error
    if all(misfits.values()):
        raise next(iter(misfits[sizes[-1]].values()))

    latencies_us: dict[int, dict[str, int]] = {size: {} for size in sizes}
    jobs = [(size, name) for size, name in product(sizes, operations) if name not in misfits[size]]
    for done, (size, name) in enumerate(jobs):
        if progress:
            progress(done, len(jobs), f"{name} at size {size}")
        latencies_us[size][name] = map_program(programs[name], sources[name], sized[size]).program.latency_us
    candidates = [_candidate(size, latencies_us[size], misfits[size], cost, options.move_us) for size in sizes]
    return Design(list(operations), candidates, options.mapper)


def _candidate(
    size: int, latencies_us: dict[str, int], misfits: dict[str, QirError], cost: Cost | Workload, move_us: int
) -> Candidate:
    if misfits:
        return Candidate(size, latencies_us, {name: error.cause for name, error in misfits.items()}, None, None)
    hop_us = size * PITCH * move_us
    path = cost.critical_path(latencies_us, hop_us)
    return Candidate(size, latencies_us, {}, path, path.total_us(latencies_us, hop_us))
