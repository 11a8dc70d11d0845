"""Finds sweeps of dense commuting interactions in a stretch, and writes each as parity twine.

In a sweep the wires take turns. Each has at most two epochs: one for the wires before it, and one for those after. A
Fourier transform is a sweep, and so is a layer of ZZ rotations, in which any order will do.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.resources import Ints
from qir.core.gates import SYMBOLIC, Gate
from qir.core.gates.definitions import DEFINED, expand
from qir.core.gates.matrices import Matrix, pauli
from qir.core.table import ANGLE_COLUMNS, GateTable
from qir.passes.decomposition.parities import expand_parities
from qir.passes.ladders.caterpillars import Caterpillar, caterpillar
from qir.passes.ladders.conveyors import Conveyor, conveyor
from qir.passes.ladders.kernels.interactions import read_interactions
from qir.passes.ladders.kernels.layering import layers
from qir.passes.ladders.kernels.twining import twine
from qir.passes.ladders.ladders import write_between
from qir.passes.ladders.networks import Network, Plan, Task, cnot_count, opening_rows
from qir.passes.ladders.patches import Patch
from qir.passes.optimize.drop_rotations import SMALL
from qir.passes.optimize.kak import Floats, u_angles
from qir.passes.routing.paths import long_path

Mask = NDArray[np.bool_]

FEWEST_WIRES = 4
MOST_WIDER = 0.05
"""Gates on three qubits or more, for each CNOT."""
LEAST_DENSITY = 0.3
"""The share of all pairs that must interact. Twine takes under 2 CNOTs for every pair, and routing 4 to 6 for each."""
MOST_SWEEPS = 200
"""A stretch is left alone once it would take more sweeps of the size of the last."""
NARROWEST_BAND = 16
BANDED_GAIN = 1.3
"""How many times fewer gates a conveyor must take than a caterpillar, since it is nearly twice as deep."""
SHORT_EPOCH = 2
"""Interactions in epochs no longer than this are taken for the gates around a sweep."""
_PAULIS = np.array([pauli(letter) for letter in "XYZ"])


class Interactions(NamedTuple):
    """See `read_interactions`."""

    pairs: Ints
    epochs: Ints
    angles: Floats
    directions: Floats
    closing: Floats
    owner: Ints


class Sweep(NamedTuple):
    before: GateTable  # other gates
    gates: GateTable
    order: Ints  # of the wires that take part
    is_ordered: bool  # whether that order matters
    band: int  # how far apart in it two wires may be whose interaction cannot be dropped


@dataclass
class Twine(Plan):
    task: Task
    sweeps: list[Sweep]
    rest: GateTable

    def starts(self) -> Iterator[Network]:
        """The wires stand in the order of their first sweeps, and those outside the sweeps at the tail."""
        wires, first = self.task.wires, self.sweeps[0]
        order = dict.fromkeys(np.concatenate([*(sweep.order for sweep in self.sweeps), range(wires)]).tolist())
        for patch in self._patches():
            start = np.empty(wires, np.int32)
            start[list(order)] = np.arange(wires)
            start[first.order] = _shape_in(patch, len(first.order)).turns
            yield Network(patch, start)

    def _patches(self) -> Iterator[Patch]:
        device, wires, count = self.task.device, self.task.wires, len(self.sweeps[0].order)
        band = max(sweep.band for sweep in self.sweeps)
        full = caterpillar(device, wires)
        banded = conveyor(device, band, wires, self.task.seed) if 2 * band < count else None
        if banded and (full is None or BANDED_GAIN * banded.cnots < full.head(count).cnots):
            yield replace(Patch.of(device, banded.sites), spine=tuple(range(band + 1)), is_fed=True)
        elif full:
            yield replace(Patch.of(device, full.sites), spine=_spine(full))
            if self._suits_a_path and (path := long_path(device, wires)):
                yield replace(Patch.of(device, path), spine=tuple(range(wires)))

    @property
    def _suits_a_path(self) -> bool:
        """Legs save gates, but only a path is the same from both ends and all along, so that no wire has to move."""
        first, *later = self.sweeps
        return any(sweep.is_ordered or not np.isin(sweep.order, first.order).all() for sweep in later)

    def write(self, network: Network) -> bool:
        for before, gates, order, is_ordered, band in self.sweeps:
            shape = _shape_in(network.patch, len(order))
            if len(shape.sites) < len(order) or (isinstance(shape, Conveyor) and band > len(shape.spine)):
                return False
            if not write_between(before, self.task, network):
                return False
            if len(network.patch.spine) == self.task.wires and not network.patch.is_fed:
                shape = _nearest_piece(network.patch.spine, network.site[order])
            if is_ordered or network.patch.is_fed or set(network.site[order].tolist()) != set(shape.sites):
                network.move(order, np.array(shape.turns))
            _write_sweep(gates.relabel(network.site), shape, network)
        return network.dropped <= self.task.droppable


def plan_twine(stretch: GateTable, task: Task) -> Twine | None:
    is_with = stretch.gate == Gate.WITH
    wider = np.count_nonzero(stretch.qubits[:, 2] >= 0) + np.count_nonzero(is_with[1:] & is_with[:-1])
    if task.fixed_angles or task.wires < FEWEST_WIRES or wider > MOST_WIDER * cnot_count(stretch):
        return None
    table = expand(expand_parities(stretch), DEFINED)
    known = opening_rows(table, ~table.is_any(SYMBOLIC), task.wires)
    table, unknown = (table, GateTable.of()) if known.all() else (table.take(known), table.take(~known))
    found = Interactions(*read_interactions(table, task.wires))
    sizes = np.append(np.bincount(found.epochs[found.epochs >= 0]), 0)
    if sizes.max() < FEWEST_WIRES - 1:
        return None
    is_stray = (sizes[found.epochs].min(axis=1) <= SHORT_EPOCH) & (found.angles != 0)
    left, sweeps = np.ones(len(found.angles), np.bool_), []
    while left.any():
        options = []
        strays = _opening(found, left, is_stray, task.wires)
        for before in [np.zeros_like(left), *[strays] * bool(strays.any())]:
            options.append((before, *_sweep(found, left & ~before, task.wires)))
        before, taken, order, is_ordered = max(options, key=lambda option: int(option[1].sum()))
        pairs = np.count_nonzero(found.angles[taken])
        band = _band(found, taken, order, task.droppable)
        if len(order) < FEWEST_WIRES or pairs < LEAST_DENSITY * band * (len(order) - (band + 1) / 2):
            break
        rows = (table.take(np.append(chosen, False)[found.owner]) for chosen in (before, taken))
        sweeps.append(Sweep(next(rows), next(rows), order, is_ordered, band))
        left &= ~(before | taken)
        if MOST_SWEEPS * pairs < np.count_nonzero(found.angles[left]):
            return None
    rest = GateTable.concatenate([table.take(np.append(left, True)[found.owner]), unknown])
    return Twine(task, sweeps, rest) if sweeps else None


def _opening(found: Interactions, left: Mask, allowed: Mask, wires: int) -> Mask:
    taken = np.zeros_like(left)
    taken[left] = layers(found.pairs[left], left[left], allowed[left], left[left], wires) == 0
    return taken


def _sweep(found: Interactions, left: Mask, wires: int) -> tuple[Mask, Ints, bool]:
    """The interactions of the next sweep, its wires in order, and whether the order matters."""
    is_real = left & (found.angles != 0)
    first, second = _first_epochs(found, is_real, wires)
    is_first, is_second = found.epochs == first[found.pairs], found.epochs == second[found.pairs]
    for allowed in (is_first | is_second).all(axis=1) & is_first.any(axis=1), is_first.all(axis=1):
        taken = _opening(found, left, allowed | ~is_real, wires)
        taken = _opening(found, left, taken & (_largest_component(found.pairs, taken & is_real) | ~is_real), wires)
        pairs, late = found.pairs[taken & is_real], is_second[taken & is_real]
        has_second = np.zeros(wires, np.bool_)
        has_second[pairs[late]] = True
        precedes = np.zeros((wires, wires), np.bool_)
        early = has_second[pairs] & ~late
        precedes[pairs[late], pairs[:, ::-1][late]] = precedes[pairs[:, ::-1][early], pairs[early]] = True
        if (order := _sorted(precedes, np.unique(pairs))) is not None:
            return taken, order, bool(late.any())
    raise AssertionError("a sweep of first epochs has no constraints")


def _largest_component(pairs: Ints, chosen: Mask) -> Mask:
    """The pairs within the largest set of wires that the `chosen` ones connect."""
    label = np.arange(pairs.max() + 1)
    a, b = pairs[chosen].T
    while (label[a] != label[b]).any():
        lower = np.minimum(label[a], label[b])
        np.minimum.at(label, a, lower)
        np.minimum.at(label, b, lower)
        label = label[label]
    return np.asarray((label[pairs] == np.bincount(label[a], minlength=1).argmax()).all(axis=1))


def _band(found: Interactions, taken: Mask, order: Ints, droppable: float) -> int:
    """A narrow band is left to the router, so such a sweep counts as one of all pairs."""
    position = np.zeros(found.pairs.max() + 1, np.intp)
    position[order] = np.arange(len(order))
    real = taken & (found.angles != 0)
    apart, sizes = np.abs(np.diff(position[found.pairs[real]])[:, 0]), np.abs(found.angles[real])
    from_here_on = np.cumsum(np.bincount(apart, sizes)[::-1])[::-1]
    band = max(int(np.count_nonzero(from_here_on > droppable)) - 1, int(apart[sizes >= SMALL].max(initial=0)))
    return band if band >= NARROWEST_BAND else len(order) - 1


def _first_epochs(found: Interactions, chosen: Mask, wires: int) -> tuple[Ints, Ints]:
    """By wire, its first two epochs among the chosen interactions; or a number past them all."""
    first, second = np.full((2, wires), len(found.directions), np.int32)
    ends, epochs = found.pairs[chosen].ravel(), found.epochs[chosen].ravel()
    np.minimum.at(first, ends, epochs)
    later = epochs != first[ends]
    np.minimum.at(second, ends[later], epochs[later])
    return first, second


def _sorted(precedes: Mask, wires: Ints) -> Ints | None:
    """A topological order, or None if there is a cycle."""
    order, waiting = [wires[:0]], precedes.sum(axis=0)
    while len(wires):
        is_free = waiting[wires] == 0
        if not is_free.any():
            return None
        order.append(wires[is_free])
        waiting -= precedes[order[-1]].sum(axis=0)
        wires = wires[~is_free]
    return np.concatenate(order)


def _spine(shape: Caterpillar) -> tuple[int, ...]:
    """In the numbering of `shape.sites`."""
    return tuple(np.cumsum([0, *map(len, shape.segments[:-1])]).tolist())


def _shape_in(patch: Patch, size: int) -> Caterpillar | Conveyor:
    if patch.is_fed and size >= len(patch.spine):
        return Conveyor.behind(patch.spine, patch.neighbours.tolist(), size)
    return Caterpillar.along(patch.spine or _path_of(patch), patch.neighbours.tolist()).head(size)


def _nearest_piece(path: tuple[int, ...], sites: Ints) -> Caterpillar:
    """The piece of a path, in either direction, that the wires on `sites` can line up on most easily."""
    positions = np.argsort(path)[sites]
    first = int(np.clip(np.rint(positions.mean() - (len(sites) - 1) / 2), 0, len(path) - len(sites)))
    piece = np.arange(first, first + len(sites))
    nearest = min(piece, piece[::-1], key=lambda each: int(np.abs(each - positions).sum()))
    return Caterpillar(tuple((path[position],) for position in nearest))


def _path_of(patch: Patch) -> list[int]:
    """The opening of the patch's tour, as far as that is a path."""
    jumps = np.flatnonzero(patch.distance[patch.tour[:-1], patch.tour[1:]] > 1)
    return list(patch.tour[: jumps[0] + 1 if len(jumps) else None].tolist())


