"""`goto` between subcircuits, as OpenQL writes loops and branches after its `dec.Structure` pass."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence

from qir.core.source import Source
from qir.frontends.common.cache import Cache
from qir.frontends.common.cqasm.statements import GRAMMAR, Statement
from qir.frontends.common.parsing import Node, locating

MAX_REPEATED_STATEMENTS = 50_000

_CHANGE = re.compile(r"\b(set|for|foreach|var|map)\b")
_LABEL = re.compile(r"\.[ \t]*+(\w++)[ \t]*+(\()?")


def follow_jumps(
    source: Source, statements: Sequence[Statement], decide: Callable[[Node], bool | None]
) -> Iterator[Statement]:
    """The statements in the order in which they run. A jump that cannot be followed is left to the reader."""
    headers = {place: label for place, statement in enumerate(statements) if (label := _LABEL.match(statement.text))}
    places = {label[1]: place for place, label in headers.items()}
    # A jump may leave a repeated subcircuit in any round.
    has_repeats = any(label[2] for label in headers.values())
    jumps = Cache(_jump)
    place = count = 0
    revisited: set[int] = set()  # the targets of the jumps since a variable last changed
    while place < len(statements):
        statement = statements[place]
        place, count = place + 1, count + 1
        with locating(source, statement.offset):
            test, target = jumps[statement.text] if "goto" in statement.text and not has_repeats else (None, "")
            taken = None if not target else test is None or decide(test)
        if taken is None:
            if revisited and _CHANGE.search(statement.text):
                revisited.clear()
            yield statement
        elif target not in places:
            raise source.error_at(f"there is no subcircuit `.{target}` to go to", statement.offset)
        elif count > len(statements) + MAX_REPEATED_STATEMENTS:
            cause = f"`goto` is not supported where it repeats more than {MAX_REPEATED_STATEMENTS:,} statements"
            raise source.error_at(f"{cause}; `foreach` keeps a loop whole", statement.offset)
        elif taken and places[target] in revisited:
            raise source.error_at("`goto` is not supported where it makes a loop that never ends", statement.offset)
        elif taken:
            revisited.add(places[target])
            place = places[target]


def _jump(text: str) -> tuple[Node | None, str]:
    """The condition and the target of a statement that is one `goto`. Any other has no target."""
    match GRAMMAR.parse_statement(text, "cqasm1").children:
        case [Node(data="bundle", children=[Node(data="goto", children=[target])])]:
            return None, str(target)
        case [Node(data="bundle", children=[Node(data="conditional", children=[test, Node(data="goto") as jump])])]:
            return test, str(jump.children[0])
    return None, ""
