"""The Steiner trees of all sets of a few wires at once."""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import Bytes, Ints


def steiner_costs(distance: Any) -> Any:
    """By set of wires, the gates that gather a string on it: one for each wire but one, and two for each gap."""
    wires: cython.int = len(distance)
    around: Ints = ((distance == 1) @ (1 << np.arange(wires))).astype(np.int32)
    size: Bytes = np.zeros(1 << wires, np.uint8)
    tree: Bytes = np.full(1 << wires, 255, np.uint8)  # the size of the smallest connected superset
    chosen: cython.int
    wire: cython.int
    for chosen in range(1, 1 << wires):
        size[chosen] = size[chosen >> 1] + (chosen & 1)
        if size[chosen] == 1 or tree[chosen] == 0:
            tree[chosen] = size[chosen]
            for wire in range(wires):
                if around[wire] & chosen and not chosen >> wire & 1:
                    tree[chosen | 1 << wire] = 0
    costs = np.asarray(tree)
    for wire in range(wires):
        halves = costs.reshape(-1, 2, 1 << wire)
        np.minimum(halves[:, 0], halves[:, 1], out=halves[:, 0])
    return 2 * costs - np.asarray(size) - np.uint8(1)
