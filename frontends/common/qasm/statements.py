"""Cuts OpenQASM text between its top-level statements, so that each can be looked up before it is parsed.

A cut that is missed costs only time, because the grammars take any number of statements.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

_BLANK = r"\s*+(?:(?://.*|/\*(?s:.*?)\*/)\s*+)*+"
_PLAIN = re.compile(rf"""{_BLANK}((?!(?:if|for|while|pragma)\b|@)[^;{{}}"'/#]*+(?:/(?![/*])[^;{{}}"'/#]*+)*+;)?""")
_MARK = re.compile(rf"""//.*|/\*(?s:.*?)(?:\*/|\Z)|"[^"\n]*"|'[^'\n]*'|(?P<set>\bin{_BLANK}\{{)|[;{{}}]""")
_DIRECTIVES = re.compile(rf"(?:{_BLANK}(?:#?pragma\b|@\w).*)*+")
_GOES_ON = {";": re.compile(rf"{_BLANK}else\b"), "}": re.compile(rf"{_BLANK}(?:else\b|[;,)\]])")}


def statements(text: str) -> Iterator[tuple[str, int, int]]:
    """Each statement's text, offset and line."""
    counted, line, position = 0, 1, 0
    while True:
        for match in _PLAIN.finditer(text, position):
            statement = match[1]
            if statement is None:
                break
            start = match.start(1)
            line += text.count("\n", counted, start)
            counted = start
            yield statement, start, line
        start = match.end()
        if start == len(text):
            return
        line += text.count("\n", counted, start)
        counted, position = start, _end_of_statement(text, start)
        yield text[start:position], start, line


def _end_of_statement(text: str, start: int) -> int:
    opens_set: list[bool] = []
    position = _after_directives(text, start)
    while match := _MARK.search(text, position):
        mark, position = match[0], match.end()
        if mark == "{" or match["set"]:
            opens_set.append(mark != "{")
        elif mark in _GOES_ON:
            closes_set = mark == "}" and opens_set and opens_set.pop()
            if not (opens_set or closes_set or _GOES_ON[mark].match(text, position)):
                return position
        else:
            continue
        position = _after_directives(text, position)
    return len(text)


def _after_directives(text: str, position: int) -> int:
    """A pragma or an annotation is free text to the end of its line."""
    match = _DIRECTIVES.match(text, position)
    return match.end() if match else position
