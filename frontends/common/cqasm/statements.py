"""Splits a text into statements, so that each distinct one is parsed only once however often it is repeated."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from qir.core.source import Source
from qir.frontends.common.parsing import Grammar

GRAMMAR = Grammar(Path(__file__).with_name("cqasm.lark"), start=("cqasm1", "cqasm3"))

# A line whose brackets are closed, and nest no deeper than in `{ x q[0] | x q[1] }` or `Rx(pi) q[0]`.
_FLAT = r"(?:[^\n;(){}\[\]]++|\[[^\n;(){}\[\]]*+\]|\([^\n;(){}\[\]]*+\))"
_PLAIN_STATEMENT = re.compile(rf"[\s;]*+((?:{_FLAT}|\{{{_FLAT}*+\}})*+)")
_STRUCTURE = re.compile(r"[\n;(){}\[\]]")
_DELIMITERS = {'"': '"', "{|": "|}", "'''": "'''", "/*": "*/"}


class Statement(NamedTuple):
    text: str
    offset: int
    line: int


def blanked(source: Source, opaque: re.Pattern[str]) -> str:
    """The text with spaces for its comments and for the contents of its strings, so that offsets still hold.

    `opaque` matches each of those whole, or else as the group `unclosed`.
    """

    def blank(match: re.Match[str]) -> str:
        if opening := match["unclosed"]:
            raise source.error_at(f"this `{opening}` is never closed by `{_DELIMITERS[opening]}`", match.start())
        text = match[0]
        opening = next((mark for mark in _DELIMITERS if mark != "/*" and text.startswith(mark)), "")
        return opening.ljust(len(text) - len(opening)) + _DELIMITERS.get(opening, "")

    return opaque.sub(blank, source.text)


def statements(source: Source, text: str) -> Iterator[Statement]:
    """The pieces of blanked `text` between newlines and semicolons outside brackets."""
    end, counted, line = 0, 0, 1
    while match := _PLAIN_STATEMENT.match(text, end):
        start, end = match.span(1)
        if start == len(text):
            return
        if end < len(text) and text[end] not in "\n;":
            end = _end_of_statement(text, end)
        line += source.text.count("\n", counted, start)
        counted = start
        yield Statement(text[start:end], start, line)


def _end_of_statement(text: str, offset: int) -> int:
    """Unbalanced brackets are left for the parser to explain."""
    depth = 0
    for mark in _STRUCTURE.finditer(text, offset):
        if mark[0] not in "\n;":
            depth += 1 if mark[0] in "({[" else -1
        elif depth <= 0:
            return mark.start()
    return len(text)
