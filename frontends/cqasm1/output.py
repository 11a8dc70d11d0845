"""Puts instructions into the program, with their cycles, their conditions, and the bits that `not` inverts."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from qir.core.conditions import Combine, Compare, Condition
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.program import Body, If, Node
from qir.core.table import Operation
from qir.frontends.common.builder import ProgramBuilder
from qir.frontends.cqasm1.instructions import Effect


class Output:
    """A program has no operation on bits, so `not` is folded into the conditions that follow it.

    A timed text does not say how long its operations take. So where a run's last line starts no operation, a barrier
    marks the cycle at which the run ends.
    """

    def __init__(self, builder: ProgramBuilder, timed: bool) -> None:
        self.builder = builder
        self.timed = timed
        self.inverted: dict[int, int] = {}  # the line of each bit's `not`
        self._cycle = 0
        self._busy_until = 0
        self._condition: Condition | None = None
        self._branch = ExitStack()

    def add(self, effect: Effect, line: int) -> None:
        if effect.condition is False:
            return
        if effect.inverted:
            self._invert(effect, line)
        elif effect.rows:
            if effect.condition is not True or self._condition:
                self._control_by(None if effect.condition is True else self.resolve(effect.condition.condition), line)
            self.builder.add_rows(effect.rows, line, self._cycle)
            self._busy_until = self._cycle + self.timed
            for bit in effect.measured:
                self.inverted.pop(bit, None)

    def advance(self, cycles: int) -> None:
        if self.timed:
            self._cycle += cycles

    def resolve(self, condition: Condition) -> Condition:
        """A condition on `b` as it stands, in terms of the bits as they were measured."""
        if not self.inverted:
            return condition
        if isinstance(condition, Combine):
            return Combine(condition.rule, tuple(map(self.resolve, condition.terms)))
        mask = sum(1 << place for place, bit in enumerate(condition.bits) if bit in self.inverted)
        return Compare(condition.bits, condition.relation, condition.value ^ mask)

    def add_node(self, node: Node) -> None:
        self.end_run()
        self.builder.add_node(node)

    @contextmanager
    def region(self) -> Iterator[list[Node]]:
        """Collects a body that runs under a condition or several times, and so must leave `not` as it found it."""
        self._control_by(None, 0)
        cycle = self._cycle
        self.end_run()
        inverted = dict(self.inverted)
        with self.builder.region() as nodes:
            yield nodes
            self.end_run()
        if not nodes:
            # Unless a node is added after all, the run before goes on.
            self._cycle = self._busy_until = cycle
        for bit in sorted(self.inverted.keys() ^ inverted.keys()):
            raise QirError(
                f"a `not` of b[{bit}] that lasts across the edge of a branch or loop is not supported; undo it first",
                line=self.inverted.get(bit) or inverted[bit],
            )

    def end_run(self) -> None:
        self._control_by(None, 0)
        self._mark_end()

    def finish(self) -> None:
        self.end_run()
        for bit, line in self.inverted.items():
            cause = f"a `not` that leaves b[{bit}] inverted at the end is not supported"
            raise QirError(f"{cause}; undo it, or apply `x` before measuring", line=line)

    def _invert(self, effect: Effect, line: int) -> None:
        if effect.condition is not True:
            raise QirError(
                "a binary-controlled `not` is not supported; combine the bits in the condition that reads them"
            )
        for bit in effect.inverted:
            if self.inverted.pop(bit, None) is None:
                self.inverted[bit] = line

    def _control_by(self, condition: Condition | None, line: int) -> None:
        """Neighbouring gates under the same condition share one branch."""
        if condition != self._condition:
            self._mark_end()
            self._branch.close()
            self._condition = condition
            if condition:
                self._branch.enter_context(self._collect_branch(condition, line))

    @contextmanager
    def _collect_branch(self, condition: Condition, line: int) -> Iterator[None]:
        with self.builder.region() as nodes:
            yield
        then: Body = tuple(nodes)
        self.builder.add_node(If(condition, then, (), line))

    def _mark_end(self) -> None:
        if self._cycle > self._busy_until:
            self.builder.add([Operation(Gate.BARRIER, (0,))], 0, self._cycle)
        self._cycle = self._busy_until = 0
