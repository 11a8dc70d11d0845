"""Quickest routes through the reservation table, by safe-interval path planning (Phillips and Likhachev).

A state is a well and an opening of it: a longest stretch of time in which it has room for one more ion. Since an
ion may wait, only the earliest arrival in each opening matters, and A* visits each opening once.
"""

from functools import lru_cache
from heapq import heappop, heappush
from typing import Any, TypeAlias

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import IntRows, Ints
from cython.cimports.qir.passes.ion.kernels.geometry import PITCH, steps_between
from cython.cimports.qir.passes.ion.kernels.reservations import Reservations

from qir.core.ion.fabric import Fabric, Well
from qir.passes.ion.kernels.reservations import FOREVER

Hops: TypeAlias = list[tuple[int, int]]
"""The tick at which each move starts, and the number of the well that it goes to."""

# A well's resources are its four channels, for ions that go out by them, and then the well itself.
_HEADINGS = ((1, 0), (0, 1), (-1, 0), (0, -1))
_ROOM = cython.declare(cython.int, 4)
_RESOURCES = cython.declare(cython.int, 5)
_ANY_PARKING = cython.declare(cython.int, -1)
_FOREVER = cython.declare(cython.longlong, FOREVER)


@cython.final
@cython.cclass
class _State:
    well: cython.int
    ready: cython.longlong  # the first tick at which the ion can move on
    closes: cython.longlong  # the last one
    parent: object


