"""First layouts for Pauli strings."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

import numpy as np
from numpy.typing import NDArray

from qir.passes.ladders.clusters import is_clustered
from qir.passes.ladders.kernels import beam
from qir.passes.ladders.kernels.arranging import arranged
from qir.passes.ladders.networks import Network, Task
from qir.passes.ladders.patches import compact_patch, path_patch
from qir.passes.ladders.windows import Letters

ARRANGING_WORK = 3e6
"""In terms of the sum of distances, which take a nanosecond or two each."""
HEAT = 0.5
BAND = 5
"""Wires form a chain if, in some order, nearly all that meet are at most so far apart."""


def starts_for(strings: Letters, task: Task) -> Iterator[Network]:
    """Empty networks on which the wires of a string are near each other: one for a chain, or else any number."""
    on = (strings != 0).astype(np.float32)
    sizes = on.sum(axis=1)
    weights = (on.T / np.maximum(sizes * (sizes - 1), 1)) @ on
    np.fill_diagonal(weights, 0)
    if task.wires > beam.MOST_WIRES and is_clustered(strings[: -2 * task.wires]):
        order = _circular_order(weights)
        apart = np.abs(order[:, None] - order)
        if weights[np.minimum(apart, task.wires - apart) > BAND].sum() < 0.05 * weights.sum():
            closed = bool(weights[apart > task.wires / 2].any())
            yield Network(path_patch(task.device, task.wires, closed), order.astype(np.int32), task.seed)
            return
    for attempt, seed in enumerate(count(task.seed)):
        patch = (
            path_patch(task.device, task.wires, False) if attempt % 3 == 2 else compact_patch(task.device, task.wires)
        )
        sites = arranged(weights, patch.distance, patch.neighbours, patch.tour, HEAT, ARRANGING_WORK, seed)
        yield Network(patch, sites, seed)


def _circular_order(weights: NDArray[np.floating]) -> NDArray[np.intp]:
    """Each wire's position round the two slowest modes of the graph's Laplacian, from the widest gap on.

    A wire that meets no other is held fast, so that it has no slow mode of its own.
    """
    laplacian = np.diag(weights.sum(axis=1) + weights.sum() * ~weights.any(axis=1)) - weights.astype(np.float64)
    modes = np.linalg.eigh(laplacian).eigenvectors[:, 1:3]
    # Rounding and a fixed sense keep the order the same under any linear algebra library.
    turn = (modes[:, 0] + 1j * modes[:, 1]) * np.exp(-1j * np.angle(modes[0, 0] + 1j * modes[0, 1]))
    angles = np.round(np.angle(turn), 6)
    angles *= np.sign(angles[np.argmax(np.abs(np.sin(angles)) > 1e-3)]) or 1
    wires = np.argsort(angles, kind="stable")
    gaps = np.round(np.diff(angles[wires], prepend=angles.max() - 2 * np.pi), 4)
    return np.argsort(np.roll(wires, -int(gaps.argmax())))
