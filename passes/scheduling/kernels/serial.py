"""The serial scheme of resource-constrained scheduling: each job in turn starts as early as it can."""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import Bytes, ConstBytes, ConstIntRows, ConstInts, ConstLongs, Longs
from cython.cimports.qir.core.kernels.gates import is_unitary
from cython.cimports.qir.passes.scheduling.kernels.claims import Claim
from cython.cimports.qir.passes.scheduling.kernels.reservations import Reservations

from qir.core.dependencies import Adjacency
from qir.passes.scheduling.jobs import Jobs


def path_lengths(jobs: Jobs, backward: cython.bint) -> Any:
    """For each job, the cycles of the longest chain of jobs that it begins, in the given direction of time."""
    followers: Adjacency = jobs.predecessors if backward else jobs.successors
    offsets: ConstInts = followers.offsets
    nodes: ConstInts = followers.nodes
    cycles: ConstLongs = jobs.cycles
    length: Longs = np.zeros(len(jobs.cycles), np.int64)
    job: cython.int
    i: cython.int
    step: cython.int
    for step in range(cycles.shape[0]):
        job = step if backward else cycles.shape[0] - 1 - step
        for i in range(offsets[job], offsets[job + 1]):
            length[job] = max(length[job], length[nodes[i]])
        length[job] += cycles[job]
    return np.asarray(length)


def start_cycles(jobs: Jobs, order: ConstInts, backward: cython.bint, release: Any = None) -> Any:
    """Each job's start, in the given direction of time. `order` must respect the dependencies.

    Going forward, `release` may give a cycle before which each job does not start, and readouts are then aligned.
    """
    leaders: Adjacency = jobs.successors if backward else jobs.predecessors
    offsets: ConstInts = leaders.offsets
    nodes: ConstInts = leaders.nodes
    cycles: ConstLongs = jobs.cycles
    start: Longs = np.zeros(len(jobs.cycles), np.int64) if release is None else np.array(release, np.int64)
    placer: _Placer = _Placer(jobs, backward, release is not None)
    ready: cython.longlong
    step: cython.int
    job: cython.int
    i: cython.int
    for step in range(order.shape[0]):
        job = order[step]
        ready = start[job]
        for i in range(offsets[job], offsets[job + 1]):
            ready = max(ready, start[nodes[i]] + cycles[nodes[i]])
        start[job] = placer.place(job, ready, cycles[job])
    return np.asarray(start)


def settle_instants(jobs: Jobs, start: Longs) -> None:
    """Moves each gate that takes no time up to what follows it, or else back to what it follows.

    Such a gate reserves nothing, so a gate that commutes with it may have been placed across it.
    """
    offsets: ConstInts = jobs.predecessors.offsets
    nodes: ConstInts = jobs.predecessors.nodes
    cycles: ConstLongs = jobs.cycles
    gate: ConstBytes = jobs.table.gate
    row_job: ConstInts = jobs.row_job
    movable: Bytes = (jobs.cycles == 0).view(np.uint8)
    job: cython.int
    i: cython.int
    for i in range(gate.shape[0]):
        movable[row_job[i]] &= is_unitary(gate[i])
    for job in range(cycles.shape[0]):
        if movable[job]:
            start[job] = 0
            for i in range(offsets[job], offsets[job + 1]):
                start[job] = max(start[job], start[nodes[i]] + cycles[nodes[i]])
    offsets, nodes = jobs.successors.offsets, jobs.successors.nodes
    for job in range(cycles.shape[0] - 1, -1, -1):
        if movable[job] and offsets[job] < offsets[job + 1]:
            start[job] = start[nodes[offsets[job]]]
            for i in range(offsets[job] + 1, offsets[job + 1]):
                start[job] = min(start[job], start[nodes[i]])


@cython.final
@cython.cclass
class _Placer:
    table: Reservations
    backward: cython.bint
    first: ConstInts  # by job, the start of its list in `rows`
    rows: ConstInts
    readout_offset: ConstLongs  # by job
    readout_step: cython.longlong
    qubits: ConstIntRows  # this and the rest by row
    partner: ConstInts
    channel: ConstInts
    waveform: ConstInts
    offset: ConstLongs
    cycles: ConstLongs

    def __init__(self, jobs: Jobs, backward: cython.bint, aligns: cython.bint) -> None:
        self.table = Reservations(jobs.resources, backward)
        self.backward = backward
        self.first = jobs.claims.offsets
        self.rows = jobs.claims.nodes
        self.qubits = jobs.table.qubits
        self.partner = jobs.row_partner
        self.channel = jobs.row_channel
        self.readout_step = 0
        if aligns and jobs.readout_offset is not None:
            self.readout_offset, self.readout_step = jobs.readout_offset, jobs.resources.readout_step
        self.waveform = jobs.row_waveform
        self.offset = jobs.row_offset
        self.cycles = jobs.row_cycles

    @cython.cfunc
    def place(self, job: cython.int, start: cython.longlong, span: cython.longlong) -> cython.longlong:
        """Slides a job until all its rows fit, and reserves them."""
        count: cython.int = self.first[job + 1] - self.first[job]
        fitted: cython.int = 0
        i: cython.int = 0
        row: cython.int
        found: cython.longlong
        start = self.aligned(job, start)
        while fitted < count:
            row = self.rows[self.first[job] + i]
            found = self.table.earliest(self.claim(row), start + self.lag(row, span)) - self.lag(row, span)
            fitted = fitted + 1 if found == start else 1
            start = self.aligned(job, found)
            fitted *= start == found
            i = (i + 1) % count
        for i in range(self.first[job], self.first[job + 1]):
            self.table.reserve(self.claim(self.rows[i]), start + self.lag(self.rows[i], span))
        return start

    @cython.cfunc
    @cython.exceptval(check=False)
    def aligned(self, job: cython.int, start: cython.longlong) -> cython.longlong:
        if not self.readout_step or self.readout_offset[job] < 0:
            return start
        return start + (self.readout_step - (start + self.readout_offset[job]) % self.readout_step) % self.readout_step

    @cython.cfunc
    @cython.exceptval(check=False)
    def lag(self, row: cython.int, span: cython.longlong) -> cython.longlong:
        return span - self.offset[row] - self.cycles[row] if self.backward else self.offset[row]

    @cython.cfunc
    @cython.exceptval(check=False)
    def claim(self, row: cython.int) -> Claim:
        return Claim(self.qubits[row, 0], self.partner[row], self.channel[row], self.waveform[row], self.cycles[row])
