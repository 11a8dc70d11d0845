"""Cuts a run into layers of two kinds of operation in turn, each operation in the first layer that it can be in."""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import ConstBytes, ConstIntRows, Ints


def layers(qubits: ConstIntRows, is_head: Any, may_be_even: Any, may_be_odd: Any, wires: int) -> Any:
    """The layer of each row, from 0. An operation is the rows up to a head, and must suit one kind or both."""
    heads: ConstBytes = is_head.view(np.uint8)
    even: ConstBytes = may_be_even.view(np.uint8)
    odd: ConstBytes = may_be_odd.view(np.uint8)
    result: Ints = np.zeros(len(is_head) + 1, np.int32)
    reached: Ints = np.zeros(wires + 1, np.int32)  # by wire + 1, since rows are padded with -1
    first: cython.int = 0
    head: cython.int
    row: cython.int
    i: cython.int
    for head in range(heads.shape[0]):
        if not heads[head]:
            continue
        layer: cython.int = 0
        suits: cython.bint = True
        reached[0] = 0
        for row in range(first, head + 1):
            for i in range(qubits.shape[1]):
                layer = max(layer, reached[qubits[row, i] + 1])
        for row in range(first, head + 1):
            suits &= odd[row] if layer % 2 else even[row]
        layer += not suits
        for row in range(first, head + 1):
            result[row] = layer
            for i in range(qubits.shape[1]):
                reached[qubits[row, i] + 1] = layer
        first = head + 1
    return np.asarray(result)[: len(is_head)]
