"""Where each instruction would best be, given the levels and the instructions that are already fixed."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from qir.core.ion.fabric import Fabric, Well
from qir.passes.ion.kernels.springs import legalise, relax
from qir.passes.ion.levels import Levels
from qir.passes.ion.netlist import Netlist

_MAX_WEIGHT = 1.0
_SWEEPS = 10
_SWEEPS_A_LEVEL = 4  # fewer do, since each solve starts from the one before
_NODES_IN_ALL_SOLVES = 400_000  # of one round of legalisation; past it, neighbouring levels share a solve
_FAINT_ANCHOR_WEIGHT = 1e-3  # keeps a part of the circuit that has no port from drifting
_ANCHOR_WEIGHTS = np.linspace(0.02, 1, 30)
_LOOSE_ANCHOR_WEIGHTS = _ANCHOR_WEIGHTS[0], _ANCHOR_WEIGHTS[3]  # so that instructions can follow their fixed parents


class GlobalPlacement:
    """Net-weighted quadratic placement. `levels` is read afresh each time, as deferrals change it."""

    def __init__(self, netlist: Netlist, fabric: Fabric, levels: Levels) -> None:
        self._size, self._levels, self._count = fabric.size, levels, len(netlist.ticks)
        pinned = netlist.place[:, 0] >= 0
        self._position = np.where(pinned[:, None], netlist.place, fabric.side / 2)
        self._anchor = self._position.copy()
        # Ancillas get their creation wells afterwards, so those nets do not pull.
        self._neighbours = np.hstack([netlist.before, netlist.after])[: self._count]
        self._neighbours[np.isin(self._neighbours, netlist.ancillas)] = -1

    def spread(self) -> None:
        """Starts from the least length, and draws the instructions ever harder to wells that do not overlap."""
        nodes, weights = np.arange(self._count, dtype=np.int32), self._weights()
        relax(self._position, nodes, self._neighbours, weights, self._anchor, _FAINT_ANCHOR_WEIGHT, 20 * _SWEEPS)
        self._anchor[nodes] = self._position[nodes]
        for anchor_weight in _ANCHOR_WEIGHTS:
            self._legalise(nodes, weights, anchor_weight)

    def update(self, nodes: NDArray[np.int32]) -> None:
        """Places `nodes` again, around the others."""
        weights = self._weights()
        for anchor_weight in _LOOSE_ANCHOR_WEIGHTS:
            self._legalise(nodes, weights, anchor_weight)

    def point(self, node: int) -> tuple[float, float]:
        return self._position[node, 0], self._position[node, 1]

    def fix(self, node: int, well: Well) -> None:
        self._position[node] = well

    def _legalise(self, nodes: NDArray[np.int32], weights: NDArray[np.float64], anchor_weight: float) -> None:
        """Anchors one level at a time in wells of its own, and after each solves again for all `nodes`."""
        level, mobility = self._levels
        ordered = nodes[np.lexsort((mobility[nodes], level[nodes]))]
        starts = np.flatnonzero(np.diff(level[ordered])) + 1
        levels_a_solve = 1 + len(starts) * len(nodes) // _NODES_IN_ALL_SOLVES
        for group in np.split(ordered, starts[levels_a_solve - 1 :: levels_a_solve]):
            legalise(self._position, group, level, self._size, self._anchor)
            relax(self._position, nodes, self._neighbours, weights, self._anchor, anchor_weight, _SWEEPS_A_LEVEL)

    def _weights(self) -> NDArray[np.float64]:
        """The inverse of a net's slack: its child's mobility, and the levels that lie between its ends."""
        level, mobility = self._levels
        own = np.arange(self._count)[:, None]
        other = np.where((self._neighbours >= 0) & (self._neighbours < self._count), self._neighbours, own)
        slack = mobility[np.maximum(own, other)] + np.maximum(np.abs(level[own] - level[other]) - 1, 0)
        weights: NDArray[np.float64] = 1 / np.maximum(slack, 1 / _MAX_WEIGHT)
        return weights
