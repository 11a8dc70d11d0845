"""Qiskit's classical expressions as Boolean functions of the measured bits."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from qiskit.circuit.classical import expr, types

from qir.core.diagnostics import QirError
from qir.frontends.qasm3 import logic
from qir.frontends.qasm3.logic import Bit
from qir.frontends.qasm3.sums import Sum
from qir.qiskit.conditions import RELATIONS, read_bits
from qir.qiskit.variables import unknown

Scope = Mapping[Any, Any]
"""The number of each bit, and the value of each variable."""

_BITWISE = {
    "BIT_AND": logic.all_, "LOGIC_AND": logic.all_, "BIT_OR": logic.any_, "LOGIC_OR": logic.any_, "BIT_XOR": logic.odd,
}  # fmt: skip
_TESTS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip


def truth(node: expr.Expr, number: Scope) -> Bit:
    return logic.compare(bits_of(node, number), "!=", [False])


def bits_of(node: expr.Expr, number: Scope) -> list[Bit]:
    """The value of a Boolean or an unsigned integer, the least significant bit first."""
    if not isinstance(node.type, types.Bool | types.Uint):
        raise _unsupported(f"a value of type {node.type}")
    width = getattr(node.type, "width", 1)
    if isinstance(node, expr.Value):
        return [bool(int(node.value) >> place & 1) for place in range(width)]
    if isinstance(node, expr.Var) and node.standalone:
        if node not in number:
            raise unknown(node)
        return list(number[node])
    if isinstance(node, expr.Var):
        return [logic.measured(bit) for bit in read_bits(node, number)]
    if isinstance(node, expr.Cast):
        return (
            [truth(node.operand, number)] if node.type == types.Bool() else _fit(bits_of(node.operand, number), width)
        )
    if isinstance(node, expr.Index):
        return _shifted(bits_of(node.target, number), bits_of(node.index, number), left=False)[:1]
    name = str(node.op).rpartition(".")[2]
    if name in ("BIT_NOT", "LOGIC_NOT"):
        return [logic.not_(bit) for bit in bits_of(node.operand, number)]
    if name in RELATIONS:
        return [_compared(node.left, name, node.right, number)]
    if name in _BITWISE:
        return [_BITWISE[name](pair) for pair in zip(bits_of(node.left, number), bits_of(node.right, number))]
    if name in ("SHIFT_LEFT", "SHIFT_RIGHT"):
        return _shifted(bits_of(node.left, number), bits_of(node.right, number), name == "SHIFT_LEFT")
    return _digits(_sum(node, number), width)


def _digits(total: Sum, width: int, divisor: int = 1) -> list[Bit]:
    """Of the total modulo two to the width, and then divided."""

    def digit(place: int) -> Bit:
        return total.satisfies(lambda value: bool(int(value) % (1 << width) // divisor >> place & 1))

    return [digit(place) for place in range(width)]


def _compared(left: expr.Expr, name: str, right: expr.Expr, number: Scope) -> Bit:
    """A sum that cannot wrap around is tested as a whole, which takes far fewer terms than its bits do."""
    if _is_arithmetic(left) or _is_arithmetic(right):
        first, second = _sum(left, number), _sum(right, number)
        if _fits(first, left) and _fits(second, right):
            return first.plus(second, -1).satisfies(lambda difference: _TESTS[RELATIONS[name]](difference, 0))
    return logic.compare(bits_of(left, number), RELATIONS[name], bits_of(right, number))


def _is_arithmetic(node: expr.Expr) -> bool:
    return isinstance(node, expr.Binary) and str(node.op).rpartition(".")[2] in ("ADD", "SUB", "MUL", "DIV")


def _sum(node: expr.Expr, number: Scope) -> Sum:
    """The value, up to a multiple of two to the width of its type."""
    if not _is_arithmetic(node) or not isinstance(node.type, types.Uint):
        if isinstance(node, expr.Unary) and str(node.op).endswith("NEGATE"):
            raise _unsupported("a negation")
        return _number(bits_of(node, number))
    name, left, right = str(node.op).rpartition(".")[2], _sum(node.left, number), _sum(node.right, number)
    if name in ("ADD", "SUB"):
        return left.plus(right, 1 if name == "ADD" else -1)
    if name == "DIV":
        if right.terms or not (divisor := int(right.offset) % (1 << node.type.width)):
            raise _unsupported("a division by zero or by measured bits")
        return _number(_digits(left, node.type.width, divisor))
    return Sum.of((a * b, logic.all_([one, other])) for a, one in left.parts for b, other in right.parts)


def _number(bits: Sequence[Bit]) -> Sum:
    return Sum.of((1 << place, bit) for place, bit in enumerate(bits))


def _fits(total: Sum, node: expr.Expr) -> bool:
    lowest, highest = total.bounds
    return lowest >= 0 and bool(highest < 1 << node.type.width)


def _shifted(bits: list[Bit], amount: Sequence[Bit], left: bool) -> list[Bit]:
    for place, test in enumerate(amount):
        step = min(1 << place, len(bits))
        moved = _fit([*[False] * step, *bits] if left else bits[step:], len(bits))
        if test is not False:
            bits = moved if test is True else [logic.choose(test, new, old) for new, old in zip(moved, bits)]
    return bits


def _fit(bits: Sequence[Bit], width: int) -> list[Bit]:
    return [*bits[:width], *[False] * (width - len(bits))]


def _unsupported(what: str) -> QirError:
    return QirError(f"a condition cannot hold {what}; it may compare, combine, shift, add and multiply measured bits")
