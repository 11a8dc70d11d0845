"""Groups a run's rows into the jobs that the scheduler moves as one.

Most jobs are one operation. The final measurements of a feedline are one job, so they start together. A wait on
one qubit is one job with the one-qubit operations on either side, so that the gap between them is exact. Durations
are rounded up to the device's alignment, which aligns every start but that of a measurement with a coarser one.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from qir.core.dependencies import Adjacency, Dependencies, dependencies
from qir.core.devices.resources import FEEDLINE, Resources
from qir.core.devices.rules import IDLE
from qir.core.gates import SYMBOLIC, UNITARY, WAITS, Gate
from qir.core.table import GateTable

ROTATIONS = (Gate.RX, Gate.RY, Gate.RX_SYM)
SCHEDULABLE = frozenset({*ROTATIONS, Gate.CZ, Gate.MEASURE, Gate.RESET, *IDLE})
"""What a device with X and Y pulses and CZ runs."""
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

    @property
    def virtual(self) -> NDArray[np.bool_]:
        """A mask of the jobs that are one gate and take no time."""
        mask = np.zeros(len(self.cycles), np.bool_)
        mask[self.row_job] = self.cycles[self.row_job] == 0
        mask[self.row_job[~self.table.is_any(UNITARY)]] = False
        return mask


def jobs_of(table: GateTable, resources: Resources, commute: bool) -> Jobs:
    row_cycles = _rounded_up(resources.durations(table), resources.gate_step)
    # A two-qubit gate that takes no time could end up inside another.
    graph = dependencies(table, commute and bool(row_cycles[table.qubits[:, 1] >= 0].all()))
    row_offset = np.zeros(len(table), np.int64)
    last_row = table.heads()
    working = ~table.is_any(IDLE)[last_row]
    _tie_waits(table, row_cycles, last_row, row_offset, resources.readout_step)
    if resources.channel_count:
        _tie_readout(table, graph, resources, last_row)
    is_job = np.zeros(2 * len(table), np.bool_)
    is_job[last_row] = True
    row_job = (np.cumsum(is_job, dtype=np.int32) - 1)[last_row]
    count = int(is_job.sum())

    cycles = np.zeros(count, np.int64)
    np.maximum.at(cycles, row_job, row_offset + row_cycles)
    before, after = row_job[graph.predecessors.nodes], np.repeat(row_job, np.diff(graph.predecessors.offsets))
    before, after = before[before != after], after[before != after]
    claiming = np.flatnonzero(working & (row_cycles > 0)).astype(np.int32)
    readout_offset = None
    if resources.readout_step > resources.gate_step:
        readout_offset, reads = np.full(count, -1), np.flatnonzero(table.is_any(_READOUTS))[::-1]
        readout_offset[row_job[reads]] = row_offset[reads]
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
        _waveforms(table) if resources.channel_count else np.zeros(len(table), np.int32),
        readout_offset,
    )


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


def _waveforms(table: GateTable) -> NDArray[np.int32]:
    """Equal for rows with the same gate, angles and expression."""
    pulse = np.where(table.is_any(SYMBOLIC), table.arg, 0).astype(np.int64) * len(Gate) + table.gate
    for angles in table.angles.T:
        if angles.any():
            values, index = np.unique(angles, return_inverse=True)
            pulse = pulse * len(values) + index
            if pulse.max() >= 1 << 31:
                pulse = np.unique(pulse, return_inverse=True)[1]
    return pulse.astype(np.int32)