def _write_sweep(gates: GateTable, shape: Caterpillar | Conveyor, network: Network) -> None:
    """Each site turns so that its first direction is Z, and its second is Z after a rotation about X."""
    count, line = len(network.site), int(gates.line[0])
    found = Interactions(*read_interactions(gates, count))
    is_real = found.angles != 0
    directions = np.concatenate([found.directions, [[0.0, 0.0, 1.0]]])
    first, second = _first_epochs(found, is_real, count)
    z, later = directions[first], directions[np.where(second < len(found.directions), second, first)]
    x = np.cross(later, z)
    tilts = np.arctan2(np.linalg.norm(x, axis=1), np.vecdot(later, z))
    into = _onto_z(z)
    turned = into @ np.tensordot(x, _PAULIS, 1) @ into.conj().mT
    into = _rotations(np.angle(turned[:, 0, 1]) * (tilts != 0), 2) @ into
    closing = found.closing[:, :1, None] * np.eye(2) - 1j * np.tensordot(found.closing[:, 1:], _PAULIS, 1)
    out_of = closing @ (_rotations(tilts, 0) @ into).conj().mT

    angles = np.zeros((count, count))
    np.add.at(angles, tuple(found.pairs[is_real].T), found.angles[is_real])
    angles += angles.T
    if isinstance(shape, Conveyor):
        segments: Sequence[tuple[int, ...]] = [(site,) for site in shape.spine]
        feeds = shape.feeds
        network.dropped += float(np.abs(np.triu(angles[np.ix_(shape.turns, shape.turns)], len(segments) + 1)).sum())
    else:
        segments, feeds = shape.segments, []
    spine = np.array([segment[0] for segment in segments], np.int32)
    first_leg = np.cumsum([0, *(len(segment) - 1 for segment in segments)], dtype=np.int32)
    legs = np.array([leg for segment in segments for leg in segment[1:]], np.int32)
    table, occupants = twine(spine, first_leg, legs, feeds, np.arange(count), angles, tilts, line)
    moved = np.argsort(occupants).astype(np.int32)
    network.add(GateTable.concatenate([_u_gates(into, line), table, _u_gates(out_of, line).relabel(moved)]), moved)


def _rotations(angles: Floats, axis: int) -> Matrix:
    halves = angles[:, None, None] / 2
    return np.asarray(np.cos(halves) * np.eye(2) - 1j * np.sin(halves) * _PAULIS[axis])


def _onto_z(directions: Floats) -> Matrix:
    x, y, z = directions.T
    across = np.hypot(x, y)
    return _rotations(-np.arctan2(across, z), 1) @ _rotations(-np.arctan2(y, x) * (across > 1e-13), 2)


def _u_gates(turns: Matrix, line: int) -> GateTable:
    """One for each site."""
    count = len(turns)
    qubits, angles = np.full((count, 3), -1, np.int32), np.zeros((count, ANGLE_COLUMNS))
    qubits[:, 0], angles[:, :3] = np.arange(count), u_angles(turns)
    zeros = np.zeros(count, np.int32)
    return GateTable(np.full(count, Gate.U, np.uint8), qubits, angles, zeros, zeros.astype(np.int64), zeros + line)
