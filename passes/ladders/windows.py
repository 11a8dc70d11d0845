"""A window of Pauli rotations, and the searches that write one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.resources import Ints
from qir.core.table import GateTable
from qir.passes.ladders.kernels.beam import write_by_beam
from qir.passes.ladders.kernels.clearing import clear
from qir.passes.ladders.kernels.frame import Frame
from qir.passes.ladders.kernels.greedy import write_greedily
from qir.passes.ladders.kernels.rotations import read_rotations
from qir.passes.ladders.patches import Patch
from qir.passes.optimize.kak import Floats

WINDOW = 4096
"""The rotations that are written between two returns to the source's frame. Their precedence takes its square."""
Letters = NDArray[np.uint8]


@dataclass(frozen=True)
class BeamTuning:
    """Weights are in gates."""

    width: int = 8
    window: int = 32  # the rotations that count
    reach: int = 8  # those that may be targets
    decay: float = 0.9  # of a rotation's weight, for each that is ahead of it
    reward: float = 14.0  # for writing a rotation
    images: float = 0.1
    final_images: float = 0.3
    lateness: float = 0.1
    seed: int = 0


@dataclass(frozen=True)
class GreedyTuning:
    """Weights are in gates, and times in halves of a gate."""

    horizon: int = 24  # how far down a wire's queue rotations count
    decay: float = 0.85  # of a rotation's weight, for each that is ahead of it
    focus: float = 0.5  # a rotation's weight falls with this power of its cost
    images: float = 1.2
    image_focus: float = 0.5
    threshold: float = 3.0  # what a gate must gain if it does not help the target
    bonus: float = 0.2  # for one that does
    lateness: float = 0.04
    target_lateness: float = 0.25
    target_rank: float = 0.1
    seed: int = 0


class Window(NamedTuple):
    """Rotations and then a Clifford, as `read_rotations` returns them from `table`."""

    table: GateTable
    letters: Letters
    negative: NDArray[np.bool_]
    angles: Floats
    rows: Ints
    rows_read: int

    @staticmethod
    def of(table: GateTable, wires: int, most: int = WINDOW) -> Window:
        return Window(table, *read_rotations(table, wires, min(most, WINDOW)))

    @property
    def axes(self) -> Letters:
        return self.letters[: len(self.angles)]

    @property
    def images(self) -> Letters:
        return self.letters[len(self.angles) :]

    def part(self, rotations: NDArray[np.intp], wires: NDArray[np.intp]) -> Window:
        """Some rotations that lie on `wires`, without the Clifford."""
        identity = np.kron(np.eye(len(wires), dtype=np.uint8), [[1], [2]]).astype(np.uint8)
        letters = np.concatenate([self.letters[rotations][:, wires], identity])
        negative = np.concatenate([self.negative[rotations], np.zeros(len(identity), np.bool_)])
        return Window(self.table, letters, negative, self.angles[rotations], self.rows[rotations], 0)

    def frame(self, turn_time: int) -> Frame:
        return Frame(self.table, self.letters, self.negative, self.angles, self.rows, turn_time)

    def written(
        self, patch: Patch, tuning: BeamTuning | GreedyTuning, turn_time: int, most_gates: float
    ) -> Frame | None:
        """A frame in which no rotation is left; or None, as soon as it is clear that this takes over `most_gates`."""
        frame = self.frame(turn_time)
        if isinstance(tuning, BeamTuning):
            done = write_by_beam(frame, self.letters, patch.edges, patch.steiner_costs, tuning, most_gates)
        else:
            done = write_greedily(frame, self.axes, patch.neighbours, patch.distance, tuning, most_gates)
        return frame if done else None


def finished(frame: Frame, patch: Patch) -> tuple[GateTable, Ints]:
    """All of a frame's gates once its Clifford is written too, and where they take the state of each site."""
    moved = clear(frame, patch.neighbours, patch.tour[::-1].copy())
    return frame.table(), moved
