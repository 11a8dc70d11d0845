"""The serial scheme of resource-constrained scheduling: each job in turn starts as early as it can."""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import ConstIntRows, ConstInts, ConstLongs, Longs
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


def start_cycles(jobs: Jobs, order: ConstInts, backward: cython.bint) -> Any:
    """Each job's start, in the given direction of time. `order` must respect the dependencies."""
    leaders: Adjacency = jobs.successors if backward else jobs.predecessors
    offsets: ConstInts = leaders.offsets
    nodes: ConstInts = leaders.nodes
    cycles: ConstLongs = jobs.cycles
    start: Longs = np.zeros(len(jobs.cycles), np.int64)
    placer: _Placer = _Placer(jobs, backward)
    ready: cython.longlong
    step: cython.int
    job: cython.int
    i: cython.int
    for step in range(order.shape[0]):
        job = order[step]
        ready = 0
        for i in range(offsets[job], offsets[job + 1]):
            ready = max(ready, start[nodes[i]] + cycles[nodes[i]])
        start[job] = placer.place(job, ready, cycles[job])
    return np.asarray(start)


@cython.final
@cython.cclass
class _Placer:
    table: Reservations
    backward: cython.bint
    first: ConstInts  # by job, the start of its list in `rows`
    rows: ConstInts
    qubits: ConstIntRows  # this and the rest by row
    waveform: ConstInts
    offset: ConstLongs
    cycles: ConstLongs

    def __init__(self, jobs: Jobs, backward: cython.bint) -> None:
        self.table = Reservations(jobs.resources, backward)
        self.backward = backward
        self.first = jobs.claims.offsets
        self.rows = jobs.claims.nodes
        self.qubits = jobs.table.qubits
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
        while fitted < count:
            row = self.rows[self.first[job] + i]
            found = self.table.earliest(self.claim(row), start + self.lag(row, span)) - self.lag(row, span)
            fitted = fitted + 1 if found == start else 1
            start = found
            i = (i + 1) % count
        for i in range(self.first[job], self.first[job + 1]):
            self.table.reserve(self.claim(self.rows[i]), start + self.lag(self.rows[i], span))
        return start

    @cython.cfunc
    @cython.exceptval(check=False)
    def lag(self, row: cython.int, span: cython.longlong) -> cython.longlong:
        return span - self.offset[row] - self.cycles[row] if self.backward else self.offset[row]

    @cython.cfunc
    @cython.exceptval(check=False)
    def claim(self, row: cython.int) -> Claim:
        qubit: cython.int = self.qubits[row, 0]
        waveform: cython.int = self.waveform[row]
        channel: cython.int = -1
        if waveform != 0:
            channel = self.table.generator[qubit] if waveform > 0 else self.table.feedline[qubit]
        return Claim(qubit, self.qubits[row, 1], channel, abs(waveform), self.cycles[row])
