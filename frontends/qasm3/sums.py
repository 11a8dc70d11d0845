"""Numbers that depend on measurements, as a known part plus a weight for each condition that holds."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from qir.core.conditions import Condition
from qir.core.diagnostics import QirError
from qir.core.limits import MAX_TERMS
from qir.frontends.common.arithmetic import finite
from qir.frontends.qasm3 import logic
from qir.frontends.qasm3.logic import Bit


@dataclass(frozen=True)
class Sum:
    offset: float
    terms: tuple[tuple[float, Condition], ...] = ()

    @staticmethod
    def of(terms: Iterable[tuple[float, Bit]]) -> Sum:
        weights: dict[Bit, float] = {True: 0}
        for weight, bit in terms:
            weights[bit] = finite(weights.get(bit, 0) + weight)
        if len(weights) > MAX_TERMS:
            raise QirError(f"the sum has more than the limit of {MAX_TERMS:,} terms")
        open_terms = [(weight, bit) for bit, weight in weights.items() if weight and not isinstance(bit, bool)]
        return Sum(weights[True], tuple(open_terms))

    @property
    def parts(self) -> list[tuple[float, Bit]]:
        return [(self.offset, True), *self.terms]

    @property
    def is_whole(self) -> bool:
        return all(isinstance(weight, int) for weight, _ in self.parts)

    @property
    def bounds(self) -> tuple[float, float]:
        weights = [weight for weight, _ in self.terms]
        return self.offset + sum(min(w, 0) for w in weights), self.offset + sum(max(w, 0) for w in weights)

    def plus(self, other: Sum, sign: int = 1) -> Sum:
        return Sum.of([*self.parts, *((sign * weight, bit) for weight, bit in other.parts)])

    def mapped(self, scale: Callable[[float], float]) -> Sum:
        return Sum.of((scale(weight), bit) for weight, bit in self.parts)

    def only_if(self, test: Bit) -> Sum:
        return Sum.of((weight, logic.all_([test, bit])) for weight, bit in self.parts)

    def satisfies(self, predicate: Callable[[float], bool]) -> Bit:
        """The condition under which the predicate holds. Partial sums that coincide share their work."""
        levels = [{self.offset}]
        for weight, _ in self.terms:
            levels.append(levels[-1] | {total + weight for total in levels[-1]})
            if sum(map(len, levels)) > MAX_TERMS:
                raise QirError(f"testing this sum of measured bits passes the limit of {MAX_TERMS:,} terms")
        after: dict[float, Bit] = {total: predicate(total) for total in levels.pop()}
        for (weight, test), totals in zip(reversed(self.terms), reversed(levels)):
            after = {total: logic.choose(test, after[total + weight], after[total]) for total in totals}
        return after[self.offset]
