"""MLIR's `// expected-error {{text}}` comments, for `qir-opt --verify-diagnostics`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from qir.core.diagnostics import Diagnostic, QirError
from qir.core.source import Source

_START = re.compile(r"expected-(error|warning|note|remark)(-re)?[ \t]*+(?=@|\{\{)")
_REST = re.compile(r"(?:@([+-]\d{1,9}|above|below|unknown))?[ \t]*+\{\{(.*)\}\}")


class _Expectation(NamedTuple):
    severity: str
    text: str
    pattern: re.Pattern[str]
    line: int
    """Where the diagnostic is expected, or 0 for one without a place."""
    written_on: int


def has_expectations(source: Source) -> bool:
    return _START.search(source.text) is not None


def mismatches(source: Source, diagnostics: Iterable[Diagnostic]) -> Iterator[QirError]:
    """An error for each diagnostic that no comment expects, and for each comment that none meets."""
    expectations = list(_expectations(source))
    unmet = dict.fromkeys(expectations)
    for found in diagnostics:
        line = found.line if found.file in ("", source.name) else -1
        met = [
            e for e in expectations if (e.severity, e.line) == (found.severity, line) and e.pattern.search(found.cause)
        ]
        for expectation in met:
            unmet.pop(expectation, None)
        if not met:
            cause = f"unexpected {found.severity}: {found.cause}"
            yield QirError(cause, found.file, found.line, found.column).within(source.name, source.text)
    for expectation in unmet:
        yield source.error(
            f'expected {expectation.severity} "{expectation.text}" was not produced', expectation.written_on
        )


def _expectations(source: Source) -> Iterator[_Expectation]:
    lines = source.text.split("\n")
    starts = {number: start for number, line in enumerate(lines, 1) if (start := _START.search(line))}
    for number, start in starts.items():
        if (rest := _REST.match(start.string, start.end())) is None:
            raise source.error("write `expected-error {{text}}`, with `@+1`, `@above` or `@below` before `{{`", number)
        where, text = rest.groups()
        line = 0 if where == "unknown" else number
        if where in ("above", "below"):
            while line in starts:
                line += 1 if where == "below" else -1
        elif line and where:
            line += int(where)
        parts = re.split(r"\{\{(.*?)\}\}", text) if start[2] else [text]
        try:
            pattern = re.compile("".join(f"(?:{p})" if index % 2 else re.escape(p) for index, p in enumerate(parts)))
        except re.error as error:
            raise source.error(f"this is not a regular expression: {error.msg}", number) from error
        yield _Expectation(start[1], text, pattern, line, number)
