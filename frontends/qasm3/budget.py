"""Bounds the work of unrolling loops and inlining subroutines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeVar

from qir.core.diagnostics import QirError
from qir.core.limits import MAX_UNROLLED_STATEMENTS

Item = TypeVar("Item")


class Budget:
    def __init__(self) -> None:
        self._spent = 0

    def spend(self) -> None:
        self._spent += 1
        self.reserve(0)

    def reserve(self, statements: int) -> None:
        if self._spent + statements > MAX_UNROLLED_STATEMENTS:
            raise QirError(
                f"loops and subroutines unroll to more than the limit of {MAX_UNROLLED_STATEMENTS:,} statements; "
                "a loop is not unrolled if it neither reads its index nor counts"
            )

    def unroll(self, rounds: Sequence[Item]) -> Iterator[Item]:
        """The rounds of a loop. After a few, it is refused at once if even the cheapest would be too many."""
        cheapest = MAX_UNROLLED_STATEMENTS
        for done, item in enumerate(rounds):
            if done >= _SAMPLED_ROUNDS:
                self.reserve(cheapest * (len(rounds) - done))
            before = self._spent
            self.spend()
            yield item
            cheapest = min(cheapest, self._spent - before)


_SAMPLED_ROUNDS = 3
