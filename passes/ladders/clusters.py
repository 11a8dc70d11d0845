"""Writes a wide window whose rotations come in clusters, many on a few wires, as lattice models' do.

Each cluster's wires are swapped together, and the beam search writes it there. That leaves them permuted, and no more.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from qir.core.interrupts import poll
from qir.passes.ladders.networks import Network
from qir.passes.ladders.patches import Patch
from qir.passes.ladders.windows import BeamTuning, Letters, Window, finished

Indices = NDArray[np.intp]

MOST_WIRES = 8
LEAST_DENSITY = 5
"""The fewest rotations on several wires, for each wire of a cluster, that make a search worth its while."""
LEAST_POOL = 64
"""So many rotations that commute wire by wire may go in any order that suits the layout."""
WAITING = 0.2
"""What it costs to start a cluster one gate later, in SWAPs."""
ORDERED = BeamTuning(window=24, reach=8, decay=0.9, images=0.45, final_images=0.5)
COMMUTING = BeamTuning(window=48, reach=48, decay=0.99, images=0.2, final_images=0.5)


def is_clustered(axes: Letters) -> bool:
    """Whether the rotations are dense, and those that come first do form a cluster, as on few wires they must."""
    sizes = np.count_nonzero(axes, axis=1)
    if sizes.max(initial=0) > MOST_WIRES or np.count_nonzero(sizes > 2) <= LEAST_DENSITY * axes.any(axis=0).sum():
        return False
    if axes.shape[1] <= 2 * MOST_WIRES:
        return bool(2 * sizes.max() <= axes.shape[1] and len(axes) > MOST_WIRES * LEAST_DENSITY * axes.shape[1])
    rotations, wires = _Clusters(axes).grown(int(np.argmax(sizes > 2)))
    return bool(np.count_nonzero(sizes[rotations] > 1) >= LEAST_DENSITY * len(wires))


def write_clusters(window: Window, network: Network, width: int, turn_time: int) -> None:
    """`window` names the sites as they are now."""
    clusters, patch = _Clusters(window.axes), network.patch
    holder = np.argsort(network.site)  # by column of the window
    ready = np.zeros(len(holder))
    shapes: dict[bytes, Patch] = {}
    while clusters.left.any():
        poll()
        sites = network.site[holder]
        if seeds := clusters.commuting_seeds():
            seed = min(seeds, key=lambda seed: _effort(patch, sites[window.axes[seed] != 0], ready))
            wires = np.flatnonzero(window.axes[seed])
            rotations = clusters.within(wires)[0]
        else:
            rotations, wires = clusters.grown(int(clusters.left.argmax()))
        clusters.left[rotations] = False
        swaps = _gathering(patch, sites[wires].tolist(), ready)
        network.swap(swaps)
        wires = wires[np.argsort(network.site[holder[wires]])]
        sites = network.site[holder[wires]]
        adjacent = patch.distance[np.ix_(sites, sites)] == 1
        if (shape := shapes.get(adjacent.tobytes())) is None:
            shape = shapes[adjacent.tobytes()] = Patch.joined(adjacent)
        tuning = replace(COMMUTING if seeds else ORDERED, width=width, seed=network.seed)
        frame = window.part(rotations, wires).written(shape, tuning, turn_time, np.inf)
        assert frame is not None
        table, own = finished(frame, shape)
        moved = np.arange(len(holder), dtype=np.int32)
        moved[sites] = sites[own]
        network.add(table.relabel(sites), moved)
        ready[sites] = ready[sites].max() + frame.duration
    sites, count = network.site[holder], len(window.angles)
    origin = np.argsort(sites)
    images = np.stack([2 * origin, 2 * origin + 1], axis=1).ravel()
    clifford = Window(
        window.table,
        window.images[images][:, origin],
        window.negative[count:][images],
        window.angles[:0],
        window.rows[:0],
        0,
    )
    network.add(*finished(clifford.frame(turn_time), patch))


class _Clusters:
    def __init__(self, axes: Letters) -> None:
        self.axes, self.sizes = axes, np.count_nonzero(axes, axis=1)
        self.left = np.ones(len(axes), np.bool_)

    def commuting_seeds(self) -> list[int]:
        """The widest of the next rotations, if many of those have the same letters on the wires that they share."""
        rows = np.flatnonzero(self.left)
        if _agreeing(self.axes[rows[:LEAST_POOL]]) < min(LEAST_POOL, len(rows)):
            return []
        pool = rows[: _agreeing(self.axes[rows])]
        return list(pool[self.sizes[pool] == self.sizes[pool].max()][:LEAST_POOL].tolist())

    def within(self, wires: Indices) -> tuple[Indices, int]:
        """The rotations that lie on `wires` and can go now; and the first that lies partly on them, or -1."""
        letters = self.axes[:, wires]
        counts = np.count_nonzero(letters, axis=1)
        rows = np.flatnonzero(self.left & (counts > 0))
        letters, inside = letters[rows], counts[rows] == self.sizes[rows]
        flags = (1 << letters) >> 1
        passed = np.bitwise_or.accumulate(flags * ~inside[:, None], axis=0)
        blocked = inside & ((passed & ~flags) * (letters != 0)).any(axis=1)
        return rows[inside & (np.cumsum(blocked) == 0)], -1 if inside.all() else int(rows[inside.argmin()])

    def grown(self, seed: int) -> tuple[Indices, Indices]:
        """The rotations and wires of a cluster that takes in the wires of each rotation in its way, while it may."""
        wires = np.flatnonzero(self.axes[seed])
        best, obstacle = self.within(wires)
        found = best, wires
        while obstacle >= 0 and len(wires := np.union1d(wires, np.flatnonzero(self.axes[obstacle]))) <= MOST_WIRES:
            rotations, obstacle = self.within(wires)
            if len(rotations) * len(found[1]) > len(found[0]) * len(wires):
                found = rotations, wires
        return found


def _agreeing(axes: Letters) -> int:
    """How many of the first strings have one letter for each wire."""
    seen = np.bitwise_or.accumulate((1 << axes) >> 1, axis=0)
    return int(np.count_nonzero(~(seen & (seen - 1)).any(axis=1)))


def _effort(patch: Patch, sites: Indices, ready: NDArray[np.float64]) -> float:
    return float(patch.distance[sites].sum(axis=0).min() + WAITING * ready[sites].max())


def _gathering(patch: Patch, sites: list[int], ready: NDArray[np.float64]) -> list[tuple[int, int]]:
    """SWAPs that make `sites` connected, around the most central, by way of sites that are free early."""
    cluster = [sites.pop(int(patch.distance[np.ix_(sites, sites)].sum(axis=1).argmin()))]
    away, swaps = patch.distance[cluster[0]], []
    while sites:
        site = sites.pop(int(away[sites].argmin()))
        while away[site] > 1:
            step = min((s for s in patch.neighbours[site].tolist() if s >= 0 and away[s] < away[site]), key=ready.item)
            ready[site] = ready[step] = max(ready[site], ready[step]) + 3
            swaps.append((site, step))
            site = step
        cluster.append(site)
        away = np.minimum(away, patch.distance[site])
    return swaps
