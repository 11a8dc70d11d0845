"""Finds the source's barriers and waits in a schedule that shows them only as timing.

Both programs run on one random input. At a barrier or a wait each of its qubits has some Bloch vector, and the compiled
program must have a moment at which wires rest with just those vectors, for as long as the wait lasts.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.core.gates import Gate
from qir.core.gates.matrices import Matrix
from qir.core.program import Body, For, Program
from qir.core.table import GateTable, Operation
from qir.core.timing import end_cycles
from qir.verification.pairing import IDLE, Pairing, active_rows, bound, closing_measurements, has_conditions, size
from qir.verification.rules.fences import Fences, describe, is_barrier
from qir.verification.simulation.inputs import random_state
from qir.verification.simulation.running import History, Runner
from qir.verification.simulation.states import Budget, Cluster, State
from qir.verification.stand_ins import without_opaque_operations
from qir.verification.verdict import Fault, OutOfReach

MAX_ROWS = 20_000
MAX_WORK = 1 << 28
MAX_QUBITS = 20
_BLUR = 3  # Bloch vectors count as equal within so many tolerances


class _Rests(NamedTuple):
    """Each stretch of a wire between two operations."""

    vector: NDArray[np.float64]
    start: NDArray[np.float64]
    end: NDArray[np.float64]


class _Probe:
    """Runs a straight program one operation at a time. Its closing measurements are left out."""

    def __init__(self, program: Program, run: GateTable, states: Mapping[int, Matrix], budget: Budget) -> None:
        self._program, self._run = program, run
        self._histories = [History(1.0, frozenset(), State((Cluster([w], s) for w, s in states.items()), budget))]
        self._runner = Runner(())
        self._tables: dict[tuple[object, ...], GateTable] = {}
        self.closed: set[int] = set()

    def operations(self) -> Iterator[tuple[int, Operation]]:
        """Each with its head row, once it has run."""
        heads = self._run.heads()
        active = np.flatnonzero(~self._run.is_any(IDLE)[heads])
        closing = set(active[list(closing_measurements(active_rows(self._run)).values())].tolist())
        for head, operation in zip(np.unique(heads).tolist(), self._run.operations()):
            if head in closing:
                self.closed.update(operation.qubits)
            elif operation.gate not in IDLE:
                if (key := operation._replace(start=0, line=0)[:]) not in self._tables:
                    self._tables[key] = without_opaque_operations(GateTable.of([operation]), self._program)
                self._histories = self._runner.advance(self._tables[key], self._histories)
            yield head, operation

    def vector(self, wire: int) -> NDArray[np.float64]:
        total = np.zeros(3)
        for history in self._histories:
            cluster = history.state.cluster(wire)
            history.state.budget.spend(4 * len(cluster.amplitudes))
            zero, one = np.moveaxis(cluster.halves(wire), 1, 0)
            coherence = np.vdot(zero, one)
            total += history.probability * 2 * np.array([coherence.real, coherence.imag, 0.5 - np.vdot(one, one).real])
        return total


def check(source: Fences, compiled: Program, pairing: Pairing, tolerance: float) -> None:
    """`compiled` is timed. Raises a `Fault` if a barrier or a wait is missing, and `OutOfReach` if it cannot tell."""
    random, budget = np.random.default_rng(2), Budget(MAX_WORK, MAX_QUBITS)
    states = {link: random_state(random, 1) for link in pairing.inputs}
    run = _one_run(source.program, None)
    rests = _rests(compiled, source.device, {link.compiled: state for link, state in states.items()}, budget)
    probe = _Probe(source.program, run, {link.source: state for link, state in states.items()}, budget)
    rows, names = source.named(run)
    name_of = dict(zip(run.heads()[rows].tolist(), names))
    free_from = {link.source: 0.0 for link in pairing.inputs}
    last_barrier: dict[int, float] = {}
    has_swapped: set[int] = set()  # since then
    for head, operation in probe.operations():
        qubits = [qubit for qubit in operation.qubits if qubit in free_from and qubit not in probe.closed]
        if operation.gate is Gate.SWAP:
            has_swapped |= last_barrier.keys() & qubits
        if not qubits or not (name := name_of.get(head)):
            continue
        length = name if isinstance(name, int) else 0
        matches = [np.abs(rests.vector - probe.vector(qubit)).max(axis=1) < _BLUR * tolerance for qubit in qubits]
        swapped = [qubit for qubit in qubits if is_barrier(name) and qubit in has_swapped]
        for qubit in swapped:
            matches[qubits.index(qubit)] &= rests.start > last_barrier[qubit]
        if (start := _first_moment(rests, matches, max(free_from[qubit] for qubit in qubits), length)) is None:
            where = f" on line {operation.line}" * bool(operation.line)
            cause = "it is too short, or " * bool(length) + "a `swap` before it does not run, or " * bool(swapped)
            raise Fault(
                f"the schedule has no moment for {describe(name)}{where} of the source: {cause}something has crossed it"
            )
        free_from |= dict.fromkeys(qubits, start + length)
        if is_barrier(name):
            last_barrier |= dict.fromkeys(qubits, start)
            has_swapped.difference_update(qubits)


def _one_run(program: Program, device: Device | None) -> GateTable:
    """With a `device`, each run starts when the one before has ended."""
    if has_conditions(program.body) or size(program.body) > MAX_ROWS:
        raise OutOfReach("it has branches" if has_conditions(program.body) else "it is too long to simulate")
    runs, cycle = [], 0
    for run in _runs(bound(program).body):
        runs.append(run := replace(run, start=run.start + cycle))
        cycle = int(end_cycles(run, device).max()) if device else 0
    return GateTable.concatenate(runs)


def _runs(body: Body) -> Iterator[GateTable]:
    for node in body:
        if isinstance(node, For):
            yield from [*_runs(node.body)] * node.count
        elif isinstance(node, GateTable):
            yield node


def _rests(compiled: Program, device: Device, states: Mapping[int, Matrix], budget: Budget) -> _Rests:
    run = active_rows(_one_run(compiled, device))
    probe, ends = _Probe(compiled, run, states, budget), end_cycles(run, device).tolist()
    resting = {wire: (probe.vector(wire), 0) for wire in states}
    found: list[tuple[NDArray[np.float64], int, float]] = []
    for head, operation in probe.operations():
        for wire in operation.qubits:
            found += [(*resting.pop(wire), operation.start)] if wire in resting else []
            if wire not in probe.closed:
                resting[wire] = probe.vector(wire), ends[head]
    found += [(*rest, math.inf) for rest in resting.values()]
    vectors, starts, stops = (np.array([rest[column] for rest in found], float) for column in range(3))
    return _Rests(vectors.reshape(-1, 3), starts, stops)


def _first_moment(rests: _Rests, matches: list[NDArray[np.bool_]], moment: float, length: int) -> float | None:
    while True:
        before = moment
        for match in matches:
            starts = np.maximum(rests.start[match], moment)
            if not len(fitting := starts[starts + length <= rests.end[match]]):
                return None
            moment = float(fitting.min())
        if moment == before:
            return moment
