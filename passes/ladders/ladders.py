"""Writes a stretch as a network that brings the axis of each of its Pauli rotations onto one wire in turn."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.resources import Ints
from qir.core.gates import Gate
from qir.core.gates.definitions import DEFINED, expand
from qir.core.table import GateTable
from qir.passes.ladders.kernels import beam, gains
from qir.passes.ladders.kernels.clearing import clear
from qir.passes.ladders.kernels.frame import Frame
from qir.passes.ladders.kernels.greedy import write_greedily
from qir.passes.ladders.kernels.rotations import read_rotations
from qir.passes.ladders.networks import Network, Plan, Task, arrangement, cnot_count
from qir.passes.ladders.patches import compact_patch
from qir.passes.optimize.kak import Floats

WINDOW = 4096
"""The rotations that are written between two returns to the source's frame. Their precedence takes its square."""
SMALL_CNOTS = 120
"""A stretch with no more is worth a try on a few wires, whatever it is made of."""
LADDER_CNOTS = 2.4
"""The fewest CNOTs for each rotation on several wires, for the source to count as made of ladders."""
DENSE_PARTNERS = 1600
"""The fewest wires that each must meet on average, for rotations of pairs to be worth a try."""
MOST_TRIES = 12


class Rotations(NamedTuple):
    """See `read_rotations`."""

    letters: NDArray[np.uint8]
    negative: NDArray[np.bool_]
    angles: Floats
    rows: Ints
    rows_read: int

    @staticmethod
    def of(table: GateTable, wires: int) -> Rotations:
        return Rotations(*read_rotations(table, wires, WINDOW))

    @property
    def axes(self) -> NDArray[np.uint8]:
        return self.letters[: len(self.angles)]

    @property
    def images(self) -> NDArray[np.uint8]:
        return self.letters[len(self.angles) :]

    def frame(self, table: GateTable, turn_time: int) -> Frame:
        return Frame(table, self.letters, self.negative, self.angles, self.rows, turn_time)


@dataclass(frozen=True)
class BeamTuning:
    """Weights are in gates."""

    width: int = 8
    window: int = 32  # the rotations that count
    reach: int = 8  # those that may be targets
    slack: int = 0  # how much more than the cheapest a target may cost
    decay: float = 0.92  # of a rotation's weight, for each that is ahead of it
    reward: float = 8.0  # for writing a rotation
    images: float = 0.08
    final_images: float = 0.3
    lateness: float = 0.1
    seed: int = 0


@dataclass(frozen=True)
class GreedyTuning:
    """Weights are in gates, and times in halves of a gate."""

    horizon: int = 48  # how far down a wire's queue rotations count
    decay: float = 0.93  # of a rotation's weight, for each that is ahead of it
    blocked: float = 1.0  # the factor for one that may not go yet
    focus: float = 0.5  # a rotation's weight falls with this power of its cost
    images: float = 0.7
    image_focus: float = 0.5
    threshold: float = 4.0  # what a gate must gain if it does not help the target
    bonus: float = 0.2  # for one that does
    lateness: float = 0.04
    target_lateness: float = 0.25
    target_rank: float = 0.1
    seed: int = 0


@dataclass
class Ladders(Plan):
    task: Task
    table: GateTable
    opening: Rotations
    rest: GateTable = field(default_factory=GateTable.of)

    def starts(self) -> Iterator[Network]:
        task = self.task
        on = (self.opening.letters != 0).astype(np.float32)
        sizes = on.sum(axis=1)
        weights = (on.T / np.maximum(sizes * (sizes - 1), 1)) @ on
        order = np.argsort((on * (sizes > 1)[:, None]).argmax(axis=0), kind="stable").astype(np.int32)
        patch = compact_patch(task.device, task.wires)
        for attempt in range(min(max(10 * task.effort // (cnot_count(self.table) + task.wires**2), 1), MOST_TRIES)):
            seed = task.seed + attempt
            yield Network(patch, arrangement(patch, weights, order, 0.5, seed), seed)

    def write(self, network: Network) -> bool:
        return write_ladders(self.table, self.task, network, (2 + self.task.wires**0.5 / 3) * cnot_count(self.table))


def plan_ladders(stretch: GateTable, task: Task) -> Ladders | None:
    cnots = cnot_count(stretch)
    is_small = cnots <= SMALL_CNOTS and task.wires <= beam.MOST_WIRES + 1
    if cnots <= 2 or (not is_small and 12 * np.count_nonzero(stretch.is_any((Gate.CCX, Gate.CCZ, Gate.CSWAP))) > cnots):
        return None
    table = expand(stretch, DEFINED)
    opening = Rotations.of(table, task.wires)
    on = opening.axes != 0
    several = on[on.sum(axis=1) > 1]
    if is_small:
        return Ladders(task, table, opening)
    if not len(several):
        return None
    is_ladders = cnot_count(table.take(slice(opening.rows_read))) >= LADDER_CNOTS * len(several)
    if not is_ladders and several.sum() == 2 * len(several):
        is_ladders = (
            2 * len(np.unique(np.nonzero(several)[1].reshape(-1, 2) @ [task.wires, 1])) >= DENSE_PARTNERS * task.wires
        )
    return Ladders(task, table, opening) if is_ladders else None


def write_ladders(stretch: GateTable, task: Task, network: Network, most_gates: float = inf) -> bool:
    """Any stretch can be written so. Gives up as soon as it is clear that it takes over `most_gates`."""
    patch, table = network.patch, expand(stretch, DEFINED)
    if patch.neighbours.shape[1] > gains.MOST_NEIGHBOURS:
        return False
    rate, work = most_gates / max(len(table), 1), cnot_count(table) + task.wires**2
    while len(table):
        table_on_sites = table.take(slice(64 * WINDOW)).relabel(network.site)
        found = Rotations.of(table_on_sites, task.wires)
        frame, allowance = found.frame(table_on_sites, task.turn_time), rate * found.rows_read
        if task.wires <= beam.MOST_WIRES:
            tuning = BeamTuning(min(max(int(task.effort * 12 / work**0.5), 2), 2 + task.effort), seed=network.seed)
            done = beam.write_by_beam(frame, found.letters, patch.edges, patch.steiner_costs, tuning, allowance)
        else:
            greedy = replace(GreedyTuning(), seed=network.seed)
            done = write_greedily(frame, found.axes, patch.neighbours, patch.distance, greedy, allowance)
        if not done:
            return False
        finish(frame, network)
        table = table.take(slice(found.rows_read, None))
    return True


def finish(frame: Frame, network: Network) -> None:
    """Writes the Clifford that is left in `frame`, and adds all its gates to the network."""
    moved = clear(frame, network.patch.neighbours, network.patch.tour[::-1].copy())
    network.add(frame.table(), moved)
