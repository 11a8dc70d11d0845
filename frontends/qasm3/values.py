"""What an expression of OpenQASM 3 can stand for while the program is read."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeAlias

from qir.core.conditions import Combine, Compare, Condition, bits_read
from qir.core.diagnostics import QirError
from qir.core.expressions import Expression
from qir.core.limits import MAX_INTEGER_BITS
from qir.frontends.common.arithmetic import real
from qir.frontends.common.qasm.gates import Operand
from qir.frontends.qasm3 import logic
from qir.frontends.qasm3.logic import Bit
from qir.frontends.qasm3.sums import Sum


@dataclass(frozen=True)
class Word:
    """A bit string, a sized `angle`, or an integer made of measured bits. The least significant bit is first."""

    bits: tuple[Bit, ...]
    signed: bool = False
    is_angle: bool = False  # then the bits are a fraction of a turn


@dataclass(frozen=True)
class Duration:
    """Exact, so that 0.1us is a whole number of 20 ns cycles."""

    ns: Fraction = Fraction()
    cycles: Fraction = Fraction()
    input_ns: Symbolic | None = None  # the parts that depend on an `input`
    input_cycles: Symbolic | None = None


@dataclass(frozen=True)
class Symbolic:
    """A factor times an expression of `input` angles."""

    factor: float
    expression: Expression
    size: int = 1
    depth: int = 1

    def __mul__(self, scale: float) -> Symbolic:
        return replace(self, factor=self.factor * scale)

    def __truediv__(self, scale: float) -> Symbolic:
        return replace(self, factor=self.factor / scale)

    def __neg__(self) -> Symbolic:
        return self * -1


@dataclass(frozen=True)
class Qubits:
    operand: Operand


Value: TypeAlias = "int | float | complex | Condition | Word | Sum | Duration | Symbolic | Qubits | tuple[Value, ...]"
"""A `bool` is an `int`, and a tuple is an array."""


class Type(NamedTuple):
    kind: str  # as the language spells it
    width: int | None = None
    shape: tuple[int, ...] = ()  # of an array


def unsupported(what: str, remedy: str = "") -> QirError:
    return QirError(f"{what} is not supported" + (f"; {remedy}" if remedy else ""))


def describe(value: Value) -> str:
    if isinstance(value, Word | Sum | Compare | Combine):
        return "a value that depends on a measurement" if bits_in(value) else "a bit string"
    if isinstance(value, complex):
        return "a `complex` number"
    kinds = {Duration: "a duration", Symbolic: "an `input` angle", Qubits: "a qubit", tuple: "an array"}
    return kinds.get(type(value)) or f"the number {str(value)[:40]}"


def bits_in(value: object) -> set[int]:
    """The program's bits on which a value depends."""
    if isinstance(value, Compare | Combine):
        return bits_read(value)
    if isinstance(value, Sum):
        return {bit for _, test in value.terms for bit in bits_read(test)}
    parts = value.bits if isinstance(value, Word) else value if isinstance(value, tuple) else ()
    return {bit for part in parts if not isinstance(part, int | float) for bit in bits_in(part)}


def as_number(value: Value) -> float:
    """An integer or a real number that is known now."""
    if isinstance(value, int | float):
        return value
    if isinstance(value, Word) and (number := logic.known_integer(value.bits)) is not None:
        width = len(value.bits)
        return number / (1 << width) * math.tau if value.is_angle else wrap(number, width, value.signed)
    if bits_in(value):
        raise unsupported("this use of a number that depends on a measurement", "test the bits with `if` or `switch`")
    raise QirError(f"a known number is needed here, but this is {describe(value)}")


def as_integer(value: Value) -> int:
    number = as_number(value)
    if not isinstance(number, int):
        raise QirError(f"an integer is needed here, but this is {describe(number)}")
    return int(number)


def as_angle(value: Value) -> float | Symbolic:
    return value if isinstance(value, Symbolic) else real(as_number(value))


def as_sum(value: Value) -> Sum:
    if isinstance(value, Compare | Combine):
        return Sum.of([(1, value)])
    if not (isinstance(value, Word) and bits_in(value)):
        return value if isinstance(value, Sum) else Sum(as_number(value) + 0)
    width = len(value.bits)
    if width > MAX_INTEGER_BITS:
        raise QirError(f"the integer is wider than the limit of {MAX_INTEGER_BITS} bits")
    weights: list[float] = [2 ** (place - width) * math.tau if value.is_angle else 1 << place for place in range(width)]
    weights[-1] *= -1 if value.signed else 1
    return Sum.of(zip(weights, value.bits))


