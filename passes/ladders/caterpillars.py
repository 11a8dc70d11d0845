"""Paths with legs, on which parity twine runs. A leg costs one CNOT a round, where a site of the spine costs two."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qir.core.devices.device import Device, per_device
from qir.passes.routing.paths import longest_path

BEAM_WIDTH = 24
TIDINESS = (0.1, 0.6)
"""What an edge between covered and free qubits costs, in qubits. More keeps the path from walling itself in."""


class Caterpillar(NamedTuple):
    """For each site of the spine from the root on, that site and then its legs."""

    segments: tuple[tuple[int, ...], ...]

    @staticmethod
    def along(path: Sequence[int], neighbours: Sequence[Sequence[int]]) -> Caterpillar:
        """Each qubit beside the path is a leg of its first neighbour there."""
        taken, segments = set(path), []
        for site in path:
            legs = [other for other in neighbours[site] if other >= 0 and other not in taken]
            taken.update(legs)
            segments.append((site, *legs))
        return Caterpillar(tuple(segments))

    @property
    def sites(self) -> list[int]:
        """They retire in the opposite order."""
        return [site for segment in self.segments for site in segment]

    def head(self, size: int) -> Caterpillar:
        segments = []
        for segment in self.segments:
            segments += [segment[:size]] if size > 0 else []
            size -= len(segment)
        return Caterpillar(tuple(segments))

    @property
    def turns(self) -> list[int]:
        """The sites in the order of their wires' rounds: the spine, and then the legs as their ends retire."""
        return [segment[0] for segment in self.segments] + [leg for own in self.segments for leg in own[1:]][::-1]

    @property
    def cnots(self) -> int:
        costs = [2 if index == 0 else 1 for segment in self.segments for index in range(len(segment))]
        return sum(cost * (len(costs) - position) for position, cost in enumerate(costs))


@per_device
def _known(device: Device) -> dict[int, Caterpillar | None]:
    return {}


def caterpillar(device: Device, size: int) -> Caterpillar | None:
    """The cheapest of `size` qubits that the search finds."""
    known = _known(device)
    if size not in known:
        found = (Caterpillar.along(path, device.neighbours).head(size) for path in _spines(device, size))
        known[size] = min((each for each in found if len(each.sites) == size), key=lambda c: c.cnots, default=None)
    return known[size]


def _spines(device: Device, size: int) -> Iterator[Sequence[int]]:
    path = longest_path(device, size)
    yield from (path, path[::-1])
    around = [sum(1 << other for other in own) for own in device.neighbours]
    for tidiness in TIDINESS:
        yield _covering_path(device, around, size, tidiness)


def _covering_path(device: Device, around: list[int], size: int, tidiness: float) -> Sequence[int]:
    """A beam search for a short path with `size` qubits on or beside it. Sets of qubits are the bits of a number."""

    def extended(loss: float, covered: int, path: tuple[int, ...], qubit: int) -> tuple[float, int, tuple[int, ...]]:
        for other in (qubit, *device.neighbours[qubit]):
            if not covered >> other & 1:
                loss += tidiness * (around[other].bit_count() - 2 * (around[other] & covered).bit_count()) - 1
                covered |= 1 << other
        return loss, covered, (*path, qubit)

    beam = [extended(0.0, 0, (), qubit) for qubit in device.live_qubits]
    best: tuple[int, ...] = ()
    while beam:
        beam = sorted({(covered, path[-1]): (loss, covered, path) for loss, covered, path in beam}.values())[
            :BEAM_WIDTH
        ]
        _, covered, best = max(beam, key=lambda state: state[1].bit_count())
        if covered.bit_count() >= size:
            break
        beam = [extended(*state, q) for state in beam for q in device.neighbours[state[2][-1]] if q not in state[2]]
    return best
