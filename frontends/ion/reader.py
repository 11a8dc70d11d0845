"""Reads declarations and instructions, a line at a time."""

from __future__ import annotations

import re
from functools import lru_cache
from pathlib import Path

from lark import Token

from qir.core.diagnostics import QirError
from qir.core.ion.fabric import Port
from qir.core.ion.program import MAX_INSTRUCTIONS, MAX_IONS, MAX_VALUE, Instruction, Ion, IonProgram
from qir.core.source import Source
from qir.frontends.common.parsing import Grammar, Node, error_at, locating

_GRAMMAR = Grammar(Path(__file__).with_name("grammar.lark"))
_STATEMENT = re.compile(r"^[^\S\n]*[^\s#].*", re.MULTILINE)


def parse(source: Source) -> IonProgram:
    ions: list[Ion] = []
    index_of: dict[str, int] = {}
    instructions: list[Instruction] = []
    parse_statement = lru_cache(maxsize=1 << 14)(_GRAMMAR.parse_statement)
    line, offset = 1, 0
    for statement in _STATEMENT.finditer(source.text):
        line += source.text.count("\n", offset, statement.start())
        offset = statement.start()
        with locating(source, offset):
            node = parse_statement(statement[0])
            name, *operands = node.children
            if node.data == "instruction":
                instructions.append(Instruction(len(instructions), str(name), _operands(operands, index_of), line))
            elif name in index_of:
                raise error_at(name, f"`{name}` is already declared, on line {ions[index_of[name]].line}")
            else:
                index_of[name] = len(ions)
                ions.append(_ion(node, line))
            _check_limits(len(ions), len(instructions))
    if not ions:
        raise source.error("the circuit declares no ion; declare one as `qubit a,0`")
    return IonProgram(tuple(ions), tuple(instructions), source_name=source.name)


def _ion(declaration: Node, line: int) -> Ion:
    name, *fields = declaration.children
    value = _number(fields[0], "an initial value", MAX_VALUE) if fields else 0
    entry, exit, *_ = *map(_port, fields[1:]), None, None
    return Ion(str(name), value, entry, exit, line)


def _port(node: Node) -> Port | None:
    x, y = node.children
    if x.type != y.type:
        raise error_at(x, "a port needs both coordinates, as in `0,50`, or neither, as in `-,-`")
    return None if x.type == "DASH" else (_number(x, "a percent", 100), _number(y, "a percent", 100))


def _number(token: Token, what: str, most: int) -> int:
    digits = token.lstrip("0") or "0"
    if len(digits) > len(str(most)) or int(digits) > most:
        raise error_at(token, f"{token[:20]} is out of range: {what} is from 0 to {most}")
    return int(digits)


def _operands(names: list[Token], index_of: dict[str, int]) -> tuple[int, ...]:
    if len(names) > 2:
        raise error_at(names[2], f"the instruction has {len(names)} operands, but a well takes one ion or two")
    for name in names:
        if name not in index_of:
            raise error_at(name, f"`{name}` is not declared; write `qubit {name},0` before its first use")
    if len(set(names)) < len(names):
        raise error_at(names[1], f"`{names[1]}` is both the target and the control")
    return tuple(index_of[name] for name in names)


def _check_limits(ions: int, instructions: int) -> None:
    if ions > MAX_IONS:
        raise QirError(f"the circuit has more than the limit of {MAX_IONS:,} ions")
    if instructions > MAX_INSTRUCTIONS:
        raise QirError(f"the circuit has more than the limit of {MAX_INSTRUCTIONS:,} instructions")
