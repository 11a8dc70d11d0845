"""Groups a run's rows into the jobs that the scheduler moves as one.

Most jobs are one operation. The final measurements of a feedline are one job, so they start together. A wait on
one qubit is one job with the one-qubit operations on either side, so that the gap between them is exact. Durations
are rounded up to the device's alignment, which aligns every start but that of a measurement with a coarser one.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from qir.core.dependencies import Adjacency, Dependencies, dependencies
from qir.core.devices.resources import FEEDLINE, Resources, partners
from qir.core.devices.rules import IDLE
from qir.core.gates import UNITARY, WAITS, Gate
from qir.core.table import GateTable
from qir.passes.scheduling.kernels.waveforms import waveforms

_IS_IDLE = np.array([gate in IDLE for gate in Gate])
_READOUTS = (Gate.MEASURE, Gate.RESET)
_Cycles = TypeVar("_Cycles", int, NDArray[np.int64])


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
    row_waveform: NDArray[np.int32]  # the same for rows that may share a channel
    readout_offset: NDArray[np.int64] | None = None  # by job, that of its first readout or -1, if those need aligning

    @cached_property
    def row_partner(self) -> NDArray[np.int32]:
        return np.ascontiguousarray(partners(self.table))

    @cached_property
    def row_channel(self) -> NDArray[np.int32]:
        return self.resources.channels(self.table)


def jobs_of(table: GateTable, resources: Resources, commute: bool) -> Jobs:
    row_cycles = _rounded_up(resources.durations(table), resources.gate_step)
    # A two-qubit gate that takes no time could end up inside another.
    graph = dependencies(table, commute and bool(row_cycles[table.qubits[:, 1] >= 0].all()))
    row_offset = np.zeros(len(table), np.int64)
    working = row_cycles > 0
    row_job, cycles, edges = np.arange(len(table), dtype=np.int32), row_cycles, (graph.predecessors, graph.successors)
    if _IS_IDLE[table.gate].any() or resources.channel_count:
        last_row = table.heads()
        working &= ~_IS_IDLE[table.gate[last_row]]
        _tie_waits(table, row_cycles, last_row, row_offset, resources.readout_step)
        if resources.channel_count:
            _tie_readout(table, graph, resources, last_row)
        row_job, cycles, edges = _contracted(graph, last_row, row_offset + row_cycles)
    claiming = working.nonzero()[0]
    readout_offset = None
    if resources.readout_step > resources.gate_step:
        readout_offset, reads = np.full(len(cycles), -1), np.flatnonzero(table.is_any(_READOUTS))[::-1]
        readout_offset[row_job[reads]] = row_offset[reads]
    claims = Adjacency.of(row_job[claiming], claiming.astype(np.int32), len(cycles))
    waveform = waveforms(table) if resources.channel_count else np.zeros(len(table), np.int32)
    return Jobs(table, resources, cycles, *edges, claims, row_job, row_offset, row_cycles, waveform, readout_offset)


def _contracted(
    graph: Dependencies, last_row: NDArray[np.intp], ends: NDArray[np.int64]
) -> tuple[NDArray[np.int32], NDArray[np.int64], tuple[Adjacency, Adjacency]]:
    """The job of each row, and the cycles, predecessors and successors of each job."""
    is_job = np.zeros(2 * len(last_row), np.bool_)
    is_job[last_row] = True
    row_job = (np.cumsum(is_job, dtype=np.int32) - 1)[last_row]
    count = int(np.count_nonzero(is_job))
    cycles = np.zeros(count, np.int64)
    np.maximum.at(cycles, row_job, ends)
    before, after = row_job[graph.predecessors.nodes], np.repeat(row_job, np.diff(graph.predecessors.offsets))
    before, after = before[before != after], after[before != after]
    return row_job, cycles, (Adjacency.of(after, before, count), Adjacency.of(before, after, count))


def _rounded_up(cycles: _Cycles, step: int) -> _Cycles:
    return cycles if step == 1 else -(-cycles // step) * step


def _tie_waits(
    table: GateTable,
    cycles: NDArray[np.int64],
    last_row: NDArray[np.intp],
    offset: NDArray[np.int64],
    readout_step: int,
) -> None:
    if not (waits := table.is_any(WAITS)).any():
        return
    narrow = (table.qubits[:, 1] < 0) & (np.bincount(last_row)[last_row] == 1) & (table.gate != Gate.BARRIER)
    # Of two measurements into one bit, each would have to be in its own chain before the other's.
    measurements = np.flatnonzero(table.gate == Gate.MEASURE)
    narrow[measurements] = np.bincount(table.arg[measurements])[table.arg[measurements]] == 1
    graph = dependencies(table)
    virtual = narrow & (cycles == 0) & table.is_any(UNITARY)
    links: set[tuple[int, int]] = set()
    pending = np.flatnonzero(waits & narrow).tolist()
    reached = set(pending)
    for row in pending:
        for other in (*graph.predecessors[row], *graph.successors[row]):
            if narrow[other]:
                links.add((min(row, other), max(row, other)))
                pending += [other] * bool(virtual[other] and other not in reached)
                reached.add(other)
    chain, reads = sorted(links), table.is_any(_READOUTS)
    read_at: dict[int, int] = {}  # by row, the offset of the latest readout in its job
    for before, after in chain:
        offset[after] = offset[before] + cycles[before]
        if (anchor := int(offset[before]) if reads[before] else read_at.get(before)) is not None:
            read_at[after] = anchor
            offset[after] = anchor + _rounded_up(int(offset[after]) - anchor, readout_step if reads[after] else 1)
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
        elif (
            not tied[row]
            and resources.holds[Gate.MEASURE] == FEEDLINE
            and (feedline := int(resources.feedline[table.qubits[row, 0]])) >= 0
        ):
            last_row[row] = leader.setdefault(feedline, row)
    if closing:
        last_row[np.isin(last_row, list(closing))] += len(table)
