"""Takes an operator back through a product of rotations, as a sum of Paulis.

Each rotation that does not commute with a term splits it in two, so this works while few of them matter.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from qir.verification.algebra.paulis import Pauli, Signed
from qir.verification.algebra.product import Product

Sum: TypeAlias = dict[Pauli, float]

MAX_TERM_UPDATES = 15_000_000
_TERM_LIMITS = (32, 512, 8192)
_NEGLIGIBLE = 1e-13


def small_sums(tasks: Sequence[Sequence[tuple[Signed, Product]]], zeros: int) -> Iterator[tuple[int, list[Sum]]]:
    """The number and the sums of each task that is within reach, the easiest first. `zeros` are wires in |0⟩."""
    walker, waiting = _Walker(zeros), dict(enumerate(tasks))
    for limit in _TERM_LIMITS:
        for number, task in list(waiting.items()):
            sums = []
            for operator, product in task:
                if (found := walker.at_start(operator, product, limit)) is None:
                    break
                sums.append(found)
            else:
                del waiting[number]
                yield number, sums


def largest_gap(first: Sum, second: Sum) -> tuple[float, Pauli]:
    """Some state's means of the two operators differ by at least this much."""
    return max(((abs(first.get(p, 0) - second.get(p, 0)), p) for p in first.keys() | second.keys()), default=(0, 0))


class _Walker:
    def __init__(self, zeros: int) -> None:
        self._zeros = zeros
        self._updates = 0

    def at_start(self, operator: Signed, product: Product, limit: int) -> Sum | None:
        """None if the sum grows past `limit` terms, or the work is spent."""
        space, terms = product.space, {operator.pauli: float(operator.sign)}
        for axis, angle in zip(reversed(product.axes), reversed(product.angles)):
            dual = space.dual(axis)
            moved = [(pauli, weight) for pauli, weight in terms.items() if (pauli & dual).bit_count() & 1]
            for pauli, weight in moved:
                other, sign = space.product(Signed(pauli, 1), Signed(axis, 1))
                terms[pauli] += (math.cos(angle) - 1) * weight
                terms[other] = terms.get(other, 0.0) + math.sin(angle) * sign * weight
            if moved:
                terms = {pauli: weight for pauli, weight in terms.items() if abs(weight) > _NEGLIGIBLE}
            self._updates += len(terms) + 20 * len(moved) + 8
            if len(terms) > limit or self._updates > MAX_TERM_UPDATES:
                return None
        on_inputs: Sum = {}
        for pauli, weight in terms.items():
            if not pauli & self._zeros:
                pauli &= ~(self._zeros << space.wires)
                on_inputs[pauli] = on_inputs.get(pauli, 0.0) + weight
        return on_inputs
