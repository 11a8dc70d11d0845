"""Reads a gate call by filling its numbers into the parse of an earlier call that differed in nothing else.

A circuit may have a million distinct angles, but it has few shapes such as `rz(-#*pi) q[#];`. A stencil never
reports an error. It gives up, and the statement goes to the parser.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from typing import TypeAlias

from lark import Token

from qir.core.diagnostics import QirError
from qir.frontends.common.arithmetic import finite
from qir.frontends.common.builder import ROW, pack
from qir.frontends.common.parsing import Node
from qir.frontends.common.qasm.formulas import Formula, Operators, formula
from qir.frontends.common.qasm.gates import Definition, call_parts, on_qubits

_NUMBER = re.compile(r"([0-9](?<![\w.].)[0-9]{0,30}(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?)")
_MOST_STENCILS = 1 << 14
_LARGEST_GATE = 1000

_Indexer: TypeAlias = Callable[[str], Callable[[int], int] | None]
_Stencil: TypeAlias = Callable[[Sequence[str]], bytes | None]


class Stencils:
    def __init__(self, operators: Operators, literal: Callable[[str], float]) -> None:
        self._operators = operators
        self._literal = literal
        self._by_shape: dict[tuple[str, ...], _Stencil] = {}

    def clear(self) -> None:
        self._by_shape.clear()

    def fill(self, statement: str) -> bytes | None:
        """The statement's rows, if its shape is known and its numbers are in order."""
        parts = _NUMBER.split(statement)
        stencil = self._by_shape.get(tuple(parts[::2]))
        try:
            return stencil(parts[1::2]) if stencil else None
        except (ArithmeticError, IndexError, RecursionError, ValueError, QirError):
            return None

    def learn(self, statement: str, call: Node, gate: Definition, indexer: _Indexer) -> None:
        """Keeps the shape of a valid `call` of `gate`, if it has nothing but literals, π and indexed qubits."""
        slots = {match.span(): slot for slot, match in enumerate(_NUMBER.finditer(statement))}
        _, arguments, operands = call_parts(call)
        try:
            angles = [formula(tree, lambda token: self._leaf(token, slots), self._operators) for tree in arguments]
            qubits = [_qubit(operand, slots, indexer) for operand in operands]
        except (KeyError, QirError):
            return
        # A number that is left over is part of something else, such as a comment.
        if not slots and gate.size <= _LARGEST_GATE and len(self._by_shape) < _MOST_STENCILS:
            self._by_shape[tuple(_NUMBER.split(statement)[::2])] = _stencil(gate, angles, qubits)

    def _leaf(self, token: Token, slots: dict[tuple[int, int], int]) -> Formula:
        if token in ("pi", "π"):
            return lambda _: math.pi
        slot, literal = _take_slot(token, slots), self._literal
        return lambda numbers: finite(literal(numbers[slot]))


def _take_slot(token: Token, slots: dict[tuple[int, int], int]) -> int:
    end = token.end_pos or 0
    return slots.pop((end - len(token.removeprefix("$")), end))


def _qubit(
    operand: Node | Token, slots: dict[tuple[int, int], int], indexer: _Indexer
) -> Callable[[Sequence[str]], int]:
    match operand:
        case Token(type="PHYSICAL_QUBIT"):
            qubit, slot = indexer("$"), _take_slot(operand, slots)
        case Node(data="index", children=[Token() as name, Token(type="INTEGER") as index]):
            qubit, slot = indexer(name), _take_slot(index, slots)
        case _:
            qubit = None
    if qubit is None:
        raise KeyError(operand)
    return lambda numbers: qubit(int(numbers[slot]))


def _stencil(gate: Definition, angles: list[Formula], operands: list[Callable[[Sequence[str]], int]]) -> _Stencil:
    code, no_qubits, no_angles = gate.gate, (-1,) * (3 - len(operands)), (0.0,) * (4 - len(angles))

    def fill(numbers: Sequence[str]) -> bytes | None:
        qubits = [operand(numbers) for operand in operands]
        values = [float(angle(numbers)) for angle in angles]
        if len(set(qubits)) < len(qubits):
            return None
        if code is None:
            return pack(on_qubits(gate.expand(tuple(values)), qubits).operations)
        return ROW.pack(code, *qubits, *no_qubits, *values, *no_angles, 0, 0)

    return fill
