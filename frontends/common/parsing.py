"""Parses with Lark, and turns whatever goes wrong into a located `QirError`."""

from __future__ import annotations

import hashlib
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedInput, UnexpectedToken
from lark.lark import PostLex

from qir.core.diagnostics import QirError
from qir.core.limits import MAX_EXPRESSION_DEPTH, MAX_NESTING, MAX_STATEMENT_CHARACTERS
from qir.core.source import Source

_MOST_EXPECTED = 6
_BRACKETS = {"(": 1, "[": 1, ")": -1, "]": -1}
_BRACES = {"{": 1, "}": -1}
# A `switch` takes two for each level, and a set or a bundle one more. The builder counts the levels themselves.
_MOST_BRACES = 2 * MAX_NESTING + 1
_RECURSION_LIMIT = 10 * MAX_EXPRESSION_DEPTH


class Node(Tree[Any]):
    """A parse tree that is shallow enough to walk by recursion."""

    children: list[Any]

    def __init__(self, data: str, children: list[Any], meta: Any = None) -> None:
        super().__init__(str(data), children, meta)
        # A list grows by one such node for each item, and is then spliced into its parent, which measures it once.
        measured = () if self.data.startswith("_") else children
        self.depth: int = 1 + max([child.depth for child in measured if isinstance(child, Node)], default=0)
        if self.depth > MAX_EXPRESSION_DEPTH:
            raise error_at(self, f"the statement is nested deeper than the limit of {MAX_EXPRESSION_DEPTH} operators")


class ErrorAtOffset(QirError):
    """An error whose place is an index into the parsed text, until `locating` finds its line."""

    def __init__(self, cause: str, offset: int) -> None:
        super().__init__(cause)
        self.offset = offset


def offset_of(node: Node | Token) -> int:
    """Where a tree or token starts in the text that was parsed."""
    while isinstance(node, Node):
        if not node.meta.empty:
            return node.meta.start_pos
        children = [child for child in node.children if isinstance(child, Node | Token)]
        if not children:
            return 0
        node = children[0]
    return node.start_pos or 0


def error_at(node: Node | Token, cause: str) -> ErrorAtOffset:
    return ErrorAtOffset(cause, offset_of(node))


def place(error: QirError, node: Node | Token) -> QirError:
    """The error, pointing at `node` if it has no place yet."""
    return error if error.line or isinstance(error, ErrorAtOffset) else error_at(node, error.cause)


@contextmanager
def pointing_at(node: Node | Token) -> Iterator[None]:
    """Points errors that have no place yet at `node`."""
    try:
        yield
    except QirError as error:
        raise place(error, node) from None


@contextmanager
def locating(source: Source, offset: int = 0) -> Iterator[None]:
    """Gives errors their file, line and column, where the parsed text starts at `offset` in `source`.

    It also makes room on the stack for the deepest tree that the parser lets through.
    """
    previous_limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(previous_limit, _RECURSION_LIMIT))
    try:
        yield
    except ErrorAtOffset as error:
        raise source.error_at(error.cause, offset + error.offset) from None
    except QirError as error:
        if error.line:
            raise error.within(source.name, source.text) from None
        raise source.error_at(error.cause, offset) from None
    except OverflowError:
        raise source.error_at("a number is too large; real numbers must be below about 1.8e308", offset) from None
    except RecursionError:
        raise source.error_at("the statement is nested too deeply", offset) from None
    finally:
        sys.setrecursionlimit(previous_limit)


class Grammar:
    """An LALR parser, built on first use. Its tables are kept in the user's cache folder if that can be written."""

    def __init__(self, path: Path, start: str | Sequence[str] = "start", **options: Any) -> None:
        self._path = path
        self._options = {"start": start if isinstance(start, str) else list(start), **options}

    def parse(self, text: str, start: str | None = None) -> Node:
        """The tree of `text`. Call it within `locating`."""
        try:
            tree = self._lark.parse(text, start)
        except UnexpectedInput as error:
            raise self._explain(error, text) from None
        assert isinstance(tree, Node), "the start rule must not be inlined"
        return tree

    def parse_statement(self, text: str, start: str | None = None) -> Node:
        """As `parse`, for one statement of a file. A tree takes a hundred times the memory of its text."""
        if len(text) > MAX_STATEMENT_CHARACTERS:
            raise QirError(f"the statement is longer than the limit of {MAX_STATEMENT_CHARACTERS:,} characters")
        return self.parse(text, start)

    @cached_property
    def _lark(self) -> Lark:
        text = self._path.read_text(encoding="utf-8")
        cache = _cache_file(self._path.stem, f"{text}{self._options}{sys.version}")
        fixed: dict[str, Any] = {"parser": "lalr", "tree_class": Node, "postlex": _BracketGuard(), "cache": cache}
        return Lark(text, **(fixed | {"propagate_positions": True} | self._options))

    def _explain(self, error: UnexpectedInput, text: str) -> ErrorAtOffset:
        offset = error.pos_in_stream or 0
        if isinstance(error, UnexpectedCharacters):
            return ErrorAtOffset(f"syntax error: unexpected character {error.char!r}", offset)
        assert isinstance(error, UnexpectedToken)
        found = f"`{error.token[:40]}`" if error.token.strip() else "end of line"
        if error.token.type == "$END":
            found, offset = "end of input", error.token.end_pos or len(text.rstrip())
        expected = sorted({self._describe(name) for name in error.accepts or error.expected})
        if not 0 < len(expected) <= _MOST_EXPECTED:
            return ErrorAtOffset(f"syntax error: unexpected {found}", offset)
        return ErrorAtOffset(f"syntax error: unexpected {found}; expected {' or '.join(expected)}", offset)

    def _describe(self, terminal: str) -> str:
        if terminal in ("$END", "<END-OF-FILE>"):
            return "the end of the statement"
        pattern = self._lark.get_terminal(terminal).pattern
        if pattern.type == "str" and pattern.value.strip():
            return f"`{pattern.value}`"
        words = terminal.strip("_").lower().replace("_", " ")
        return f"{'an' if words[0] in 'aeiou' else 'a'} {words}"


class _BracketGuard(PostLex):
    def process(self, stream: Iterator[Token]) -> Iterator[Token]:
        brackets = braces = 0
        for token in stream:
            if token.value in _BRACKETS:
                brackets += _BRACKETS[token.value]
            elif token.value in _BRACES:
                braces += _BRACES[token.value]
            if brackets > MAX_NESTING or braces > _MOST_BRACES:
                raise error_at(token, f"brackets are nested deeper than the limit of {MAX_NESTING}")
            yield token


def _cache_file(name: str, content: str) -> str | bool:
    """Lark's own choice is a pickle in the shared temporary folder, where another user could plant one."""
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "qir"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return False
    return str(folder / f"{name}-{hashlib.sha256(content.encode()).hexdigest()[:16]}.pickle")
