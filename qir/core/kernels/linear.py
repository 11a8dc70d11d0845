"""What CNOTs do to three wires: GL(3, 2).

A parity is a set of the three inputs, in three bits. A matrix is the parity that each wire holds, in nine bits. A set
of parities has bit p for parity p.
"""

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import Ints

IDENTITY = 0b100_010_001


def row_of(matrix: cython.int, wire: cython.int) -> cython.int:
    return (matrix >> 3 * wire) & 7


def with_cnot(matrix: cython.int, control: cython.int, target: cython.int) -> cython.int:
    return matrix ^ (row_of(matrix, control) << 3 * target)


def combined(matrix: cython.int, wires: cython.int) -> cython.int:
    """The parity of a set of wires, in terms of the inputs."""
    return (wires & 1) * row_of(matrix, 0) ^ (wires >> 1 & 1) * row_of(matrix, 1) ^ (wires >> 2) * row_of(matrix, 2)


def product(later: cython.int, earlier: cython.int) -> cython.int:
    first: cython.int = combined(earlier, row_of(later, 0))
    return first | combined(earlier, row_of(later, 1)) << 3 | combined(earlier, row_of(later, 2)) << 6


def inverted(matrix: cython.int) -> cython.int:
    inverse: cython.int = 0
    wires: cython.int
    parity: cython.int
    for wires in range(1, 8):
        parity = combined(matrix, wires)
        if parity & (parity - 1) == 0:
            inverse |= wires << 3 * (parity >> 1)
    return inverse


def mapped_set(matrix: cython.int, parities: cython.int) -> cython.int:
    """`combined` for each member of a set of parities."""
    result: cython.int = 0
    parity: cython.int
    for parity in range(1, 8):
        result |= (parities >> parity & 1) << combined(matrix, parity)
    return result


def cnot_count(matrix: cython.int) -> cython.int:
    """The fewest CNOTs that make a matrix, if any two wires may meet."""
    return _count[matrix]


def last_cnot(matrix: cython.int) -> cython.int:
    """The last of those CNOTs, as 3 × control + target."""
    return _last[matrix]


def _search() -> None:
    _count[IDENTITY] = 0
    queue = [IDENTITY]
    for matrix in queue:
        for code in (1, 2, 3, 5, 6, 7):
            reached = with_cnot(matrix, code // 3, code % 3)
            if _count[reached] < 0:
                _count[reached], _last[reached] = _count[matrix] + 1, code
                queue.append(reached)


_count = cython.declare(Ints, np.full(512, -1, np.int32))
_last = cython.declare(Ints, np.zeros(512, np.int32))
_search()
