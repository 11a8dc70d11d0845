"""Whether a synthesised program beats routing the source."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qir.core.devices.device import Device
from qir.core.gates import Gate
from qir.core.kernels.depth import depth
from qir.core.program import Program, join, tables
from qir.core.table import GateTable
from qir.passes.decomposition.decompose import Decompose
from qir.passes.decomposition.split_phases import SplitPhases
from qir.passes.ladders.networks import cnot_count
from qir.passes.mapping.grading import grade_routed
from qir.passes.mapping.place import Place
from qir.passes.mapping.route import Route
from qir.passes.mapping.router import Router, coupling_rows
from qir.passes.mapping.strategy import Objective
from qir.passes.optimize.cancel import Cancel
from qir.passes.optimize.fold_phases import FoldPhases
from qir.passes.optimize.merge_pairs import MergePairs
from qir.passes.optimize.raise_blocks import RaiseBlocks

MARGINS = {"latency": 0.93, "fidelity": 0.97}
"""A quick routing of the source stands in for a thorough one, which would be about this much better. Much of the
error is the readout's, which no routing changes."""
QUICK_MARGIN = 0.85
"""The same for a single narrow pass of the router over a wide circuit."""
SAMPLE_GATES, DECISIVE = 3000, 0.85
"""A long program is judged by its first so many two-qubit gates, if one side then costs at most this share."""
SURVIVING = 0.45
"""The least share of the CNOTs of ladders that is left when they have been cancelled and routed."""
CROWDING = 1.5
"""The least that routing multiplies gates and depth by, where a wire meets twice as many as the chip allows."""
DEPTH_POWER = 0.6
"""A share of the depth counts this much of the same share of the gates."""
MOST_GATES, FAR_SHALLOWER = 1.25, 4
"""More than this many times the gates must buy a depth that is so many times smaller."""


class Size(NamedTuple):
    """In two-qubit gates."""

    gates: float
    depth: float

    @staticmethod
    def of(program: Program) -> Size:
        pairs = _pairs(Decompose().transform(program) if not program.physical else program)
        return Size(cnot_count(pairs), depth(pairs))

    def beats(self, other: Size) -> bool:
        if self.gates > MOST_GATES * other.gates and FAR_SHALLOWER * self.depth > other.depth:
            return False
        return bool(self.gates * self.depth**DEPTH_POWER < other.gates * other.depth**DEPTH_POWER)


def best_by_routing(
    source: Program, results: Sequence[Program], objective: Objective, effort: int, seed: int
) -> Program:
    """For narrow programs, where a routing is quick and latency hard to foresee. The results are placed."""
    programs = [source, *results]
    if coupling_rows(source) > 2 * SAMPLE_GATES:
        samples, shares = zip(*map(_sample, programs))
        estimates = np.array(_grades(samples, objective, effort, seed)) / shares
        if estimates[1:].min() < DECISIVE * estimates[0] or estimates[0] < DECISIVE * estimates[1:].min():
            return programs[int(estimates.argmin())]
    return programs[int(np.argmin(_grades(programs, objective, effort, seed)))]


def _grades(programs: Sequence[Program], objective: Objective, effort: int, seed: int) -> list[float]:
    """The first is the source, and has yet to be placed."""
    source, *results = map(Decompose(keep_blocks=True).transform, programs)
    router, device = Router("rewrite", objective), source.require_device("synthesize")

    def graded(program: Program) -> float:
        return grade_routed(router.route(program, router.tuning(program, device, 10), seed), objective)[0]

    placed = Place("rewrite", objective, effort // 4, seed).transform(SplitPhases().transform(source))
    return [MARGINS[objective] * graded(placed), *map(graded, results)]


def _sample(program: Program) -> tuple[Program, float]:
    """The opening of a program's first run, and its share of the gates on several qubits."""
    run = next(tables(program.body))
    rows = np.flatnonzero(run.qubits[:, 1] >= 0)
    if len(rows) <= SAMPLE_GATES:
        return program, 1
    sample = program.with_body((run.take(slice(rows[SAMPLE_GATES])),))
    return sample, SAMPLE_GATES / coupling_rows(program)


def best_by_estimate(source: Program, result: Program, is_routed: bool, seed: int) -> Program:
    """Takes the cheapest test that is decisive. `is_routed` says that all of the result lies on edges."""
    device = source.require_device("synthesize")
    size = Size.of(result) if is_routed else _routed_size(_optimised(result), seed)
    if size.gates < SURVIVING * sum(map(cnot_count, tables(source.body))) and size.depth < size.gates:
        return result
    plain = _optimised(source)
    return result if size.beats(_least_size(plain, device)) or size.beats(_routed_size(plain, seed)) else source


def _optimised(program: Program) -> Program:
    for a_pass in (
        Decompose(keep_blocks=True),
        Cancel(),
        RaiseBlocks(),
        FoldPhases(),
        Cancel(),
        MergePairs(),
        SplitPhases(),
    ):
        program = a_pass.transform(program)
    return program


def _least_size(program: Program, device: Device) -> Size:
    """What no routing is likely to beat. The busiest wire bounds the depth, in whatever order its gates go."""
    whole = _pairs(program)
    pairs = _pairs(Decompose().transform(program.with_body(join([whole])))).qubits[:, :2]
    gates = len(pairs) - np.count_nonzero(whole.gate == Gate.RZZ) * bool({"rzz", "rxx"} & {*device.native_gates})
    partners = np.bincount(np.unique(np.r_[pairs, pairs[:, ::-1]] @ [program.width, 1]) // program.width, minlength=1)
    factor = CROWDING if partners.max() > 2 * max(map(len, device.neighbours)) else 1
    return Size(factor * int(gates), factor * np.bincount(pairs.ravel(), minlength=1).max())


def _routed_size(program: Program, seed: int) -> Size:
    placed = Place("rewrite", effort=2, seed=seed).transform(program)
    gates, depth = Size.of(Route("rewrite", effort=2, seed=seed).transform(placed))
    return Size(QUICK_MARGIN * gates, QUICK_MARGIN * depth)


def _pairs(program: Program) -> GateTable:
    """The gates on several qubits, each loop's once."""
    whole = GateTable.concatenate(list(tables(program.body)))
    return whole.take(whole.qubits[:, 1] >= 0)
