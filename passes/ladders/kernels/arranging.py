"""Arranges wires on the sites of a patch by annealing, so that those that meet often are near each other."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import exp
from cython.cimports.qir.core.kernels.arrays import ConstDoubles, ConstIntRows, ConstInts, Ints
from cython.cimports.qir.core.kernels.noise import mixed

from qir.core.interrupts import poll

STAGES = cython.declare(cython.int, 32)


def arranged(
    weights: Any, distance: ConstIntRows, neighbours: ConstIntRows, start: Any, heat: float, work: float, seed: int
) -> Any:
    """The site of each wire. `heat` is the first temperature, as a share of a wire's mean weight."""
    rows, columns = np.nonzero(weights)
    count: cython.int = len(weights)
    first: ConstInts = np.searchsorted(rows, np.arange(count + 1)).astype(np.int32)
    partner: ConstInts = columns.astype(np.int32)
    weight: ConstDoubles = weights[rows, columns].astype(float)
    site: Ints = start.astype(np.int32)
    wire_at: Ints = np.argsort(start).astype(np.int32)
    hottest: cython.double = heat * weights.sum() / count
    moves: cython.int = int(min(work / (2 * len(rows) / count + 10), 40.0 * count * count) / STAGES)
    noise: cython.ulonglong = seed
    stage: cython.int
    i: cython.int
    for stage in range(STAGES):
        poll()
        temperature: cython.double = hottest * (1 - (stage + 1.0) / STAGES) ** 2 + 1e-9
        for _ in range(moves):
            noise = mixed(noise)
            a: cython.int = (noise & 0xFFFF) * count >> 16
            if first[a] == first[a + 1]:
                continue
            here: cython.int = site[a]
            there: cython.int = site[partner[first[a] + ((noise >> 16 & 0xFFFF) * (first[a + 1] - first[a]) >> 16)]]
            beside: cython.int = neighbours[there, (noise >> 32 & 0xFF) * neighbours.shape[1] >> 8]
            there = beside if beside >= 0 else there
            b: cython.int = wire_at[there]
            change: cython.double = 0
            for i in range(first[a], first[a + 1]):
                if partner[i] != b:
                    change += weight[i] * (distance[there, site[partner[i]]] - distance[here, site[partner[i]]])
            for i in range(first[b], first[b + 1]):
                if partner[i] != a:
                    change += weight[i] * (distance[here, site[partner[i]]] - distance[there, site[partner[i]]])
            if change <= 0 or (change < 12 * temperature and noise >> 40 < (1 << 24) * exp(-change / temperature)):
                site[a], site[b], wire_at[there], wire_at[here] = there, here, a, b
    return np.asarray(site)
