"""What a loop's text shows without running it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from qir.frontends.common.cqasm.evaluation import Evaluator
from qir.frontends.common.parsing import Node
from qir.frontends.cqasm1.scope import Scope, Variable

# For each relation, the sign of a step toward the bound, and whether the bound itself is within the loop.
_BOUNDS = {"<": (1, 0), "<=": (1, 1), ">": (-1, 0), ">=": (-1, 1)}


def subtrees(tree: Node) -> Iterator[Node]:
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        waiting += (child for child in node.children if isinstance(child, Node))
        yield node


def assigned_names(statements: Iterable[Node], counters: bool = True) -> set[str]:
    """The variables that are set. Without `counters`, those of inner loops, which start afresh, are left out."""
    names = set()
    for statement in statements:
        if statement.data == "assignment":
            names.add(str(statement.children[0]))
        for node in subtrees(statement):
            if node.data == "set" or (counters and node.data in ("foreach", "assignment")):
                names.add(str(node.children[0]))
            elif node.data == "for" and node.children[2] and not _restarts(node):
                names.add(str(node.children[2].children[0]))
    return names


def _restarts(loop: Node) -> bool:
    start, _, update, _ = loop.children
    return bool(start and start.children[0] == update.children[0])


def only_repeats(block: Node) -> bool:
    """Whether every round of a loop does the same, provided that it does not read the counter."""
    return not assigned_names([block], counters=False) and not _jumps(block)


def _jumps(node: Node) -> bool:
    if node.data in ("break", "continue"):
        return True
    return node.data in ("block", "if") and any(_jumps(child) for child in node.children if isinstance(child, Node))


def mentions(tree: Node, variable: Variable, scope: Scope) -> bool:
    names = (node.children[0] for node in subtrees(tree) if node.data in ("name", "foreach", "assignment"))
    return any(scope.names.get(str(name)) is variable for name in names)


def counted_rounds(
    test: Node, update: Node, evaluate: Evaluator, reads_counter: Callable[[Node], bool]
) -> tuple[int, int] | None:
    """The rounds of `for (...; i < bound; i = i + step)` and the last value of i, if it has that form and any round."""
    change = update.children[1]
    for node, symbols in ((test, _BOUNDS), (change, ("+", "-"))):
        if node.data != "binary" or node.children[1] not in symbols:
            return None
        left, _, right = node.children
        if left.data != "name" or not reads_counter(left) or reads_counter(right):
            return None
    first, bound, step = (evaluate.value(node) for node in (test.children[0], test.children[2], change.children[2]))
    if not (isinstance(first, int) and isinstance(bound, int) and isinstance(step, int)):
        return None
    step *= -1 if change.children[1] == "-" else 1
    sign, inclusive = _BOUNDS[test.children[1]]
    distance = (bound - first) * sign + inclusive
    if step * sign <= 0 or distance <= 0:
        return None
    count = -(-distance // abs(step))
    return count, first + count * step
