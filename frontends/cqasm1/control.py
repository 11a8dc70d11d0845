"""The control flow of cQASM 1.2. What depends on measurements, or merely repeats, stays; the rest runs now."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from qir.core.diagnostics import QirError
from qir.core.program import Body, For, If, While, join
from qir.frontends.common.cqasm.evaluation import Evaluator
from qir.frontends.common.cqasm.values import Measured, Truth, as_integer, as_truth, combine, opposite
from qir.frontends.common.parsing import Node, error_at
from qir.frontends.cqasm1.loops import assigned_names, counted_rounds, mentions, only_repeats, subtrees
from qir.frontends.cqasm1.output import Output
from qir.frontends.cqasm1.scope import Scope, Variable

MAX_UNROLLED_STEPS = 1_000_000
"""For each round of an unrolled loop, the size of its syntax tree counts."""
MAX_ROUNDS = 2**63 - 1


class Jump(Exception):
    """A `break` or `continue` on its way to the loop."""

    def __init__(self, statement: Node) -> None:
        self.statement = statement


class ControlFlow:
    def __init__(
        self,
        scope: Scope,
        output: Output,
        evaluate: Evaluator,
        run: Callable[[Node], None],
        line: Callable[[Node], int],
    ) -> None:
        self._scope = scope
        self._output = output
        self._evaluate = evaluate
        self._run = run
        self._line = line
        self._steps = 0

    def execute(self, node: Node) -> None:
        parts = node.children
        match node.data:
            case "if":
                self._if(node, *parts)
            case "foreach":
                self._foreach(node, *parts)
            case "for":
                self._for(node, *parts)
            case "while":
                self._while(node, parts[0], parts[1].children)
            case "repeat":
                self._repeat(node, parts[0].children, parts[1])
            case _:
                raise Jump(node)

    def assign(self, node: Node) -> None:
        name, expression = node.children
        variable = self._scope.variable(name)
        self._scope.assign(variable, self._evaluate.typed(expression, variable.convert))

    @contextmanager
    def repeated(self, count: int, line: int) -> Iterator[None]:
        """A repeated subcircuit."""
        with self._scope.repeated(), self._output.region() as nodes:
            yield
        self._add_for(count, tuple(nodes), line)

    def _add_for(self, count: int, body: Body, line: int) -> None:
        if count > MAX_ROUNDS:
            raise QirError(f"the loop has more than the limit of {MAX_ROUNDS:,} rounds", line=line)
        if body:
            self._output.add_node(For(count, body, line))

    def _if(self, node: Node, test: Node, then: Node, otherwise: Node | None) -> None:
        truth = self._evaluate.typed(test, as_truth)
        arms = then.children, [] if otherwise is None else [otherwise] if otherwise.data == "if" else otherwise.children
        if isinstance(truth, bool):
            self._statements(arms[not truth])
            return
        condition = self._output.resolve(truth.condition)
        first, second = self._collect(arms[0], repeats=False), self._collect(arms[1], repeats=False)
        if first or second:
            self._output.add_node(If(condition, first, second, self._line(node)))

    def _foreach(self, node: Node, name: str, first: Node, last: Node, block: Node) -> None:
        counter = self._scope.variable(name)
        if counter.convert is not as_integer:
            raise QirError(f"`foreach` counts in an `int` variable, and `{name}` is not one")
        start, end = self._evaluate.typed(first, as_integer), self._evaluate.typed(last, as_integer)
        if self._only_repeats(block, counter):
            self._add_for(abs(end - start) + 1, self._collect(block.children), self._line(node))
            self._scope.assign(counter, end)
            return
        self._spend(node, abs(end - start))
        step = 1 if start <= end else -1
        for value in range(start, end + step, step):
            self._scope.assign(counter, value)
            if not self._round(block.children):
                break

    def _for(self, node: Node, start: Node | None, test: Node, update: Node | None, block: Node) -> None:
        if start:
            self.assign(start)
        counter = self._scope.variable(update.children[0]) if update else None
        if update and counter and self._only_repeats(block, counter):
            counted = counted_rounds(test, update, self._evaluate, lambda tree: mentions(tree, counter, self._scope))
            if counted:
                self._add_for(counted[0], self._collect(block.children), self._line(node))
                self._scope.assign(counter, counted[1])
                return
        self._while(node, test, block.children, update)

    def _while(self, node: Node, test: Node, statements: Sequence[Node], update: Node | None = None) -> None:
        whole = [*statements, *([update] if update else [])]
        while (truth := self._evaluate.typed(test, as_truth)) is True:
            if not assigned_names(whole, counters=False):
                self._until_break(node, whole)
                return
            self._spend(node)
            if not self._round(statements):
                return
            if update:
                self.assign(update)
        if truth is not False:
            with self._at_run_time(whole, repeats=True):
                self._add_while(node, self._evaluate.typed(test, as_truth), self._collect(whole))

    def _repeat(self, node: Node, statements: Sequence[Node], test: Node) -> None:
        while self._round(statements):
            truth = self._evaluate.typed(test, as_truth)
            if truth is True:
                return
            self._spend(node)
            if truth is False and not assigned_names(statements, counters=False):
                self._until_break(node, statements)
                return
            if truth is not False:
                with self._at_run_time(statements, repeats=True), self._output.region() as body:
                    self._statements(statements)
                    if self._evaluate.typed(test, as_truth) != truth:
                        raise error_at(test, "a condition that changes from round to round is not supported")
                self._add_while(node, opposite(truth), tuple(body))
                return

    def _until_break(self, node: Node, statements: Sequence[Node]) -> None:
        """A loop with no test of its own: `A; if (c) { break }; B` is A, then B and A again while not c."""
        place = next((n for n, statement in enumerate(statements) if self._breaks_if(statement) is not None), None)
        if place is None:
            if self._round(statements):
                raise QirError("this loop never ends")
            return
        before, after = statements[:place], statements[place + 1 :]
        self._spend(node)
        if not self._round(before):
            return
        truth = self._breaks_if(statements[place])
        if truth is False:
            raise QirError("this loop never ends")
        if isinstance(truth, Measured):
            self._add_while(node, opposite(truth), self._collect([*after, *before]))

    def _breaks_if(self, node: Node | None) -> Truth | None:
        """When a statement that holds nothing but `if` and `break` leaves the loop. None for any other."""
        if node is None or node.data == "break":
            return node is not None
        if node.data == "block":
            return self._breaks_if(next(iter(node.children), None)) if len(node.children) < 2 else None
        if node.data != "if":
            return None
        then, otherwise = map(self._breaks_if, node.children[1:])
        if then is None or otherwise is None:
            return None
        test = self._evaluate.typed(node.children[0], as_truth)
        return combine("any", combine("all", test, then), combine("all", opposite(test), otherwise))

    def _add_while(self, node: Node, truth: Truth, body: Body) -> None:
        assert isinstance(truth, Measured)
        self._output.add_node(While(self._output.resolve(truth.condition), body, self._line(node)))

    def _statements(self, statements: Sequence[Node]) -> None:
        for statement in statements:
            self._run(statement)

    def _round(self, statements: Sequence[Node]) -> bool:
        """Runs one round of an unrolled loop, and says whether another may follow."""
        try:
            self._statements(statements)
        except Jump as jump:
            return jump.statement.data == "continue"
        return True

    def _collect(self, statements: Sequence[Node], repeats: bool = True) -> Body:
        with self._at_run_time(statements, repeats), self._output.region() as nodes:
            self._statements(statements)
        return join(nodes)

    @contextmanager
    def _at_run_time(self, statements: Sequence[Node], repeats: bool) -> Iterator[None]:
        """Statements that may or may not run, or run again, leave the variables that they set unknown."""
        if repeats:
            self._forget(statements)
            self._scope.forget_bits(self._scope.register)
        try:
            yield
        except Jump as jump:
            cause = f"a `{jump.statement.data}` that depends on a measurement is not supported here"
            raise error_at(jump.statement, f"{cause}; put the condition in a `while`") from None
        self._forget(statements)

    def _forget(self, statements: Sequence[Node]) -> None:
        for name in assigned_names(statements):
            if isinstance(variable := self._scope.names.get(name), Variable):
                self._scope.assign(variable, None)

    def _only_repeats(self, block: Node, counter: Variable) -> bool:
        return only_repeats(block) and not mentions(block, counter, self._scope)

    def _spend(self, loop: Node, rounds: int = 1) -> None:
        self._steps += rounds * sum(1 for _ in subtrees(loop))
        if self._steps > MAX_UNROLLED_STEPS:
            raise error_at(
                loop,
                f"unrolling this loop takes more than the limit of {MAX_UNROLLED_STEPS:,} steps; "
                "a loop whose body neither reads its counter nor sets a variable is kept whole",
            )
