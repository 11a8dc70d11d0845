"""Branches and loops. A test that is known is decided here, and any other becomes an `If` or a `While`.

`break`, `continue`, `return` and `end` set hidden variables, and what follows them is guarded by those.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from qir.core.conditions import Condition
from qir.core.diagnostics import QirError
from qir.core.limits import MAX_WHILE_ROUNDS
from qir.core.program import For, If, While
from qir.core.program import Node as ProgramNode
from qir.frontends.common.builder import ProgramBuilder
from qir.frontends.common.parsing import Node, error_at
from qir.frontends.qasm3 import logic, operators
from qir.frontends.qasm3.budget import Budget
from qir.frontends.qasm3.evaluator import Evaluator, Tree
from qir.frontends.qasm3.logic import Bit
from qir.frontends.qasm3.memory import LOST, LOST_VALUE, Leaving, Memory, Variable
from qir.frontends.qasm3.values import Type, Value, as_bit, bits_in, convert, unsupported

Action = Callable[[], object]

_EXITS = (Leaving.BREAK, Leaving.CONTINUE, Leaving.RETURN, Leaving.END)
_MOST_PEELED_ROUNDS = 32


class Flow:
    def __init__(
        self, builder: ProgramBuilder, memory: Memory, evaluator: Evaluator, budget: Budget, run: Callable[[Node], None]
    ) -> None:
        self.loop_depth = 0
        self._builder = builder
        self._memory = memory
        self._evaluator = evaluator
        self._budget = budget
        self._run = run

    def block(self, statements: Sequence[Node], line: int) -> None:
        with self._memory.scope():
            self.sequence(statements, line)

    def sequence(self, statements: Sequence[Node], line: int) -> None:
        for done, statement in enumerate(statements):
            if self._staying() is not True:
                return self.unless_leaving(partial(self.block, statements[done:], line), line)
            self._run(statement)

    def branch(self, statement: Node, line: int) -> None:
        test, *arms = statement.children
        then, otherwise = (partial(self.block, [arm] if arm else [], line) for arm in arms)
        self.choose(self._evaluator.read(test, as_bit), then, otherwise, line)

    def switch(self, statement: Node, line: int) -> None:
        subject, *cases = statement.children
        value, seen = self._evaluator.value(subject), set[int]()
        arms: list[tuple[Bit, Node]] = []
        if not cases:
            raise QirError("a `switch` needs at least one `case`")
        for case in cases:
            *labels, body = case.children
            numbers = [self._evaluator.integer(label) for label in labels]
            if len(seen | set(numbers)) < len(seen) + len(numbers) or (not labels and case is not cases[-1]):
                raise error_at(case, "each value may have one `case`, and `default` must come last")
            seen.update(numbers)
            matches = logic.any_(as_bit(operators.binary("==", value, number)) for number in numbers)
            arms.append((matches if labels else True, body))
        self._first_match([arm for arm in arms if arm[0] is not False], line)

    def for_loop(self, statement: Node, line: int) -> None:
        """A round that ignores the index and leaves the variables as it found them stands for all the rest."""
        declared, name, iterable, body = statement.children
        index_type = self._evaluator.type(declared) if declared else Type("int")
        rounds = self._evaluator.sequence(iterable)
        depends_on_index, clock = False, self._memory.clock
        is_measured = not isinstance(rounds, range) and bool(bits_in(tuple(rounds)))
        for done, value in enumerate(self._budget.unroll(rounds)):
            if is_measured and self._memory.was_written(bits_in(value), since=clock):
                raise QirError(f"this loop's next value {LOST_VALUE}")
            index, held = Variable(name, index_type), convert(value, index_type)
            one_round = partial(self.unless_leaving, partial(self._round, body, line, index, held), line)
            if self._staying() is False:
                break
            if depends_on_index or done == len(rounds) - 1:
                one_round()
                continue
            before = dict(self._memory.state)
            with self._builder.region() as nodes:
                one_round()
            depends_on_index = index.was_read
            if not depends_on_index and self._memory.state == before:
                self._add([For(len(rounds) - done, tuple(nodes), line)] if nodes else [])
                break
            self._add(nodes)
        self._memory.state.pop(Leaving.BREAK, None)

    def while_loop(self, statement: Node, line: int) -> None:
        self._repeat(statement, self._goes_on(statement.children[0]), line, 0)
        self._memory.state.pop(Leaving.BREAK, None)

    def _repeat(self, loop: Node, test: Bit, line: int, peeled: int) -> None:
        for _ in range(MAX_WHILE_ROUNDS):
            if test is not True:
                break
            before = dict(self._memory.state)
            test = self._while_round(loop, line)
            if test is True and self._memory.state == before:
                raise QirError("this loop never ends")
        if test is True:
            raise QirError(f"the loop has more rounds than the limit of {MAX_WHILE_ROUNDS:,}; use `for`")
        if test is False or self._stays_a_loop(loop, test, line):
            return
        if peeled == _MOST_PEELED_ROUNDS:
            raise unsupported(f"a `while` on measured bits whose rounds still differ after the first {peeled}")
        self.choose(test, lambda: self._repeat(loop, self._while_round(loop, line), line, peeled + 1), None, line)

    def _stays_a_loop(self, loop: Node, test: Condition, line: int) -> bool:
        """Adds a `While` if every round is the same once the variables that change are given up as lost."""
        original, entry = self._memory.state, self._memory.state
        while True:
            self._memory.state = dict(entry)
            try:
                with self._builder.region() as nodes:
                    next_test = self._while_round(loop, line)
            except QirError:
                if entry is original:
                    raise
                break
            after = self._memory.state
            widened = {key: entry[key] if entry.get(key, LOST) == after.get(key) else LOST for key in entry | after}
            if next_test != test:
                break
            if widened == entry:
                self._memory.state = widened
                self._builder.add_node(While(test, tuple(nodes), line))
                return True
            entry = widened
        self._memory.state = original
        return False

    def _while_round(self, loop: Node, line: int) -> Bit:
        self._stay()
        self._round(loop.children[1], line)
        return self._goes_on(loop.children[0])

    def _goes_on(self, condition: Tree) -> Bit:
        staying, clock = self._staying(), self._memory.clock
        test = staying is not False and self._evaluator.read(condition, as_bit)
        if staying is not True and self._memory.clock != clock:
            raise unsupported("`break` in a loop whose condition calls a subroutine")
        return logic.all_([staying, test])

    def _round(self, body: Node, line: int, index: Variable | None = None, held: Value = 0) -> None:
        self.loop_depth += 1
        try:
            with self._memory.scope():
                if index:
                    self._memory.declare(index.name, index)
                    self._memory.create(index, held)
                self._run(body)
        finally:
            self.loop_depth -= 1
        self._memory.state.pop(Leaving.CONTINUE, None)

    def _first_match(self, arms: Sequence[tuple[Bit, Node]], line: int) -> None:
        if arms:
            test, body = arms[0]
            self.choose(test, partial(self._run, body), partial(self._first_match, arms[1:], line), line)

    def choose(self, test: Bit, then: Action, otherwise: Action | None, line: int) -> None:
        otherwise = otherwise or _nothing
        if isinstance(test, bool):
            (then if test else otherwise)()
            return
        before, clock = dict(self._memory.state), self._memory.clock
        with self._builder.region() as first:
            then()
        after_first, self._memory.state = self._memory.state, before
        with self._builder.region() as second:
            otherwise()
        self._memory.merge(after_first, test, clock)
        if first or second:
            self._builder.add_node(If(test, tuple(first), tuple(second), line))

    def unless_leaving(self, action: Action, line: int) -> None:
        def stay_and_act() -> None:
            self._stay()
            action()

        self.choose(self._staying(), stay_and_act, None, line)

    def _staying(self) -> Bit:
        exits = [self._memory.state[key] for key in _EXITS if key in self._memory.state]
        if LOST in exits:
            raise QirError(f"this use of `break`, `continue`, `return` or `end` {LOST_VALUE}")
        return logic.not_(logic.any_(exits)) if exits else True

    def _stay(self) -> None:
        for key in _EXITS:
            self._memory.state.pop(key, None)

    def _add(self, nodes: Sequence[ProgramNode]) -> None:
        for node in nodes:
            self._builder.add_node(node)


def _nothing() -> None:
    pass