def simplest(total: Sum) -> Value:
    return total if total.terms else total.offset


def as_bit(value: Value) -> Bit:
    """Whether the value is other than zero."""
    if isinstance(value, Compare | Combine):
        return value
    if isinstance(value, Sum):
        return value.satisfies(bool)
    return logic.compare(value.bits, "!=", ()) if isinstance(value, Word) else bool(as_number(value))


def as_word(value: Value, width: int | None = None) -> Word:
    """The value's bits, cut or extended to `width`."""
    if isinstance(value, bool | Compare | Combine):
        value = Word((value,))
    elif isinstance(value, Sum) and value.is_whole:
        low, high = map(int, value.bounds)
        digits = range(max(low.bit_length(), high.bit_length()) + (low < 0))
        value = Word(tuple(value.satisfies(partial(_has_bit, place)) for place in digits), low < 0)
    elif not isinstance(value, Word):
        number = as_integer(value)
        digits = range(number.bit_length() + (number < 0))
        value = Word(tuple(bool(number >> place & 1) for place in digits), number < 0)
    if width is None:
        return value
    filler = value.bits[-1] if value.signed else False
    return Word((*value.bits[:width], *[filler] * (width - len(value.bits))), value.signed)


def aligned(first: Word, second: Word) -> tuple[Word, Word]:
    """The same integers in words of one width, both signed if either is."""
    signed = first.signed or second.signed
    width = max(len(word.bits) + (signed and not word.signed) for word in (first, second))
    is_angle = first.is_angle or second.is_angle
    return Word(as_word(first, width).bits, signed, is_angle), Word(as_word(second, width).bits, signed, is_angle)


def _has_bit(place: int, number: float) -> bool:
    return bool(int(number) >> place & 1)


def wrap(number: int, width: int, signed: bool) -> int:
    lowest = -(1 << width - 1) if signed else 0
    return (number - lowest) % (1 << width) + lowest


def convert(value: Value, target: Type) -> Value:
    """The value as a variable of the type holds it."""
    if target.shape:
        if not isinstance(value, tuple) or len(value) != target.shape[0]:
            raise QirError(f"an array of {target.shape[0]} elements is needed here")
        return tuple(convert(element, target._replace(shape=target.shape[1:])) for element in value)
    match target.kind:
        case "bool":
            return as_bit(value)
        case "bit":
            return _to_bits(value, target.width or 1)
        case "int" | "uint":
            return _to_integer(value, target.width or 64, target.kind == "int")
        case "complex":
            return value if isinstance(value, complex) else complex(real(as_number(value)))
        case "duration":
            if not isinstance(value, Duration):
                raise QirError(f"a duration such as `100ns` or `5dt` is needed here, but this is {describe(value)}")
            return value
        case "angle" if not isinstance(value, Symbolic):
            return _to_angle(value, target.width)
    return as_sum(value).mapped(real) if bits_in(value) else as_angle(value)


def zero(of: Type) -> Value:
    if of.shape:
        return (zero(of._replace(shape=of.shape[1:])),) * of.shape[0]
    return Duration() if of.kind == "duration" else convert(0, of)


def _to_bits(value: Value, width: int) -> Word:
    if isinstance(value, Word) and len(value.bits) != width:
        raise QirError(f"{len(value.bits)} bits do not fit `bit[{width}]`; the sizes must be equal")
    return Word(as_word(value, width).bits)


def _to_integer(value: Value, width: int, signed: bool) -> Value:
    if isinstance(value, Sum) and value.is_whole and all(end == wrap(int(end), width, signed) for end in value.bounds):
        return value
    if bits_in(value):
        return Word(as_word(value, width).bits, signed)
    return wrap(int(as_number(value)), width, signed)


def _to_angle(value: Value, width: int | None) -> Value:
    if isinstance(value, Word) and (value.is_angle or len(value.bits) == width):
        width = width or len(value.bits)
        return Word(((False,) * width + value.bits)[-width:], is_angle=True)
    if bits_in(value):
        return as_sum(value).mapped(real)
    angle = real(as_number(value)) % math.tau
    if width is None:
        return angle
    return Word(as_word(round(Fraction(angle / math.tau) * (1 << width)), width).bits, is_angle=True)
