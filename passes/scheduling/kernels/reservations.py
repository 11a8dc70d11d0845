"""A table of what each resource has been promised to, which enforces the rules of `Resources`.

Each resource has a track of intervals, so the cost of an operation does not depend on how many cycles it takes.
"""

import cython
from cython.cimports.libc.stdlib import calloc, free, realloc
from cython.cimports.libc.string import memmove
from cython.cimports.qir.passes.scheduling.kernels.claims import Claim, Interval, Track

from qir.core.devices.resources import Resources


class Reservations:
    """With `backward`, time runs from the end of the program, so that a claim's end is its true start."""

    def __init__(self, resources: Resources, backward: bool = False) -> None:
        qubits: cython.int = len(resources.generator)
        edges: cython.int = len(resources.parked)
        self.backward = backward
        self.generator = resources.generator
        self.edge = resources.edge
        self.parked = resources.parked
        self.conflicts = resources.conflicts
        self.parks = self.parked.shape[1] > 1
        edges *= self.conflicts.shape[1] > 1
        count: cython.int = 2 * qubits + edges + resources.channel_count
        self.blocked = cython.cast(cython.pointer[Track], calloc(count, cython.sizeof(Track)))  # in use or parked
        if self.blocked == cython.NULL:
            raise MemoryError
        self.track_count = count
        self.busy = self.blocked + qubits  # in use; kept only if the device parks
        self.running = self.busy + qubits  # by edge; kept only if any conflict
        self.channels = self.running + edges

    def __dealloc__(self) -> None:
        index: cython.int
        for index in range(self.track_count):
            free(self.blocked[index].at)
        free(self.blocked)

    def first_fit(self, claim: Claim, cycle: cython.longlong) -> int:
        """`earliest` for Python, where a claim is a dictionary."""
        return self.earliest(claim, cycle)

    def book(self, claim: Claim, start: cython.longlong) -> None:
        """`reserve` for Python."""
        self.reserve(claim, start)

    def earliest(self, claim: Claim, cycle: cython.longlong) -> cython.longlong:
        """The first start, from `cycle` on, at which the claim breaks no rule."""
        tried: cython.longlong = -1
        edge: cython.int = self.edge[claim.a, claim.b] if claim.b >= 0 else -1
        i: cython.int
        while cycle != tried:
            cycle = tried = _gap(self.blocked + claim.a, cycle, claim.cycles)
            if claim.channel >= 0:
                cycle = self._slot(claim, cycle)
            if edge < 0:
                continue
            cycle = _gap(self.blocked + claim.b, cycle, claim.cycles)
            i = 0
            while self.conflicts[edge, i] >= 0:
                cycle = _gap(self.running + self.conflicts[edge, i], cycle, claim.cycles)
                i += 1
            i = 0
            while self.parked[edge, i] >= 0:
                cycle = _gap(self.busy + self.parked[edge, i], cycle, claim.cycles)
                i += 1
        return cycle

    def shared(self, claim: Claim, cycle: cython.longlong) -> cython.bint:
        """Whether a claim that fits at `cycle` would find its waveform on the channel already."""
        if claim.channel < 0:
            return False
        track: cython.pointer[Track] = self.channels + claim.channel
        index: cython.int = _first_after(track, cycle)
        return index < track.count and track.at[index].start <= cycle

    def reserve(self, claim: Claim, start: cython.longlong) -> cython.void:
        end: cython.longlong = start + claim.cycles
        qubit: cython.int
        i: cython.int
        for i in range(1 + (claim.b >= 0)):
            qubit = claim.b if i else claim.a
            _cover(self.blocked + qubit, start, end, 0, True)
            if self.parks:
                _cover(self.busy + qubit, start, end, 0, True)
        if claim.channel >= 0:
            _cover(self.channels + claim.channel, start, end, claim.waveform, False)
        if claim.b < 0:
            return
        edge: cython.int = self.edge[claim.a, claim.b]
        for i in range(self.parked.shape[1]):
            if self.parked[edge, i] >= 0:
                _cover(self.blocked + self.parked[edge, i], start, end, 0, True)
        if self.conflicts.shape[1] > 1:
            _cover(self.running + edge, start, end, 0, True)

    def _slot(self, claim: Claim, cycle: cython.longlong) -> cython.longlong:
        """The first start at which a claim has its channel to itself, or truly starts together with its like."""
        track: cython.pointer[Track] = self.channels + claim.channel
        index: cython.int = _first_after(track, cycle)
        while index < track.count and track.at[index].start < cycle + claim.cycles:
            taken: cython.pointer[Interval] = track.at + index
            index += 1
            if taken.waveform == claim.waveform:
                joined: cython.longlong = taken.end - claim.cycles if self.backward else taken.start
                if joined >= cycle and (index == track.count or track.at[index].start >= joined + claim.cycles):
                    return joined
            cycle = taken.end
        return cycle


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _first_after(track: cython.pointer[Track], cycle: cython.longlong) -> cython.int:
    """The first interval that ends after a cycle. It is most often among the last, so the search starts there."""
    high: cython.int = track.count
    stride: cython.int = 1
    while high >= stride and track.at[high - stride].end > cycle:
        high -= stride
        stride *= 2
    low: cython.int = max(high - stride + 1, 0)
    while low < high:
        middle: cython.int = (low + high) >> 1
        if track.at[middle].end > cycle:
            high = middle
        else:
            low = middle + 1
    return high


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _gap(track: cython.pointer[Track], cycle: cython.longlong, cycles: cython.longlong) -> cython.longlong:
    index: cython.int = _first_after(track, cycle)
    while index < track.count and track.at[index].start < cycle + cycles:
        cycle = track.at[index].end
        index += 1
    return cycle


@cython.cfunc
@cython.inline
def _cover(
    track: cython.pointer[Track], start: cython.longlong, end: cython.longlong, waveform: cython.int, joins: cython.bint
) -> cython.int:
    """Adds an interval. It takes in those that it overlaps and, if it `joins`, those that it only meets."""
    first: cython.int = _first_after(track, start - joins)
    last: cython.int = first
    while last < track.count and track.at[last].start < end + joins:
        last += 1
    if last > first:
        start, end = min(start, track.at[first].start), max(end, track.at[last - 1].end)
    elif track.count == track.capacity:
        _grow(track)
    if last != first + 1 and last < track.count:
        memmove(track.at + first + 1, track.at + last, (track.count - last) * cython.sizeof(Interval))
    track.at[first].start, track.at[first].end, track.at[first].waveform = start, end, waveform
    track.count += first + 1 - last
    return 0


@cython.cfunc
def _grow(track: cython.pointer[Track]) -> cython.int:
    grown: cython.p_void = realloc(track.at, (2 * track.capacity + 8) * cython.sizeof(Interval))
    if grown == cython.NULL:
        raise MemoryError
    track.at, track.capacity = cython.cast(cython.pointer[Interval], grown), 2 * track.capacity + 8
    return 0
