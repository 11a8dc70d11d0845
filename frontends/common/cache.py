"""Circuits repeat their statements, so what a statement means is kept by its text."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


class Cache(dict[Key, Value]):
    """`cache[key]` calls `compute` the first time, and is a plain look-up from then on.

    It starts afresh when it is full, so a file whose statements all differ costs no more memory than another.
    """

    def __init__(self, compute: Callable[[Key], Value], capacity: int = 1 << 16) -> None:
        super().__init__()
        self._compute = compute
        self._capacity = capacity

    def __missing__(self, key: Key) -> Value:
        value = self._compute(key)
        if len(self) >= self._capacity:
            self.clear()
        self[key] = value
        return value
