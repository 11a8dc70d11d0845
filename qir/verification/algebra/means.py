"""Whether two lists of Paulis have the same means, alone and in every product, when some wires are in |0⟩.

The mean of a product is 0 if it flips such a wire. So the same products must flip none, and those must be equal.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qir.verification.algebra.paulis import Signed, Space
from qir.verification.verdict import OutOfReach

MAX_PRODUCT_BITS = 10_000_000_000
_PRODUCT_COST = 5000  # in bits


class _Row(NamedTuple):
    factors: int
    first: Signed
    second: Signed


def telling_product(pairs: Sequence[tuple[Signed, Signed]], space: Space, zeros: int) -> int:
    """A bit for each pair in a product whose means differ, or 0. Both lists must commute in the same way."""
    if all(on_inputs(first, space, zeros) == on_inputs(second, space, zeros) for first, second in pairs):
        return 0
    rows = [_Row(1 << number, *pair) for number, pair in enumerate(pairs)]
    return _eliminate(rows, space, zeros) or _eliminate([_Row(n, b, a) for n, a, b in rows], space, zeros)


def on_inputs(operator: Signed, space: Space, zeros: int) -> Signed:
    """Without Z on the wires in |0⟩."""
    return Signed(operator.pauli & ~((zeros & ~operator.pauli) << space.wires), operator.sign)


def _eliminate(rows: Sequence[_Row], space: Space, zeros: int) -> int:
    """Gaussian elimination on the flips of the first list."""
    pivots: dict[int, _Row] = {}
    work = 0
    for row in rows:
        while flips := row.first.pauli & zeros:
            pivot = pivots.get(flips.bit_length())
            # The later row becomes the pivot, which keeps the products of a syndrome's rounds short.
            pivots[flips.bit_length()] = row
            if pivot is None:
                break
            first, second = space.product(row.first, pivot.first), space.product(row.second, pivot.second)
            row = _Row(row.factors ^ pivot.factors, first, second)
            if (work := work + space.wires + _PRODUCT_COST) > MAX_PRODUCT_BITS:
                raise OutOfReach("it is too long for the algebra")
        else:
            if on_inputs(row.first, space, zeros) != on_inputs(row.second, space, zeros):
                return row.factors
    return 0
