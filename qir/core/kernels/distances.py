"""Breadth-first search from every vertex of a graph."""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import ConstInts, IntRows, Ints


def all_distances(offsets: ConstInts, neighbours: ConstInts, unreachable: cython.int) -> Any:
    """The neighbours of vertex v are `neighbours[offsets[v]:offsets[v + 1]]`."""
    count: cython.int = offsets.shape[0] - 1
    distances: IntRows = np.full((count, count), unreachable, np.int32)
    queue: Ints = np.empty(count, np.int32)
    origin: cython.int
    i: cython.int
    for origin in range(count):
        queue[0], distances[origin, origin] = origin, 0
        head: cython.int = 0
        tail: cython.int = 1
        while head < tail < count:
            for i in range(offsets[queue[head]], offsets[queue[head] + 1]):
                if distances[origin, neighbours[i]] == unreachable:
                    distances[origin, neighbours[i]] = distances[origin, queue[head]] + 1
                    queue[tail] = neighbours[i]
                    tail += 1
            head += 1
    return np.asarray(distances)
