"""Quadratic placement in the manner of SimPL (Kim, Lee and Markov): relax the springs, legalise roughly, repeat.

A spring's stiffness is its net's weight divided by its present length, along each axis, so that repeated
minimising of the squared lengths tends to the least weighted Manhattan length.
"""

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import DoubleRows, Doubles, IntRows, Ints
from cython.cimports.qir.passes.ion.kernels.geometry import PITCH


def relax(
    position: DoubleRows,
    nodes: Ints,
    neighbours: IntRows,
    weights: DoubleRows,
    anchor: DoubleRows,
    anchor_weight: cython.double,
    sweeps: cython.int,
) -> None:
    """Gauss-Seidel sweeps over `nodes`. Each has a net to every neighbour but -1, and a pseudo-net to its anchor."""
    i: cython.int
    axis: cython.int
    net: cython.int
    for _ in range(sweeps):
        for i in range(nodes.shape[0]):
            node: cython.int = nodes[i]
            for axis in range(2):
                total: cython.double = _stiffness(anchor_weight, position[node, axis] - anchor[node, axis])
                moment: cython.double = total * anchor[node, axis]
                for net in range(neighbours.shape[1]):
                    if neighbours[node, net] >= 0:
                        end: cython.double = position[neighbours[node, net], axis]
                        stiffness: cython.double = _stiffness(weights[node, net], position[node, axis] - end)
                        total += stiffness
                        moment += stiffness * end
                position[node, axis] = moment / total


@cython.cfunc
@cython.exceptval(check=False)
def _stiffness(weight: cython.double, length: cython.double) -> cython.double:
    return weight / max(length, -length, PITCH // 2)


def legalise(position: DoubleRows, nodes: Ints, level: Ints, size: cython.int, anchor: DoubleRows) -> None:
    """Anchors each node at the nearest interaction well that no node before it in its level has taken.

    `nodes` are sorted by level. If a level has more nodes than there are wells, the rest share.
    """
    taken_at: IntRows = np.full((size + 1, size), -1, np.int32)
    i: cython.int
    for i in range(nodes.shape[0]):
        node: cython.int = nodes[i]
        _take_nearest(position[node], level[node], taken_at, anchor[node])


@cython.cfunc
def _take_nearest(point: Doubles, level: cython.int, taken_at: IntRows, found: Doubles) -> cython.void:
    home_column: cython.int = cython.cast(cython.int, point[0] / PITCH + 0.5)
    home_row: cython.int = cython.cast(cython.int, point[1] / PITCH)
    column: cython.int
    row: cython.int
    best_column: cython.int = -1
    best_row: cython.int = 0
    least: cython.double = 0
    reach: cython.int = 1
    while best_column < 0 and reach < 2 * taken_at.shape[0]:
        for column in range(max(home_column - reach, 0), min(home_column + reach + 1, taken_at.shape[0])):
            for row in range(max(home_row - reach, 0), min(home_row + reach + 1, taken_at.shape[1])):
                gap: cython.double = abs(column * PITCH - point[0]) + abs(row * PITCH + PITCH // 2 - point[1])
                if taken_at[column, row] != level and (best_column < 0 or gap < least):
                    best_column, best_row, least = column, row, gap
        reach *= 2
    if best_column >= 0:
        taken_at[best_column, best_row] = level
        found[0], found[1] = best_column * PITCH, best_row * PITCH + PITCH // 2
