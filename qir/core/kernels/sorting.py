"""Stable sorts of small whole numbers, in linear time."""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import ConstInts, ConstLongs, Ints

DIGIT_BITS = cython.declare(cython.int, 11)
FEW = cython.declare(cython.int, 256)
"""Below this many keys, a comparison sort is quicker."""


def grouped(keys: ConstInts, values: ConstInts, count: cython.int) -> tuple[Any, Any]:
    """The values in order of their keys, which are below `count`, and before them where each key's values start."""
    result = np.zeros(count + 2, np.int32), np.empty(values.shape[0], np.int32)
    offsets: Ints = result[0]
    listed: Ints = result[1]
    i: cython.Py_ssize_t
    for i in range(keys.shape[0]):
        offsets[keys[i] + 2] += 1
    for i in range(count):
        offsets[i + 2] += offsets[i + 1]
    for i in range(keys.shape[0]):
        listed[offsets[keys[i] + 1]] = values[i]
        offsets[keys[i] + 1] += 1
    return result[0][: count + 1], result[1]


def stable_order(ranks: Any) -> Any:
    """`np.argsort(ranks, kind="stable")`, as 32-bit numbers."""
    if len(ranks) < FEW:
        return ranks.argsort(kind="stable").astype(np.int32)
    keys: ConstLongs = ranks - ranks.min()
    order: ConstInts = np.arange(keys.shape[0], dtype=np.int32)
    digits: Ints = np.empty(keys.shape[0], np.int32)
    shift: cython.int
    i: cython.Py_ssize_t
    for shift in range(0, int(ranks.max() - ranks.min()).bit_length(), DIGIT_BITS):
        for i in range(keys.shape[0]):
            digits[i] = keys[order[i]] >> shift & (1 << DIGIT_BITS) - 1
        order = grouped(digits, order, 1 << DIGIT_BITS)[1]
    return np.array(order)