@cython.final
@cython.cclass
class Pathfinder:
    """The fabric's wells by number, their reservations, and the search."""

    wells = cython.declare(list, visibility="readonly")
    numbers = cython.declare(dict, visibility="readonly")
    table: Reservations
    capacity: cython.int
    place: IntRows
    neighbours: IntRows  # by heading, or -1
    parked: Ints

    goal: cython.int
    soonest: cython.longlong  # no useful arrival at the goal is earlier
    queue: list  # type: ignore[type-arg]
    earliest: dict  # type: ignore[type-arg]
    pushes: cython.longlong

    def __init__(self, fabric: Fabric) -> None:
        self.wells, self.numbers, self.place, self.neighbours = _layout(fabric.size)
        self.table = Reservations(len(self.wells) * _RESOURCES)
        self.capacity = fabric.capacity
        self.parked = np.zeros(len(self.wells), np.int32)

    def occupy(self, well: cython.int, start: cython.longlong, end: cython.longlong, ions: cython.int) -> None:
        self.table.add(well * _RESOURCES + _ROOM, start, end, ions)
        if end == _FOREVER:
            self.parked[well] += ions

    def first_window(self, well: cython.int, tick: cython.longlong, length: cython.longlong, ions: cython.int) -> int:
        """The first tick from which the well holds no more than `ions` for `length` ticks."""
        return self.table.first_window(well * _RESOURCES + _ROOM, tick, length, ions)

    def reserve(self, well: cython.int, since: cython.longlong, hops: Hops, end: int, ions: cython.int) -> None:
        """Books a journey from `well`, or from outside if that is -1, and the stay after it. -1 ions cancel it."""
        tick: cython.longlong
        target: cython.int
        heading: cython.int
        for tick, target in hops:
            if well >= 0:
                self.table.add(well * _RESOURCES + _ROOM, since, tick, ions)
                for heading in range(_ROOM):
                    if self.neighbours[well, heading] == target:
                        self.table.add(well * _RESOURCES + heading, tick, tick + 1, ions)
            well, since = target, tick
        if well >= 0:
            self.occupy(well, since, end, ions)

    def route(self, well: int, ready: int, outside: bool, goal: int, until: int) -> Hops | None:
        """The quickest way into `goal` that lets the ion stay there up to `until`. It may wait `outside` `well`."""
        state: _State
        self.goal, self.queue, self.earliest, self.pushes = goal, [], {}, 0
        self.soonest = 0 if goal == _ANY_PARKING else self._opening(goal, until) + 1
        if outside:
            self._enter(None, well, -1, ready, _FOREVER - 1)
        else:
            closes: cython.longlong = self._closing(self.table.find(well * _RESOURCES + _ROOM, ready))
            self._push(None, well, ready, max(closes, ready))
        while self.queue:
            state = heappop(self.queue)[3]
            if state.closes >= until and self._is_goal(state.well):
                return _hops(state, outside)
            if self.earliest[state.well, state.closes] == state.ready:
                self._expand(state)
        return None

    def park(self, well: int, ready: int) -> Hops | None:
        """The quickest way to a well where the ion can stay for ever, and be in nobody's way."""
        return self.route(well, ready, False, _ANY_PARKING, FOREVER)

    @cython.cfunc
    def _is_goal(self, well: cython.int) -> cython.bint:
        if self.goal != _ANY_PARKING:
            return well == self.goal
        return self.place[well, 1] % PITCH != PITCH // 2 and self.parked[well] < self.capacity - 1

    @cython.cfunc
    def _closing(self, span: cython.int) -> cython.longlong:
        """When the well next has no room, from this span on."""
        while span >= 0 and self.table.load[span] < self.capacity:
            span = self.table.later[span]
        return _FOREVER if span < 0 else self.table.since[span]

    @cython.cfunc
    def _opening(self, well: cython.int, tick: cython.longlong) -> cython.longlong:
        """Since when the well has had room, just before `tick`."""
        span: cython.int = self.table.find(well * _RESOURCES + _ROOM, tick - 1)
        while span >= 0 and self.table.load[span] < self.capacity:
            tick, span = self.table.since[span], self.table.earlier[span]
        return tick

    @cython.cfunc
    def _expand(self, state: _State) -> cython.void:
        heading: cython.int
        for heading in range(_ROOM):
            target: cython.int = self.neighbours[state.well, heading]
            if target >= 0:
                oncoming: cython.int = target * _RESOURCES + (heading + 2) % _ROOM
                self._enter(state, target, oncoming, state.ready, min(state.closes, _FOREVER - 1))

    @cython.cfunc
    def _enter(
        self,
        parent: _State | None,
        well: cython.int,
        oncoming: cython.int,
        tick: cython.longlong,
        last: cython.longlong,
    ) -> cython.void:
        """Queues the first move into each opening of `well` that can start from `tick` to `last`."""
        room: cython.int = well * _RESOURCES + _ROOM
        while tick <= last:
            opens: cython.longlong = self.table.first_window(room, tick, 1, self.capacity - 1)
            if opens > last:
                return
            tick = opens if oncoming < 0 else self.table.first_window(oncoming, opens, 1, 0)
            if tick == opens:
                tick = self._closing(self.table.find(room, opens))
                self._push(parent, well, opens + 1, tick)

    @cython.cfunc
    def _push(
        self, parent: _State | None, well: cython.int, ready: cython.longlong, closes: cython.longlong
    ) -> cython.void:
        if self.earliest.get((well, closes), FOREVER) <= ready:
            return
        self.earliest[well, closes] = ready
        state: _State = _State.__new__(_State)
        state.well, state.ready, state.closes, state.parent = well, ready, closes, parent
        left: cython.int = 0
        if self.goal != _ANY_PARKING:
            left = steps_between(
                self.place[well, 0], self.place[well, 1], self.place[self.goal, 0], self.place[self.goal, 1]
            )
        self.pushes += 1
        # Without `soonest`, an ion that is early would search the whole fabric for a way to be less so.
        heappush(self.queue, (max(ready + left, self.soonest), left, self.pushes, state))


def _hops(last: _State, outside: bool) -> Hops:
    hops = []
    state: Any = last
    while state is not None:
        last = state
        hops.append((last.ready - 1, last.well))
        state = last.parent
    hops.reverse()
    return hops if outside else hops[1:]


@lru_cache(maxsize=2)
def _layout(size: int) -> tuple[list[Well], dict[Well, int], Any, Any]:
    """The wells, their numbers, their coordinates and their neighbours."""
    side = Fabric(size).side
    wells = [(x, y) for x in range(side + 1) for y in range(0, side + 1, PITCH if x % PITCH else 1)]
    numbers = {well: number for number, well in enumerate(wells)}
    neighbours = [[numbers.get((x + dx, y + dy), -1) for dx, dy in _HEADINGS] for x, y in wells]
    return wells, numbers, np.array(wells, np.int32), np.array(neighbours, np.int32)
