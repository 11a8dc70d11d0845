"""Writes a stretch as a network that brings the axis of each of its Pauli rotations onto one wire in turn."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from qir.core.gates import Gate
from qir.core.gates.definitions import DEFINED, expand
from qir.core.table import GateTable
from qir.passes.ladders.clusters import is_clustered, write_clusters
from qir.passes.ladders.kernels import beam, gains
from qir.passes.ladders.layouts import starts_for
from qir.passes.ladders.networks import Network, Plan, Task, cnot_count
from qir.passes.ladders.windows import WINDOW, BeamTuning, GreedyTuning, Window, finished

ROWS_AT_ONCE = 1 << 18
BEAM_WORK = 32
"""The beam's width for a unit of effort, times the root of the CNOTs: a long circuit gets more time, but less care."""
SMALL_CNOTS = 120
"""A stretch with no more is worth a try on a few wires, whatever it is made of."""
LADDER_CNOTS = 3
"""The fewest CNOTs for each rotation on several wires, for the source to count as made of ladders."""
MOST_TRIES = 6
LONG_STRING = 7
"""The mean number of letters from which strings spread out too soon for a whole window."""
CLUSTERED_WIRES = 12
"""On no more wires than this, one search does better than one for each cluster."""


@dataclass
class Ladders(Plan):
    task: Task
    table: GateTable
    opening: Window

    def starts(self) -> Iterator[Network]:
        tries = 10 * self.task.effort // (cnot_count(self.table) + self.task.wires**2)
        return islice(starts_for(self.opening.letters, self.task), min(max(tries, 1), MOST_TRIES))

    def write(self, network: Network) -> bool:
        return write_ladders(self.table, self.task, network)


def plan_ladders(stretch: GateTable, task: Task) -> Ladders | None:
    cnots = cnot_count(stretch)
    is_small = cnots <= SMALL_CNOTS and task.wires <= beam.MOST_WIRES + 1
    if cnots <= 2 or (not is_small and 12 * np.count_nonzero(stretch.is_any((Gate.CCX, Gate.CCZ, Gate.CSWAP))) > cnots):
        return None
    if not is_searchable(task):
        return None
    table = expand(stretch, DEFINED)
    opening = Window.of(table, task.wires)
    on = opening.axes != 0
    several = on[on.sum(axis=1) > 1]
    if is_small:
        return Ladders(task, table, opening)
    if not len(several):
        return None
    is_ladders = cnot_count(table.take(slice(opening.rows_read))) >= LADDER_CNOTS * len(several)
    return Ladders(task, table, opening) if is_ladders else None


def is_searchable(task: Task) -> bool:
    return min(max(map(len, task.device.neighbours)), task.wires - 1) <= gains.MOST_NEIGHBOURS


def write_between(gates: GateTable, task: Task, network: Network) -> bool:
    """Writes what comes between the parts that a synthesiser has plans for."""
    if cnot_count(gates):
        return write_ladders(gates, task, network)
    network.add(gates.relabel(network.site))
    return True


def write_ladders(stretch: GateTable, task: Task, network: Network) -> bool:
    """Any stretch can be written so. Gives up as soon as it is clear that a router would do better."""
    patch, table = network.patch, expand(stretch, DEFINED)
    if not is_searchable(task):
        return False
    cnots = cnot_count(table)
    rate = ((2 + task.wires**0.5 / 3) * cnots + task.wires**2) / max(len(table), 1)
    width = min(max(int(BEAM_WORK * task.effort / (cnots + task.wires**2) ** 0.5), 1), 2 + task.effort)
    attempts: list[tuple[int, BeamTuning | GreedyTuning]] = []
    size = WINDOW
    while len(table):
        window = Window.of(table.take(slice(ROWS_AT_ONCE)).relabel(network.site), task.wires, size)
        if task.wires > CLUSTERED_WIRES and is_clustered(window.axes):
            write_clusters(window, network, width, task.turn_time)
        else:
            attempts = attempts or _attempts(window, width, network.seed)
            size, tuning = attempts[0]
            window = Window.of(window.table, task.wires, size) if len(window.angles) > size else window
            if (frame := window.written(patch, tuning, task.turn_time, rate * window.rows_read)) is None:
                if not (attempts := attempts[1:]):
                    return False
                continue
            network.add(*finished(frame, patch))
        table = table.take(slice(window.rows_read, None))
    return True


def _attempts(window: Window, width: int, seed: int) -> list[tuple[int, BeamTuning | GreedyTuning]]:
    """Sizes of window and searches, the boldest first.

    A greedy search is lost once its strings have spread out. Long strings do so soon, unless it keeps close to the
    source's frame and often returns there.
    """
    if window.axes.shape[1] <= beam.MOST_WIRES:
        return [(WINDOW, BeamTuning(width, seed=seed))]
    sizes = np.count_nonzero(window.axes, axis=1)
    is_long = len(sizes) > 0 and sizes.mean() >= LONG_STRING
    choices = [(256, 1.2), (96, 2.5)] if is_long else [(WINDOW, 0.7), (WINDOW, 1.5)]
    return [(size, GreedyTuning(images=images, seed=seed)) for size, images in choices]
