"""Assembly text as checked statements, with its symbols, aliases and labels resolved."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from pathlib import Path
from string import ascii_lowercase, ascii_uppercase
from typing import Any

from lark import Token

from qir.core.diagnostics import QirError, warn
from qir.core.eqasm.addresses import Addresses
from qir.core.eqasm.checks import check_name, check_operand_count, check_register, check_statement, check_targets
from qir.core.eqasm.instructions import (
    ALIASES,
    FORMATS,
    REGISTER,
    REGISTER_COUNTS,
    Bundle,
    Code,
    Instruction,
    Label,
    Operand,
    Slot,
    Statement,
    is_instruction,
)
from qir.core.source import Source
from qir.frontends.common.arithmetic import integer
from qir.frontends.common.builder import check_gate_count
from qir.frontends.common.parsing import Grammar, Node, locating, pointing_at

_GRAMMAR = Grammar(Path(__file__).with_name("grammar.lark"), start="line", lexer="basic", maybe_placeholders=True)
_LOWER = str.maketrans(ascii_uppercase, ascii_lowercase)
_MAX_LINE_CHARACTERS = 1 << 16

GateFile = Callable[[str], str | None]
"""The kind of mask register that a gate takes. It raises an error for an unknown gate."""


def read_assembly(source: Source, addresses: Addresses, gate_file: GateFile) -> Code:
    reader = _Reader(addresses, gate_file)
    meanings: dict[str, list[Statement]] = {}
    code: list[Statement] = []
    offset = 0
    for line, text in enumerate(source.text.translate(_LOWER).split("\n"), 1):
        if (statements := meanings.get(text)) is None:
            with locating(source, offset):
                check_gate_count(len(code))
                definitions = reader.definitions
                statements = meanings[text] = reader.line(text)
            if reader.definitions != definitions:
                meanings.clear()
        code += [statement._replace(line=line) for statement in statements]
        offset += len(text) + 1
    return _with_unique_labels(code, source)


class _Reader:
    def __init__(self, addresses: Addresses, gate_file: GateFile) -> None:
        self.addresses = addresses
        self.gate_file = gate_file
        self.symbols: dict[str, int] = {}
        self.registers: dict[tuple[str, str], str] = {}  # by register file and name
        self.definitions = 0

    def line(self, text: str) -> list[Statement]:
        if len(text.partition("#")[0]) > _MAX_LINE_CHARACTERS:
            raise QirError(f"the statement is longer than the limit of {_MAX_LINE_CHARACTERS:,} characters")
        label, rest = _GRAMMAR.parse(text).children
        statements: list[Statement] = []
        if label:
            statements.append(Label(str(label.children[0])))
            with pointing_at(label):
                check_statement(statements[0], self.addresses)
        if rest:
            with pointing_at(rest):
                statements += self._statement(*rest.children) if rest.data == "statement" else self._define(rest, label)
        return statements

    def _define(self, directive: Node, label: Node | None) -> list[Statement]:
        first, second = directive.children
        if label:
            raise QirError("a directive cannot have a label")
        self.definitions += 1
        if directive.data == "alias":
            check_register(_register(first), "".join(REGISTER_COUNTS))
            check_name(second, "register")
            self.registers[first[0], str(second)] = _register(first)
        else:
            check_name(first, "symbol")
            if second.type == "INTEGER":
                self.symbols[str(first)] = _integer(second)
        return []

    def _statement(self, keyword: Token | None, interval: Token | None, *parts: Node) -> list[Statement]:
        conditional, name, *operands = parts[0].children
        statements: list[Statement]
        if (name in FORMATS or name in ALIASES) and not (keyword or interval or conditional or parts[1:]):
            statements = [*self._instructions(str(name), operands)]
        else:
            statements = [Bundle(_integer(interval) if interval else 1, tuple(map(self._slot, parts)))]
        for statement in statements:
            check_statement(statement, self.addresses)
        return statements

    def _slot(self, part: Node) -> Slot:
        conditional, gate, *operands = part.children
        with pointing_at(part):
            if gate in FORMATS or gate in ALIASES:
                raise QirError(f"`{gate}` is not a quantum operation, so it cannot be part of a bundle")
            file = self.gate_file(str(gate))
            if operands[1:] or any(isinstance(operand, Node) for operand in operands):
                raise QirError(f"`{gate}` takes one register; load its mask with `smis` or `smit`")
            slot = Slot(str(gate), str(self._operand(file or "", operands[0])) if operands else None, bool(conditional))
            check_targets(slot, file)
        return slot

    def _instructions(self, name: str, operands: list[Any]) -> list[Instruction]:
        if name in FORMATS:
            fields = FORMATS[name].fields
            check_operand_count(name, len(fields), len(operands))
            return [Instruction(name, tuple(self._operand(f.kind, operand) for f, operand in zip(fields, operands)))]
        steps = [step.split() for step in ALIASES[name].split(";")]
        check_operand_count(name, len({word for step in steps for word in step if word.isdigit()}), len(operands))
        expansion: list[Instruction] = []
        for mnemonic, *words in steps:
            given = [operands[int(word)] if word.isdigit() else Token("NAME", word) for word in words]
            (instruction,) = self._instructions(mnemonic, given)
            # An offset backward counts from the alias, which starts with its `cmp`.
            if mnemonic == "br" and isinstance(offset := instruction.operands[1], int) and offset < 0:
                instruction = Instruction("br", (instruction.operands[0], offset - len(expansion)))
            expansion.append(instruction)
        return expansion

    def _operand(self, kind: str, operand: Node | Token) -> Operand:
        with pointing_at(operand):
            if isinstance(operand, Node):
                return tuple(tuple(map(_integer, target.children)) for target in operand.children)
            if operand.type == "INTEGER":
                return _integer(operand)
            if kind == "number" and not REGISTER.fullmatch(operand):
                if operand not in self.symbols:
                    raise QirError(f"the symbol `{operand}` has no number; give it one first with `.def_sym`")
                return self.symbols[operand]
            if kind not in REGISTER_COUNTS:
                return str(operand)
            register = self.registers.get((kind, str(operand))) or _register(operand)
            check_register(register, kind)
            return register


def _integer(token: Token) -> int:
    return integer(token, {"0x": 16, "0b": 2}.get(token[:2], 10))


def _register(name: str) -> str:
    match = REGISTER.fullmatch(name)
    return f"{match[1]}{match[2].lstrip('0') or 0}" if match else str(name)


def _with_unique_labels(code: list[Statement], source: Source) -> Code:
    """As in the reference assembler, a branch means the latest label of that name, or if there is none yet the last."""
    total = Counter(statement.name for statement in code if isinstance(statement, Label))
    seen: Counter[str] = Counter()
    for place, statement in enumerate(code):
        if isinstance(statement, Label):
            seen[statement.name] += 1
            if seen[statement.name] > 1:
                warn(f"the label `{statement.name}` is defined again", source.name, statement.line)
            code[place] = statement._replace(name=_numbered(statement.name, seen[statement.name]))
        elif isinstance(statement, Instruction) and is_instruction(statement, "br"):
            condition, label = statement.operands
            if not isinstance(label, str):
                continue
            if label not in total:
                raise source.error(f"there is no label `{label}`", statement.line)
            code[place] = statement._replace(operands=(condition, _numbered(label, seen[label] or total[label])))
    return code


def _numbered(label: str, occurrence: int) -> str:
    return label if occurrence == 1 else f"{label}#{occurrence}"
