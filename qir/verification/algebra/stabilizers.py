"""Decides whether two straight Clifford programs are equivalent.

A product of bits and of Paulis on the outputs is, at the start, one signed Pauli. Its mean is 0 if that flips a wire in
|0⟩. So the programs agree exactly if the same products flip none, and each of those stands for the same Pauli.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qir.verification.algebra.paulis import Signed, Space, bits_of
from qir.verification.algebra.segments import Segment
from qir.verification.algebra.witness import observables, straight_segment
from qir.verification.pairing import Pairing
from qir.verification.simulation.experiment import listed
from qir.verification.verdict import Fault, OutOfReach

MAX_PRODUCT_BITS = 10_000_000_000


class _Row(NamedTuple):
    factors: int  # a bit for each observable
    first: Signed  # at the start of the one program
    second: Signed


def decide(pairing: Pairing, tolerance: float) -> None:
    """Raises a `Fault` if the programs differ, and `OutOfReach` if they are of another kind."""
    segment = straight_segment(pairing)
    products = []
    for side in (segment.source, segment.compiled):
        products.append(product := segment.product(side))
        if sum(map(abs, product.angles)) + product.error > tolerance / 2:
            raise OutOfReach("it is not a Clifford circuit")
    source, compiled = (product.frame.rows for product in products)
    found = observables(pairing, segment)
    rows = [_Row(1 << n, source[row], compiled[twin]) for n, (_, row, twin) in enumerate(found)]
    for ordered in (rows, [_Row(factors, second, first) for factors, first, second in rows]):
        if factors := _telling_product(ordered, segment):
            names = listed([found[n].name for n in sorted(bits_of(factors))], 8, " times ")
            raise Fault(f"not equivalent: on almost any input, {names} has another mean than in the source")
    if pairing.borrowed:
        raise OutOfReach("the data on its spare qubits is not found")


def _telling_product(rows: Sequence[_Row], segment: Segment) -> int:
    """Gaussian elimination on the flips of the first program."""
    space, zeros, work = segment.space, segment.zeros | segment.fresh, 0
    pivots: dict[int, _Row] = {}
    for row in rows:
        while flips := row.first.pauli & zeros:
            if (pivot := pivots.setdefault(flips.bit_length(), row)) is row:
                break
            # The later row replaces the pivot, which keeps the products of a syndrome's rounds short.
            pivots[flips.bit_length()] = row
            row = _Row(row.factors ^ pivot.factors, *map(space.product, row[1:], pivot[1:]))
            if (work := work + space.wires + 5000) > MAX_PRODUCT_BITS:
                raise OutOfReach("it is too long for the algebra")
        else:
            if _on_inputs(row.first, zeros, space) != _on_inputs(row.second, zeros, space):
                return row.factors
    return 0


def _on_inputs(operator: Signed, zeros: int, space: Space) -> Signed:
    return Signed(operator.pauli & ~(zeros << space.wires), operator.sign)
