"""Lays instructions out as lines of cQASM 1, where one line starts one cycle."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from qir.backends.cqasm.spelling import Strings

_INDENT = "    "
_CHUNK_INSTRUCTIONS = 1 << 16


class Lines:
    """Instructions wait here with their cycles until a statement, or the end, closes the stretch."""

    def __init__(self) -> None:
        self._text: list[str] = []
        self._indent = ""
        self._cycle = 0
        self._starts: list[NDArray[np.int64]] = []
        self._instructions: list[Strings] = []

    def add(self, instructions: Strings, starts: NDArray[np.int64], cycles: int) -> None:
        """Appends instructions that start `starts` cycles from now, and moves on by `cycles`."""
        self._instructions.append(instructions)
        self._starts.append(starts + self._cycle)
        self._cycle += cycles

    def add_in_sequence(self, instructions: Strings) -> None:
        self.add(instructions, np.arange(len(instructions)), len(instructions))

    def add_to_last_cycle(self, instruction: str) -> None:
        """Appends an instruction that takes no time of its own, unless it is the first of the stretch."""
        is_first = self._cycle == 0
        self.add(np.array([instruction], object), np.array([0 if is_first else -1]), int(is_first))

    def idle(self, cycles: int) -> None:
        self._cycle += cycles

    def statement(self, text: str) -> None:
        """Appends a line that takes no time, such as a subcircuit's header."""
        self._close_stretch()
        self._text.append(f"{self._indent}{text}\n")

    @contextmanager
    def indented(self) -> Iterator[None]:
        self._indent += _INDENT
        yield
        self._close_stretch()
        self._indent = self._indent.removesuffix(_INDENT)

    def finish(self) -> list[str]:
        self._close_stretch()
        return self._text

    def _close_stretch(self) -> None:
        starts = np.concatenate([np.zeros(0, np.int64), *self._starts])
        if len(starts):
            order = np.argsort(starts, kind="stable")
            self._text += self._bundles(np.concatenate(self._instructions)[order], starts[order])
        self._text.append(self._skip(self._cycle - int(starts.max(initial=-1)) - 1))
        self._cycle, self._starts, self._instructions = 0, [], []

    def _bundles(self, instructions: Strings, starts: NDArray[np.int64]) -> Iterator[str]:
        """There may be millions, so the text is joined from arrays of shared strings, a chunk at a time."""
        gaps_before = np.diff(starts, prepend=-1)
        is_last = np.append(gaps_before[1:] > 0, True)
        keys, index = np.unique(2 * gaps_before + is_last, return_inverse=True)
        marks = np.array([self._punctuation(*divmod(key, 2)) for key in keys.tolist()], object)
        for first in range(0, len(starts), _CHUNK_INSTRUCTIONS):
            chunk = slice(first, first + _CHUNK_INSTRUCTIONS)
            before, after = marks[index[chunk]].T
            yield "".join(np.stack([before, instructions[chunk], after], axis=1).ravel().tolist())

    def _punctuation(self, gap_before: int, is_last: int) -> tuple[str, str]:
        if not gap_before:
            return " | ", " }\n" if is_last else ""
        opening = self._skip(gap_before - 1) + self._indent
        return (opening, "\n") if is_last else (opening + "{ ", "")

    def _skip(self, cycles: int) -> str:
        return f"{self._indent}skip {cycles}\n" if cycles > 0 else ""
