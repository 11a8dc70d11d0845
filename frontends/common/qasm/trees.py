"""Parses a short statement once for all that differ from it only in their digits."""

from __future__ import annotations

import re
from typing import Any

from lark import Token

from qir.frontends.common.cache import Cache
from qir.frontends.common.parsing import Grammar, Node

_MOST_TREES = 1 << 10
_LONGEST_KEPT = 200
_AS_ZEROS = str.maketrans("123456789", "0" * 9)
_RADIX = re.compile("[0-9][xXobB]")
"""Only in `0x`, `0o` and `0b` numbers does a digit's value decide where a token ends."""


class Trees:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._by_text = Cache(self._from_shape, _MOST_TREES)
        self._by_shape: dict[str, Node] = {}

    def parse(self, text: str) -> Node:
        return self._by_text[text] if len(text) <= _LONGEST_KEPT else self._grammar.parse_statement(text)

    def _from_shape(self, text: str) -> Node:
        shape = text if _RADIX.search(text) else text.translate(_AS_ZEROS)
        if (model := self._by_shape.get(shape)) is not None:
            tree: Node = _respelled(model, text)
            return tree
        if len(self._by_shape) >= _MOST_TREES:
            self._by_shape.clear()
        tree = self._by_shape[shape] = self._grammar.parse_statement(text)
        return tree


def _respelled(part: Any, text: str) -> Any:
    """A copy whose tokens are what `text` has in their places."""
    if isinstance(part, Node):
        return Node(part.data, [_respelled(child, text) for child in part.children], part.meta)
    if isinstance(part, Token):
        return Token.new_borrow_pos(part.type, text[part.start_pos : part.end_pos], part)
    return part
