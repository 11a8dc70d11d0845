"""Errors and warnings that point at the user's text."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import ClassVar, Self

EXCERPT_WIDTH = 160


class Diagnostic(Exception):
    """A cause and its place. Lines and columns count from 1, and 0 means unknown.

    A pass knows only the line of a gate. Whoever holds the text adds the rest with `within`.
    """

    severity: ClassVar[str]

    def __init__(self, cause: str, file: str = "", line: int = 0, column: int = 0, excerpt: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.line = int(line)
        self.column = int(column)
        self.excerpt = excerpt

    def within(self, file: str, text: str = "") -> Self:
        """Fills in the file and the line's text, unless the diagnostic already names another file."""
        self.file = self.file or file
        if self.file == file and self.line and not self.excerpt:
            lines = text.split("\n", self.line)
            self.excerpt = lines[self.line - 1] if self.line <= len(lines) else ""
            self.column = self.column or len(self.excerpt) - len(self.excerpt.lstrip()) + 1
        return self

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        if self.line:
            place = [self.file or "<input>", str(self.line), str(self.column or 1)]
        head = f"{':'.join(place)}: " if place else ""
        return _printable(f"{head}{self.severity}: {self.cause}") + self._pointer()

    def _pointer(self) -> str:
        if not self.excerpt.strip():
            return ""
        column = max(self.column - 1, 0)
        first = max(column - EXCERPT_WIDTH // 2, 0) if len(self.excerpt) > EXCERPT_WIDTH else 0
        shown = _printable(self.excerpt[first : first + EXCERPT_WIDTH].replace("\t", " "))
        return f"\n{shown}\n{' ' * (column - first)}^"


class QirError(Diagnostic):
    """Bad input. The tools print it and exit with status 1."""

    severity = "error"


class QirWarning(Diagnostic, UserWarning):
    """Input that is accepted with a change that the user should know of."""

    severity = "warning"


_COLLECTED: ContextVar[list[QirWarning] | None] = ContextVar("collected", default=None)


def warn(cause: str, file: str = "", line: int = 0, column: int = 0) -> None:
    if (collected := _COLLECTED.get()) is None:
        warnings.warn(QirWarning(cause, file, line, column), stacklevel=2)
    else:
        collected.append(QirWarning(cause, file, line, column))


@contextmanager
def collecting_warnings() -> Iterator[list[QirWarning]]:
    """Holds back what `warn` says in this thread. Python's own `catch_warnings` is not safe among threads."""
    collected: list[QirWarning] = []
    token = _COLLECTED.set(collected)
    try:
        yield collected
    finally:
        _COLLECTED.reset(token)


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _printable(text: str) -> str:
    """Keeps control characters in the user's text from reaching the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else "?" for c in text)
