"""The text of a Stim circuit as nested instructions."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from lark import Token

from qir.core.diagnostics import QirError
from qir.core.limits import MAX_LOOP_COUNT, MAX_NESTING
from qir.core.source import Source
from qir.core.stim_gates import ALIASES
from qir.frontends.common.parsing import Grammar, Node, error_at, locating

_GRAMMAR = Grammar(Path(__file__).with_name("stim.lark"), propagate_positions=False)
_MOST_DIGITS = 19


class Target(NamedTuple):
    kind: str  # "qubit", "X", "Y", "Z", "rec", "sweep" or "*"
    number: int  # of a result: how far back it is, from 1
    inverted: bool
    column: int


class Instruction(NamedTuple):
    name: str
    label: str
    arguments: tuple[float, ...]
    targets: tuple[Target, ...]
    line: int = 0


@dataclass
class Repeat:
    count: int
    label: str = ""
    line: int = 0
    body: list[Instruction | Repeat] = field(default_factory=list)


def read(source: Source) -> list[Instruction | Repeat]:
    open_blocks, offset = [Repeat(1)], 0
    parsed: dict[str, list[Instruction | Repeat | None]] = {}
    for line, text in enumerate(source.text.split("\n"), 1):
        if text not in parsed:
            with locating(source, offset):
                parsed[text] = [_part(child) for child in _GRAMMAR.parse_statement(text).children]
        for part in parsed[text]:
            if isinstance(part, Instruction):
                open_blocks[-1].body.append(part._replace(line=line))
            elif part is not None:
                if len(open_blocks) > MAX_NESTING:
                    raise QirError(f"blocks are nested deeper than the limit of {MAX_NESTING}", line=line)
                open_blocks.append(Repeat(part.count, part.label, line))
                open_blocks[-2].body.append(open_blocks[-1])
            elif open_blocks.pop().line == 0:
                raise QirError("this `}` closes no `REPEAT`", line=line)
        offset += len(text) + 1
    if len(open_blocks) > 1:
        raise QirError("this `REPEAT` has no `}`", line=open_blocks[-1].line)
    return open_blocks[0].body


def _part(node: Node | Token) -> Instruction | Repeat | None:
    """An instruction, a block that opens, or None for one that closes."""
    if isinstance(node, Token):
        return None
    if node.data == "repeat":
        count = _target(node.children[2])
        if count.kind != "qubit" or count.inverted or not 1 <= count.number <= MAX_LOOP_COUNT:
            raise error_at(node.children[2], f"`REPEAT` takes a count from 1 to {MAX_LOOP_COUNT:,}")
        return Repeat(count.number, str(node.children[1] or "")[1:-1])
    name, label, arguments, *targets = node.children
    numbers = tuple(map(float, arguments.children if arguments else ()))
    if not all(map(math.isfinite, numbers)):
        raise error_at(arguments, "a number is too large")
    canonical = ALIASES.get(name.upper(), name.upper())
    return Instruction(canonical, str(label or "")[1:-1], numbers, tuple(map(_target, targets)))


def _target(token: Token) -> Target:
    text = token.lstrip("!").rstrip("]")
    prefix = text.rstrip("0123456789")
    if len(text) - len(prefix) > _MOST_DIGITS:
        raise error_at(token, "the number is too large")
    kind = prefix.partition("[")[0].lower() if "[" in prefix else prefix.upper() or "qubit"
    return Target(kind, int(text[len(prefix) :] or 0), token[0] == "!", token.column or 0)
