"""The distances of `geometry.pxd`, for Python."""

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import ConstIntRows, Longs
from cython.cimports.qir.passes.ion.kernels.geometry import steps_between
from numpy.typing import NDArray

from qir.core.ion.fabric import Well


def distance(well: Well, other: Well) -> int:
    return steps_between(well[0], well[1], other[0], other[1])


def distances(well: Well, others: ConstIntRows) -> NDArray[np.int64]:
    """From `well` to each row of `others`."""
    x: cython.int = well[0]
    y: cython.int = well[1]
    row: cython.Py_ssize_t
    found: Longs = np.empty(others.shape[0], np.int64)
    for row in range(others.shape[0]):
        found[row] = steps_between(x, y, others[row, 0], others[row, 1])
    return np.asarray(found)
