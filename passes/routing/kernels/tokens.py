"""Token swapping, exact and approximate.

Tokens are numbered from 0. A vertex without one holds the blank, number `count`, which is at distance 0 from its
goal wherever it is. `total` is always the sum of the tokens' distances, and a swap lowers it by at most 2.
"""

from collections.abc import Mapping, Sequence

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import IntRows, Ints


@cython.final
@cython.cclass
class Board:
    count: cython.int
    first: Ints  # by vertex, where its neighbours begin
    adjacent: Ints
    distance: IntRows  # by token and vertex, to the token's goal
    origin: Ints  # by token, its vertex at the start
    vertex: Ints  # by token
    token: Ints  # by vertex
    total: cython.int
    path: Ints  # the vertices of a walk
    on_path: Ints  # by vertex, its index in `path`, or -1
    trail: IntRows  # the swaps of the exact search
    steps_left: cython.long

    def __init__(self, neighbours: Sequence[Sequence[int]], destination: Mapping[int, int]) -> None:
        self.count = len(destination)
        self.first = np.cumsum([0, *map(len, neighbours)], dtype=np.int32)
        self.adjacent = np.array([other for others in neighbours for other in others], np.int32)
        self.origin = np.array(list(destination), np.int32)
        self.vertex = np.zeros(self.count + 1, np.int32)
        self.token = np.empty(len(neighbours), np.int32)
        self.path = np.empty(len(neighbours), np.int32)
        self.on_path = np.full(len(neighbours), -1, np.int32)
        self.distance = np.full((self.count + 1, len(neighbours)), -1, np.int32)
        self.distance[self.count, :] = 0
        if len(set(destination.values())) < self.count:
            raise ValueError("two tokens have the same destination")
        for token, (origin, goal) in enumerate(destination.items()):
            if not (0 <= origin < len(neighbours) and 0 <= goal < len(neighbours) and self._measure(token, goal)):
                raise ValueError(f"there is no way from vertex {origin} to vertex {goal}")

    def approximate(self, variant: cython.int) -> list[tuple[int, int]]:
        """Follows the tokens' ways home until they close a cycle, which is rotated, or end, which is one swap."""
        swaps: list[tuple[int, int]] = []
        turn: cython.int = variant * self.count // 4
        self._reset()
        while self.total:
            while self.distance[turn % self.count, self.vertex[turn % self.count]] == 0:
                turn += 1
            self._walk(self.vertex[turn % self.count], variant, swaps)
            turn = (turn + 1) % self.count
        return swaps

    def shorter_than(self, length: cython.int, steps: cython.long) -> list[tuple[int, int]] | None:
        """The fewest swaps, by iterative deepening, if they are fewer than `length` and found within `steps`."""
        self._reset()
        self.trail = np.full((length + 1, 2), -1, np.int32)
        self.steps_left = steps
        for allowed in range((self.total + 1) // 2, length):
            if self._search(0, allowed):
                return [(self.trail[i + 1, 0], self.trail[i + 1, 1]) for i in range(allowed)]
        return None

    @cython.cfunc
    def _measure(self, token: cython.int, goal: cython.int) -> cython.bint:
        """Fills in a token's distances, and tells whether it can reach its goal."""
        done: cython.int = 0
        found: cython.int = 1
        edge: cython.int
        self.path[0] = goal
        self.distance[token, goal] = 0
        while done < found:
            here: cython.int = self.path[done]
            done += 1
            for edge in range(self.first[here], self.first[here + 1]):
                if self.distance[token, self.adjacent[edge]] < 0:
                    self.distance[token, self.adjacent[edge]] = self.distance[token, here] + 1
                    self.path[found] = self.adjacent[edge]
                    found += 1
        return self.distance[token, self.origin[token]] >= 0

    @cython.cfunc
    def _reset(self) -> cython.void:
        token: cython.int
        self.token[:] = self.count
        self.total = 0
        for token in range(self.count):
            self.vertex[token] = self.origin[token]
            self.token[self.origin[token]] = token
            self.total += self.distance[token, self.origin[token]]

    @cython.cfunc
    def _gain(self, a: cython.int, b: cython.int) -> cython.int:
        """How much nearer to its goal the token on a is on b."""
        return self.distance[self.token[a], a] - self.distance[self.token[a], b]

    @cython.cfunc
    def _swap(self, a: cython.int, b: cython.int) -> cython.void:
        self.total -= self._gain(a, b) + self._gain(b, a)
        self.token[a], self.token[b] = self.token[b], self.token[a]
        self.vertex[self.token[a]] = a
        self.vertex[self.token[b]] = b

    @cython.cfunc
    def _walk(self, here: cython.int, variant: cython.int, swaps: list[tuple[int, int]]) -> cython.void:
        length: cython.int = 0
        i: cython.int
        while here >= 0 and self.on_path[here] < 0:
            self.path[length] = here
            self.on_path[here] = length
            length += 1
            here = self._way_home(here, variant)
        for i in range(length - 1, length - 2 if here < 0 else self.on_path[here], -1):
            self._swap(self.path[i - 1], self.path[i])
            swaps.append((self.path[i - 1], self.path[i]))
        for i in range(length):
            self.on_path[self.path[i]] = -1

    @cython.cfunc
    def _way_home(self, here: cython.int, variant: cython.int) -> cython.int:
        """The next vertex for the token, or -1. A short cycle is best, and a token that is at home is worst."""
        best: cython.int = -1
        best_merit: cython.int = -1
        edge: cython.int
        for edge in range(self.first[here], self.first[here + 1]):
            there: cython.int = self.adjacent[edge]
            merit: cython.int = 3 + self.on_path[there]
            if self.on_path[there] < 0:
                merit = 1 if self.token[there] == self.count else 2 * (self.distance[self.token[there], there] > 0)
            if self._gain(here, there) > 0 and merit + variant % 2 > best_merit:
                best, best_merit = there, merit
        return best

    @cython.cfunc
    def _search(self, made: cython.int, left: cython.int) -> cython.bint:
        """Whether `left` more swaps will do. Two swaps in a row that commute are tried in one order only."""
        token: cython.int
        edge: cython.int
        if self.total == 0 or self.total > 2 * left or self.steps_left <= 0:
            return self.total == 0
        for token in range(self.count):
            if self.distance[token, self.vertex[token]] > left:
                return False
        for token in range(self.count):
            a: cython.int = self.vertex[token]
            for edge in range(self.first[a], self.first[a + 1]):
                b: cython.int = self.adjacent[edge]
                if self.token[b] < token or self._is_redundant(made, min(a, b), max(a, b)):
                    continue
                self.steps_left -= 1
                self.trail[made + 1, 0], self.trail[made + 1, 1] = min(a, b), max(a, b)
                self._swap(a, b)
                if self._search(made + 1, left - 1):
                    return True
                self._swap(a, b)
        return False

    @cython.cfunc
    def _is_redundant(self, made: cython.int, low: cython.int, high: cython.int) -> cython.bint:
        last_low: cython.int = self.trail[made, 0]
        last_high: cython.int = self.trail[made, 1]
        if low == last_low:
            return high == last_high
        return low < last_low and high != last_low and high != last_high
