"""A short spine that is fed from the rest of the chip, for twine in which a wire meets only the next few in turn.

In each round the wire that retires at the spine's end changes places, at a port, with the nearest wire that has not yet
been on the spine. So the cost grows with the number of wires times their band, and not with its square.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qir.core.devices.device import Device

TRIES = 24


class Conveyor(NamedTuple):
    spine: tuple[int, ...]
    feeds: list[list[int]]
    """For each further wire in turn, the way from its site to the port."""

    @staticmethod
    def behind(path: Sequence[int], neighbours: Sequence[Sequence[int]], size: int) -> Conveyor:
        """`path` is the spine and then the port. The result has fewer than `size` sites if no more can be reached."""
        *spine, port = path
        seen, feeds = set(path), [[port]]
        for way in feeds:
            if len(spine) + len(feeds) >= size:
                break
            fresh = [other for other in neighbours[way[0]] if other >= 0 and other not in seen]
            seen.update(fresh)
            feeds += [[other, *way] for other in fresh]
        return Conveyor(tuple(spine), feeds[: size - len(spine)])

    @property
    def sites(self) -> list[int]:
        """In the order of their wires' rounds."""
        return [*self.spine, *(way[0] for way in self.feeds)]

    @property
    def turns(self) -> list[int]:
        return self.sites

    @property
    def cnots(self) -> int:
        return len(self.spine) ** 2 + sum(2 * len(self.spine) + 3 * len(way) - 2 for way in self.feeds)


def conveyor(device: Device, band: int, size: int, seed: int) -> Conveyor | None:
    """The cheapest of a few whose port is central, and whose spine leads outward from it."""
    generator, live = random.Random(seed), np.array(device.live_qubits)
    ports = live[np.argsort(device.distances[np.ix_(live, live)].sum(axis=1), kind="stable")[:TRIES]].tolist()
    found = []
    for port in ports * 2:
        path, away = [port], device.distances[port].tolist()
        while len(path) <= band and (steps := [q for q in device.neighbours[path[-1]] if q not in path]):
            path.append(max(steps, key=lambda q: (len(device.neighbours[q]) > 1, away[q] + 3 * generator.random())))
        if len(path) > band and len((shape := Conveyor.behind(path[::-1], device.neighbours, size)).sites) == size:
            found.append(shape)
    return min(found, key=lambda shape: shape.cnots, default=None)
