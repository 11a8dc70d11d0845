"""The space-time reservation table: for each resource, its load as a step function of time.

A function is a doubly linked list of spans of constant load, and its last span lasts for ever. So a wait costs
the same however long it is. Span r is the first of resource r, and starts before tick 0.
"""

import cython
import numpy as np

FOREVER = 1 << 60
_FOREVER = cython.declare(cython.longlong, FOREVER)


class Reservations:
    def __init__(self, resources: int) -> None:
        self.count = resources
        self.since = np.full(2 * resources, -1, np.int64)
        self.load = np.zeros(2 * resources, np.int32)
        self.earlier = np.full(2 * resources, -1, np.int32)
        self.later = np.full(2 * resources, -1, np.int32)
        self.cursor = np.arange(resources, dtype=np.int32)  # the span last found, as the next is seldom far

    def find(self, resource: cython.int, tick: cython.longlong) -> cython.int:
        """The span that holds `tick`."""
        span: cython.int = self.cursor[resource]
        while self.since[span] > tick:
            span = self.earlier[span]
        while self.until(span) <= tick:
            span = self.later[span]
        self.cursor[resource] = span
        return span

    def until(self, span: cython.int) -> cython.longlong:
        return _FOREVER if self.later[span] < 0 else self.since[self.later[span]]

    def add(
        self, resource: cython.int, start: cython.longlong, end: cython.longlong, amount: cython.int
    ) -> cython.void:
        """Changes the load from `start` up to `end`, which may be FOREVER."""
        if start >= end:
            return
        first: cython.int = self.split(resource, start)
        stop: cython.int = -1 if end == _FOREVER else self.split(resource, end)
        span: cython.int = first
        while span != stop:
            self.load[span] += amount
            span = self.later[span]
        if stop >= 0:
            self.merge(resource, stop)
        self.merge(resource, first)

    def first_window(
        self, resource: cython.int, tick: cython.longlong, length: cython.longlong, most: cython.int
    ) -> cython.longlong:
        """The start, from `tick` on, of the first `length` ticks with a load of at most `most`; or FOREVER."""
        span: cython.int = self.find(resource, tick)
        while span >= 0 and self.since[span] < tick + length:
            if self.load[span] > most:
                tick = self.until(span)
            span = self.later[span]
        return tick

    def split(self, resource: cython.int, tick: cython.longlong) -> cython.int:
        """The span that starts at `tick`, which is cut from another if need be."""
        span: cython.int = self.find(resource, tick)
        if self.since[span] == tick:
            return span
        new: cython.int = self.count
        if new == self.since.shape[0]:
            self.since, self.load = np.resize(self.since, 2 * new), np.resize(self.load, 2 * new)
            self.earlier, self.later = np.resize(self.earlier, 2 * new), np.resize(self.later, 2 * new)
        self.count += 1
        self.since[new], self.load[new] = tick, self.load[span]
        self.earlier[new], self.later[new] = span, self.later[span]
        if self.later[span] >= 0:
            self.earlier[self.later[span]] = new
        self.later[span] = new
        return new

    def merge(self, resource: cython.int, span: cython.int) -> cython.void:
        """Joins a span to the one before it, if their loads are equal."""
        before: cython.int = self.earlier[span]
        if self.load[before] == self.load[span]:
            self.later[before] = self.later[span]
            if self.later[span] >= 0:
                self.earlier[self.later[span]] = before
            self.cursor[resource] = before
