"""Evaluates an expression's tree."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from qir.core.diagnostics import QirError
from qir.core.limits import MAX_QUBITS
from qir.frontends.common import arithmetic
from qir.frontends.common.cqasm import operators
from qir.frontends.common.cqasm.values import (
    Matrix,
    Slice,
    Text,
    Value,
    as_complex,
    as_integer,
    as_truth,
    combine,
    mismatch,
    opposite,
)
from qir.frontends.common.parsing import Node, error_at, pointing_at

Kind = TypeVar("Kind")


@dataclass(frozen=True)
class Evaluator:
    look_up: Callable[[str], Value]
    division: operators.Division

    def typed(self, node: Node, convert: Callable[[Value], Kind]) -> Kind:
        """The value of `node` after `convert`, such as `as_real`. An error points at the innermost cause."""
        with pointing_at(node):
            return convert(self._value(node))

    def value(self, node: Node) -> Value:
        return self.typed(node, lambda value: value)

    def _value(self, node: Node) -> Value:
        parts = node.children
        match node.data:
            case "name":
                return self.look_up(str(parts[0]))
            case "integer":
                return arithmetic.integer(parts[0])
            case "float":
                return arithmetic.real(parts[0])
            case "text":
                return Text()
            case "unary":
                return operators.unary(parts[0], self.value(parts[1]))
            case "binary":
                return operators.binary(parts[1], self.value(parts[0]), self.value(parts[2]), self.division)
            case "ternary":
                return self._choice(*parts)
            case "call":
                return operators.call(str(parts[0]), [self.value(argument) for argument in parts[1:]])
            case "matrix":
                return self._matrix(parts)
            case "element":
                return self._index(self.look_up(str(parts[0])), parts[1:])
            case _:
                return self._index(self.value(parts[0]), parts[1:])

    def _choice(self, test: Node, if_true: Node, if_false: Node) -> Value:
        truth = self.typed(test, as_truth)
        if isinstance(truth, bool):
            chosen, other = map(self.value, (if_true, if_false) if truth else (if_false, if_true))
            return float(arithmetic.real(chosen)) if isinstance(chosen, int) and isinstance(other, float) else chosen
        first, second = self.typed(if_true, as_truth), self.typed(if_false, as_truth)
        return combine("any", combine("all", truth, first), combine("all", opposite(truth), second))

    def _matrix(self, rows: Sequence[Node]) -> Matrix:
        if len({len(row.children) for row in rows}) > 1:
            raise QirError("the rows of this matrix differ in length")
        return Matrix(tuple(tuple(self.typed(entry, as_complex) for entry in row.children) for row in rows))

    def _index(self, register: Value, entries: Sequence[Node]) -> Slice:
        if not isinstance(register, Slice) or not register.is_indexable:
            raise mismatch("a register to index", register)
        chosen: list[int] = []
        for entry in entries:
            bounds = entry.children if entry.data == "range" else [entry]
            places = [self._place(bound, register) for bound in bounds]
            if places[0] > places[-1]:
                raise error_at(entry, f"a range must rise; write `{places[-1]}:{places[0]}`")
            if len(chosen) + places[-1] - places[0] >= max(MAX_QUBITS, len(register.numbers)):
                raise error_at(entry, f"the list is longer than the limit of {MAX_QUBITS:,} indices")
            chosen += register.numbers[places[0] : places[-1] + 1]
        return Slice(register.kind, tuple(chosen))

    def _place(self, node: Node, register: Slice) -> int:
        place, size = self.typed(node, as_integer), len(register.numbers)
        if not 0 <= place < size:
            raise error_at(node, f"index {str(place)[:20]} is out of range; the indices are 0 to {size - 1}")
        return place
