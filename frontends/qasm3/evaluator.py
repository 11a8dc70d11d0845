"""Evaluates the trees of expressions and types."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

from lark import Token

from qir.core.diagnostics import QirError
from qir.core.limits import MAX_ARRAY_ELEMENTS, MAX_BITS, MAX_INTEGER_BITS, MAX_LOOP_COUNT
from qir.frontends.common.arithmetic import integer, real
from qir.frontends.common.parsing import Node, place
from qir.frontends.common.qasm.gates import Operand, members
from qir.frontends.qasm3 import logic, operators, values
from qir.frontends.qasm3.indexing import Index, Span, select
from qir.frontends.qasm3.memory import Cells, Memory, Variable
from qir.frontends.qasm3.physical import PhysicalQubits
from qir.frontends.qasm3.values import Duration, Qubits, Type, Value, Word, describe, unsupported

Tree: TypeAlias = Node | Token
Result = TypeVar("Result")

_NANOSECONDS = {"ns": 1, "us": 10**3, "µs": 10**3, "μs": 10**3, "ms": 10**6, "s": 10**9}


class Evaluator:
    def __init__(self, memory: Memory, physical: PhysicalQubits, call: Callable[[Node], Value | None]) -> None:
        """`call` gives the value of a subroutine's call, and None if the name is not a subroutine's."""
        self._memory = memory
        self._physical = physical
        self._call = call
        self.real_angles = False  # whether `1/2` is 0.5 in an angle, as in OpenQASM 2
        self._integers_are_real = False
        self._least_width = 0

    @contextmanager
    def widening(self, width: int) -> Iterator[None]:
        """Reads each whole register as an unsigned integer of at least `width` bits."""
        outer, self._least_width = self._least_width, width
        try:
            yield
        finally:
            self._least_width = outer

    @contextmanager
    def reading_angles(self) -> Iterator[None]:
        outer, self._integers_are_real = self._integers_are_real, self.real_angles
        try:
            yield
        finally:
            self._integers_are_real = outer

    def value(self, tree: Tree) -> Value:
        try:
            found = self.reference(tree)
            if not isinstance(found, Cells):
                return found
            loaded = self._memory.load(found)
            is_narrow = isinstance(tree, Token) and len(found.cells) < self._least_width
            return values.as_word(loaded, self._least_width) if is_narrow else loaded
        except QirError as error:
            raise place(error, tree) from None

    def read(self, tree: Tree, interpret: Callable[[Value], Result]) -> Result:
        """The value as one of `values.as_...` takes it."""
        try:
            return interpret(self.value(tree))
        except QirError as error:
            raise place(error, tree) from None

    def integer(self, tree: Tree) -> int:
        return self.read(tree, values.as_integer)

    def qubits(self, tree: Tree) -> Operand:
        return self.read(tree, _as_qubits)

    def reference(self, tree: Tree) -> Value | Cells:
        """As `value`, but declared bits stay places that can be written."""
        try:
            return self._token(tree) if isinstance(tree, Token) else self._node(tree)
        except QirError as error:
            raise place(error, tree) from None

    def type(self, tree: Node) -> Type:
        if tree.data == "array_type":
            element, *sizes = tree.children
            shape = tuple(self.size(size, MAX_ARRAY_ELEMENTS) for size in sizes)
            scalar = self.type(element)
            if math.prod(shape) * (scalar.width or 1 if scalar.kind in ("bit", "angle") else 1) > MAX_ARRAY_ELEMENTS:
                raise QirError(f"the array is larger than the limit of {MAX_ARRAY_ELEMENTS:,} elements")
            return scalar._replace(shape=shape)
        kind, width = tree.children
        if kind == "complex":
            return Type("complex")
        if kind == "stretch":
            raise place(unsupported(f"the type `{kind}`"), kind)
        if width is not None and kind in ("bool", "duration"):
            raise QirError(f"the type `{kind}` takes no size")
        limit = MAX_BITS if kind == "bit" else MAX_INTEGER_BITS
        return Type(str(kind), None if width is None else self.size(width, limit))

    def size(self, tree: Tree, limit: int) -> int:
        size = self.integer(tree)
        if not 1 <= size <= limit:
            raise place(QirError(f"the size {size:,} must be at least 1, and at most the limit of {limit:,}"), tree)
        return size

    def index(self, tree: Tree) -> Index:
        if isinstance(tree, Node) and tree.data == "list":
            return [self.integer(element) for element in tree.children]
        if isinstance(tree, Token) or tree.data != "range":
            return self.integer(tree)
        first, second, third = (None if part is None else self.integer(part) for part in tree.children)
        step, last = (1, second) if third is None else (1 if second is None else second, third)
        if step == 0:
            raise place(QirError("the step of a range cannot be 0"), tree)
        return Span(first, step, last)

    def sequence(self, tree: Tree) -> Sequence[Value]:
        """The values that a `for` loop takes."""
        if isinstance(tree, Node) and tree.data == "range":
            match self.index(tree):
                case Span(int() as first, step, int() as last):
                    if (last - first) // step >= MAX_LOOP_COUNT:
                        raise QirError(f"the loop has more rounds than the limit of {MAX_LOOP_COUNT:,}")
                    return range(first, last + (1 if step > 0 else -1), step)
            raise place(QirError("the range of a loop needs both its ends"), tree)
        value = self.value(tree)
        if not isinstance(value, Word | tuple):
            raise place(unsupported(f"a loop over {describe(value)}", "use a range, a set or an array"), tree)
        return value.bits if isinstance(value, Word) else value

    def width_of(self, tree: Tree) -> int | None:
        """The declared width of an integer variable or cast."""
        declared = self._declared_type(tree)
        return declared.width or 64 if declared and declared.kind in ("int", "uint") else None

    def _declared_type(self, tree: Tree) -> Type | None:
        if isinstance(tree, Node):
            return self.type(tree.children[0]) if tree.data == "cast" else None
        symbol = self._memory.look_up(tree) if tree.type == "NAME" else None
        return symbol.type if isinstance(symbol, Variable) else None

    def _token(self, token: Token) -> Value | Cells:
        match token.type:
            case "NAME":
                symbol = self._memory.look_up(token)
                return symbol if isinstance(symbol, Cells) else self._memory.load(symbol)
            case "INTEGER" if not self._integers_are_real:
                return integer(token, 0 if token[1:2].isalpha() else 10)
            case "INTEGER" | "REAL":
                return real(token)
            case "PHYSICAL_QUBIT":
                return Qubits(self._physical.name(integer(token[1:])))
            case "DURATION":
                unit = token.lstrip("0123456789._eE+- \t")
                amount = operators.exact(real(token.removesuffix(unit)))
                return Duration(Fraction(), amount) if unit == "dt" else Duration(amount * _NANOSECONDS[unit])
            case "STRING":
                if not re.fullmatch(r'"[01]+(_[01]+)*"', token) or len(token) > 2 * MAX_BITS:
                    raise QirError('a string in an expression must be a bit string, such as "0101"')
                return Word(tuple(digit == "1" for digit in reversed(token) if digit in "01"))
        return real(token.removesuffix("im")) * 1j

    def _node(self, node: Node) -> Value | Cells:
        match node.data, node.children:
            case "index", [base, *indices]:
                return select(self._indexable(base), [self.index(index) for index in indices], _name(base))
            case "binary", [left, symbol, right]:
                return self._binary(left, symbol, right)
            case "membership", [element, choices]:
                value = self.value(element)
                tests = (operators.binary("==", value, self.value(choice)) for choice in choices.children)
                return logic.any_(map(values.as_bit, tests))
            case "unary", [symbol, operand]:
                result = operators.unary(symbol, self.value(operand))
                return self._narrowed(result, operand) if symbol == "~" else result
            case "cast", [target, operand]:
                return values.convert(self.value(operand), self.type(target))
            case "function", [name, *arguments]:
                returned = self._call(node)
                read = self._bits_of if name in ("rotl", "rotr", "popcount") else self.value
                return operators.function(name, list(map(read, arguments))) if returned is None else returned
            case "list", elements:
                return tuple(map(self.value, elements))
            case "joined", parts:
                return self.join(parts)
        raise unsupported(f"`{node.data}` in this place" if node.data != "durationof" else "`durationof`")

    def join(self, trees: Sequence[Tree]) -> Value | Cells:
        """The concatenation of registers or arrays."""
        parts: list[Any] = [self.reference(tree) for tree in trees]
        if all(isinstance(part, Qubits) for part in parts):
            return Qubits(_distinct([members(part.operand) for part in parts]))
        if all(isinstance(part, Cells) for part in parts):
            return Cells(_distinct([part.cells for part in parts]))
        if not all(isinstance(part, tuple) for part in parts) or sum(map(len, parts)) > MAX_ARRAY_ELEMENTS:
            raise QirError("only qubits with qubits, bits with bits, and arrays within the size limit can be joined")
        return tuple(element for part in parts for element in part)

    def _binary(self, left: Tree, symbol: str, right: Tree) -> Value:
        first = self.value(left)
        if symbol in ("&&", "||"):
            decided = values.as_bit(first)
            if decided is (symbol == "||"):
                return decided
            clock, second = self._memory.clock, self.value(right)
            if self._memory.clock != clock and not isinstance(decided, bool):
                raise unsupported(f"a subroutine's call on the right of `{symbol}`", "nest two `if` statements")
            return operators.binary(symbol, first, second)
        result = operators.binary(symbol, first, self.value(right))
        return self._narrowed(result, left) if symbol == "<<" else result

    def _narrowed(self, result: Value, operand: Tree) -> Value:
        declared = self._declared_type(operand)
        return values.convert(result, declared) if declared and declared.kind in ("int", "uint") else result

    def _bits_of(self, tree: Tree) -> Value:
        value, width = self.value(tree), self.width_of(tree)
        return values.as_word(value, width) if width and not isinstance(value, tuple) else value

    def _indexable(self, tree: Tree) -> Value | Cells:
        return self._bits_of(tree) if self.width_of(tree) else self.reference(tree)


def _as_qubits(value: Value) -> Operand:
    if not isinstance(value, Qubits):
        raise QirError(f"a qubit is needed here, but this is {describe(value)}")
    return value.operand


def _distinct(parts: Sequence[Sequence[Result]]) -> list[Result]:
    joined: dict[Result, None] = {}
    for part in parts:
        size = len(joined) + len(part)
        joined |= dict.fromkeys(part)
        if len(joined) < size:
            raise QirError("a register cannot be joined with a part of itself")
    return list(joined)


def _name(tree: Tree) -> str:
    return f"`{tree}`" if isinstance(tree, Token) else "the value"
