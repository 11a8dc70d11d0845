"""Groups a run's rows into the jobs that the scheduler moves as one.

Most jobs are one operation. The final measurements of a feedline are one job, so they start together. A wait on
one qubit is one job with the one-qubit operations on either side, so that the gap between them is exact.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qir.core.dependencies import Adjacency, Dependencies, dependencies
from qir.core.devices.resources import Resources
from qir.core.gates import Gate
from qir.core.table import GateTable

ROTATIONS = (Gate.RX, Gate.RY, Gate.RX_SYM)
_CLAIMING = (*ROTATIONS, Gate.CZ, Gate.MEASURE, Gate.RESET)
SCHEDULABLE = frozenset({*_CLAIMING, Gate.BARRIER, Gate.WAIT, Gate.WITH})


@dataclass(frozen=True, eq=False)
class Jobs:
    """Jobs are numbered in an order that respects their dependencies."""

    table: GateTable
    resources: Resources
    cycles: NDArray[np.int64]
    predecessors: Adjacency
    successors: Adjacency
    claims: Adjacency  # the rows of each job that occupy the hardware
    row_job: NDArray[np.int32]
    row_offset: NDArray[np.int64]  # cycles from the start of its job
    row_cycles: NDArray[np.int64]
    row_waveform: NDArray[np.int32]  # a positive number for each distinct pulse, -1 for a measurement, else 0


def jobs_of(table: GateTable, resources: Resources, commute: bool) -> Jobs:
    graph = dependencies(table, commute)
    row_cycles = resources.durations(table)
    row_offset = np.zeros(len(table), np.int64)
    last_row = table.heads()
    _tie_waits(table, row_cycles, last_row, row_offset)
    _tie_readout(table, graph, resources, last_row)
    is_job = np.zeros(2 * len(table), np.bool_)
    is_job[last_row] = True
    row_job = (np.cumsum(is_job, dtype=np.int32) - 1)[last_row]
    count = int(is_job.sum())

    cycles = np.zeros(count, np.int64)
    np.maximum.at(cycles, row_job, row_offset + row_cycles)
    before, after = row_job[graph.predecessors.nodes], np.repeat(row_job, np.diff(graph.predecessors.offsets))
    before, after = before[before != after], after[before != after]
    claiming = np.flatnonzero(table.is_any(_CLAIMING)).astype(np.int32)
    return Jobs(
        table,
        resources,
        cycles,
        Adjacency.of(after, before, count),
        Adjacency.of(before, after, count),
        Adjacency.of(row_job[claiming], claiming, count),
        row_job,
        row_offset,
        row_cycles,
        _waveforms(table),
    )


def _tie_waits(
    table: GateTable, cycles: NDArray[np.int64], last_row: NDArray[np.intp], offset: NDArray[np.int64]
) -> None:
    narrow = (table.qubits[:, 1] < 0) & (np.bincount(last_row)[last_row] == 1) & (table.gate != Gate.BARRIER)
    waits = narrow & (table.gate == Gate.WAIT)
    if not waits.any():
        return
    # Of two measurements into one bit, each would have to be in its own chain before the other's.
    measurements = np.flatnonzero(table.gate == Gate.MEASURE)
    narrow[measurements] = np.bincount(table.arg[measurements])[table.arg[measurements]] == 1
    graph = dependencies(table)
    links = {(row, wait) for wait in np.flatnonzero(waits).tolist() for row in graph.predecessors[wait]}
    links |= {(wait, row) for wait in np.flatnonzero(waits).tolist() for row in graph.successors[wait]}
    chain = sorted((before, after) for before, after in links if narrow[before] and narrow[after])
    for before, after in chain:
        offset[after] = offset[before] + cycles[before]
    for before, after in reversed(chain):
        last_row[before] = last_row[after]


def _tie_readout(table: GateTable, graph: Dependencies, resources: Resources, last_row: NDArray[np.intp]) -> None:
    tied = np.bincount(last_row)[last_row] > 1
    closing: set[int] = set()  # barriers that only barriers follow
    leader: dict[int, int] = {}
    for row in np.flatnonzero(table.is_any([Gate.MEASURE, Gate.BARRIER]))[::-1].tolist():
        if not closing.issuperset(graph.successors[row]):
            continue
        if table.gate[row] == Gate.BARRIER:
            closing.add(row)
        elif not tied[row] and (feedline := int(resources.feedline[table.qubits[row, 0]])) >= 0:
            last_row[row] = leader.setdefault(feedline, row)
    if closing:
        last_row[np.isin(last_row, list(closing))] += len(table)


def _waveforms(table: GateTable) -> NDArray[np.int32]:
    waveform = np.where(table.gate == Gate.MEASURE, -1, 0).astype(np.int32)
    rotations = table.is_any(ROTATIONS)
    _, angle = np.unique(table.angles[rotations, 0], return_inverse=True)
    kind = np.where(table.gate[rotations] == Gate.RX_SYM, table.arg[rotations] + 2, table.gate[rotations] == Gate.RY)
    pulse = angle * (int(kind.max(initial=0)) + 1) + kind
    waveform[rotations] = 1 + (pulse if pulse.max(initial=0) < 1 << 29 else np.unique(pulse, return_inverse=True)[1])
    return waveform
