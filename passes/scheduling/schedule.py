from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.core.devices.resources import Resources, resources_of
from qir.core.gates import WAITS
from qir.core.kernels.sorting import stable_order
from qir.core.program import Program
from qir.core.table import GateTable
from qir.passes.scheduling.frame import in_order_of_start, schedule_program
from qir.passes.scheduling.jobs import Jobs, jobs_of
from qir.passes.scheduling.kernels.serial import path_lengths, settle_instants, start_cycles
from qir.passes.table_pass import TablePass

STRETCH_CZS = 40_000
"""A run is scheduled this many two-qubit gates at a time. That bounds the memory, and each cut costs a few cycles."""


@dataclass(frozen=True)
class Schedule(TablePass):
    """Gives every operation a start cycle that obeys the device's alignment and control rules.

    Operations are placed one by one, longest remaining path first, each as early as it fits. The schedule is then
    pushed to its other end and back, which closes gaps. The final measurements of a feedline start together. On a
    device without durations the pass does nothing.
    """

    name = "schedule"

    mode: Literal["alap", "asap"] = "alap"
    """Whether operations with slack start as late or as soon as possible."""
    rounds: int = 1
    """How many times to push the schedule to the other end and back."""
    commute: bool = True
    """Whether neighbouring gates that commute may change places."""

    def __post_init__(self) -> None:
        self.require_count("rounds", 100)

    def transform(self, program: Program) -> Program:
        return schedule_program(
            program, lambda table, device: self._start_cycles(table, resources_of(device)), self.name
        )

    def timed(self, table: GateTable, resources: Resources) -> GateTable:
        """One run of native operations, with its start cycles."""
        return in_order_of_start(table, self._start_cycles(table, resources), resources)

    def _start_cycles(self, table: GateTable, resources: Resources) -> NDArray[np.int64]:
        start, elapsed = np.empty(len(table), np.int64), 0
        for rows in _stretches(table):
            jobs = jobs_of(table if rows == slice(0, len(table)) else table.take(rows), resources, self.commute)
            job_start = self.starts(jobs)
            start[rows] = elapsed + _row_starts(jobs, job_start)
            elapsed = int((start[rows] + jobs.row_cycles).max(initial=0))
            elapsed += -elapsed % resources.readout_step
        return start

    def starts(self, jobs: Jobs) -> NDArray[np.int64]:
        backward = self.mode == "alap"
        best = _serial(jobs, -path_lengths(jobs, backward), backward)
        if self.rounds > 0:
            # `lower` chose its pulses for the order in which it wrote them.
            start = _serial(jobs, np.arange(len(jobs.cycles)), False)
            start = min(start, _mirrored(jobs, best) if backward else best, key=lambda start: _span(jobs, start))
            direction = False
            for _ in range(2 * self.rounds - backward):
                direction = not direction
                start = _serial(jobs, _mirrored(jobs, start), direction)
                if direction == backward and _span(jobs, start) <= _span(jobs, best):
                    best = start
        return _mirrored(jobs, best) if backward else best


def start_cycles_in_order(table: GateTable, device: Device) -> NDArray[np.int64]:
    """Gives each operation in turn the first cycle at which it fits among those before it."""
    jobs = jobs_of(table, resources_of(device), commute=False)
    return _row_starts(jobs, _serial(jobs, np.arange(len(jobs.cycles)), False))


def _row_starts(jobs: Jobs, start: NDArray[np.int64]) -> NDArray[np.int64]:
    """From the starts of the jobs, with readouts delayed to their alignment and virtual gates between the others."""
    if jobs.readout_offset is not None:
        start = start_cycles(jobs, stable_order(start), False, start)
    if not jobs.cycles.all():
        settle_instants(jobs, start)
    return start[jobs.row_job] + jobs.row_offset


def _stretches(table: GateTable) -> list[slice]:
    """Cuts a very long run at two-qubit gates, unless it has waits, which are tied to their neighbours."""
    couplings = np.flatnonzero(table.qubits[:, 1] >= 0) if len(table) > STRETCH_CZS else np.zeros(0, np.intp)
    if len(couplings) <= STRETCH_CZS or table.is_any(WAITS).any():
        return [slice(0, len(table))]
    cuts = couplings[STRETCH_CZS::STRETCH_CZS].tolist()
    return [slice(first, last) for first, last in pairwise([0, *cuts, len(table)])]


def _serial(jobs: Jobs, rank: NDArray[np.int64], backward: bool) -> NDArray[np.int64]:
    order = len(rank) - 1 - stable_order(rank[::-1]) if backward else stable_order(rank)
    start: NDArray[np.int64] = start_cycles(jobs, order, backward)
    return start


def _span(jobs: Jobs, start: NDArray[np.int64]) -> int:
    return int((start + jobs.cycles).max(initial=0))


def _mirrored(jobs: Jobs, start: NDArray[np.int64]) -> NDArray[np.int64]:
    """The same schedule in the other direction of time."""
    return _span(jobs, start) - start - jobs.cycles
