"""The longest opening of a run that holds only chosen operations."""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import Bytes, ConstBytes, ConstIntRows


def opening(qubits: ConstIntRows, is_head: Any, allowed: Any, wires: int) -> Any:
    """A mask of the `allowed` operations that depend on no others. An operation is the rows up to a head."""
    heads: ConstBytes = is_head.view(np.uint8)
    fits: ConstBytes = allowed.view(np.uint8)
    taken: Bytes = np.zeros(len(is_head) + 1, np.uint8)
    blocked: Bytes = np.zeros(wires + 1, np.uint8)  # by wire + 1, since rows are padded with -1
    first: cython.int = 0
    head: cython.int
    row: cython.int
    i: cython.int
    for head in range(heads.shape[0]):
        if not heads[head]:
            continue
        is_taken: cython.bint = True
        blocked[0] = False
        for row in range(first, head + 1):
            is_taken &= fits[row]
            for i in range(qubits.shape[1]):
                is_taken &= not blocked[qubits[row, i] + 1]
        for row in range(first, head + 1):
            taken[row] = is_taken
            for i in range(0 if is_taken else qubits.shape[1]):
                blocked[qubits[row, i] + 1] = True
        first = head + 1
    return np.asarray(taken)[: len(is_head)].view(np.bool_)
