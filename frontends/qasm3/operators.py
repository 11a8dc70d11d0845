"""The operators and built-in functions of OpenQASM 3, on every kind of value."""

from __future__ import annotations

import cmath
import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, cast

from qir.core import expressions
from qir.core.conditions import Combine, Compare, Relation
from qir.core.diagnostics import QirError
from qir.core.limits import MAX_NESTING, MAX_TERMS
from qir.frontends.common import arithmetic
from qir.frontends.common.arithmetic import calculate, real
from qir.frontends.common.qasm.formulas import REAL_FUNCTIONS, RING_OPERATORS, Operators
from qir.frontends.qasm3 import logic
from qir.frontends.qasm3.sums import Sum
from qir.frontends.qasm3.values import (
    Duration,
    Symbolic,
    Type,
    Value,
    Word,
    aligned,
    as_angle,
    as_bit,
    as_integer,
    as_number,
    as_sum,
    as_word,
    bits_in,
    convert,
    describe,
    simplest,
    unsupported,
)

ARITHMETIC: Operators = {**RING_OPERATORS, "/": arithmetic.divide, "%": arithmetic.remainder, "**": arithmetic.power}
_BITWISE: dict[str, Callable[[int, int], int]] = {
    "&": operator.and_, "|": operator.or_, "^": operator.xor, "<<": arithmetic.shift_left, ">>": operator.rshift,
}  # fmt: skip
_RELATIONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip
_COMPLEX: dict[str, Callable[..., Any]] = {
    **RING_OPERATORS, "/": operator.truediv, "**": operator.pow, "==": operator.eq, "!=": operator.ne,
}  # fmt: skip
_GATES = {"&": logic.all_, "|": logic.any_, "^": logic.odd, "&&": logic.all_, "||": logic.any_}
_SPELLINGS = {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "ln": "log"}
_FUNCTIONS = {_SPELLINGS.get(name, name): function for name, function in REAL_FUNCTIONS.items()}


def unary(symbol: str, value: Value) -> Value:
    if symbol in "+-":
        return binary("*", -1 if symbol == "-" else 1, value)
    if symbol == "!" or isinstance(value, bool | Compare | Combine):
        return logic.not_(as_bit(value))
    return (
        replace(value, bits=tuple(map(logic.not_, value.bits)))
        if isinstance(value, Word)
        else binary("-", -1, _whole(value))
    )


def binary(symbol: str, left: Value, right: Value) -> Value:
    if symbol in ("&&", "||"):
        return _GATES[symbol]([as_bit(left), as_bit(right)])
    if isinstance(left, Duration) or isinstance(right, Duration):
        return _on_durations(symbol, left, right)
    if isinstance(left, complex) or isinstance(right, complex):
        return _on_complex(symbol, left, right)
    if (result := _on_sized_angles(symbol, left, right)) is not None:
        return result
    if symbol in _RELATIONS:
        return _compare(cast(Relation, symbol), left, right)
    if symbol in _BITWISE:
        return _bitwise(symbol, left, right)
    if isinstance(left, Symbolic) or isinstance(right, Symbolic):
        return _on_symbols(symbol, as_angle(left), as_angle(right))
    if bits_in(left) or bits_in(right):
        return simplest(_on_sums(symbol, as_sum(left), as_sum(right)))
    return calculate(ARITHMETIC[symbol], as_number(left), as_number(right))


def function(name: str, arguments: Sequence[Value]) -> Value:
    match _SPELLINGS.get(name, name), arguments:
        case known, [Symbolic() as angle] if known in _FUNCTIONS:
            return _apply(known, angle)
        case "exp" | "sqrt", [complex() as number]:
            return calculate(cmath.exp if name == "exp" else cmath.sqrt, number)
        case "abs", [complex() as number]:
            return calculate(math.hypot, number.real, number.imag)
        case "real" | "imag", [value]:
            return real(getattr(convert(value, Type("complex")), name))
        case "abs", [Symbolic() as angle]:
            return _apply("sqrt", _apply("*", angle, angle))
        case known, [value] if known in _FUNCTIONS:
            return calculate(_FUNCTIONS[known], as_number(value))
        case "abs", [value]:
            return abs(as_number(value))
        case "floor" | "ceiling", [value]:
            return real((math.floor if name == "floor" else math.ceil)(as_number(value)))
        case "mod" | "pow", [left, right]:
            return binary("%" if name == "mod" else "**", left, right)
        case "popcount", [value]:
            return simplest(Sum.of((1, bit) for bit in as_word(value).bits))
        case "rotl" | "rotr", [value, distance]:
            word = as_word(value)
            cut = as_integer(distance) * (-1 if name == "rotl" else 1) % (len(word.bits) or 1)
            return replace(word, bits=word.bits[cut:] + word.bits[:cut])
        case "sizeof", [tuple() as array, *rest] if len(rest) < 2:
            return _size(array, as_integer(rest[0]) if rest else 0)
    given = " and ".join(map(describe, arguments[:3])) or "nothing"
    raise QirError(f"there is no subroutine or built-in function `{name}` that takes {given}")


def _on_complex(symbol: str, left: Value, right: Value) -> Value:
    if symbol not in _COMPLEX:
        raise QirError(f"`{symbol}` does not apply to a `complex` number")
    result: Value = calculate(_COMPLEX[symbol], convert(left, Type("complex")), convert(right, Type("complex")))
    return result


def _on_sized_angles(symbol: str, left: Value, right: Value) -> Value | None:
    """Arithmetic on the bits of `angle[n]`, as on unsigned integers. None where it is on real numbers instead.

    A sum or a multiple of measured angles stays a real sum, which is the same up to whole turns and takes fewer tests.
    """
    first, second = (side if isinstance(side, Word) and side.is_angle else None for side in (left, right))
    if not (first or second) or (symbol != "/" and bits_in((left, right))):
        return None
    width = max(len(side.bits) for side in (first, second) if side)
    if first and second and symbol in ("+", "-", "/"):
        counts = (Word(as_word(convert(side, Type("angle", width))).bits) for side in (first, second))
        result = binary(symbol, *counts)
        return result if symbol == "/" else Word(as_word(result, width).bits, is_angle=True)
    angle, factor = (first, right) if first else (second, left)
    is_whole = isinstance(factor, int) or (isinstance(factor, Word) and not factor.is_angle and not bits_in(factor))
    if not (angle and is_whole and (symbol == "*" or (symbol == "/" and first and as_integer(factor) > 0))):
        return None
    count, number = Word(angle.bits), as_integer(factor)
    is_shift = symbol == "/" and number.bit_count() == 1
    result = binary(">>", count, number.bit_length() - 1) if is_shift else binary(symbol, count, number)
    return Word(as_word(result, width).bits, is_angle=True)


def _size(array: Value, axis: int) -> int:
    if not isinstance(array, tuple) or axis < 0:
        raise QirError("the array does not have that dimension")
    return _size(array[0] if array else 0, axis - 1) if axis else len(array)


def _compare(relation: Relation, left: Value, right: Value) -> Value:
    if not (bits_in(left) or bits_in(right)):
        return _RELATIONS[relation](as_number(left), as_number(right))
    if any(isinstance(side, Sum | float) or (isinstance(side, Word) and side.is_angle) for side in (left, right)):
        return as_sum(left).plus(as_sum(right), -1).satisfies(lambda gap: _RELATIONS[relation](gap, 0))
    first, second = as_word(left), as_word(right)
    # The specification's own examples test `int[2](bits) == 3`, and mean the pattern 11.
    literal = any(isinstance(side, int) and side >= 0 for side in (left, right))
    if not (first.signed or second.signed) or (literal and relation in ("==", "!=")):
        return logic.compare(first.bits, relation, second.bits)
    if not any(word.signed and word.bits[-1] is not False for word in (first, second)):
        return logic.compare(first.bits, relation, second.bits)
    # With its sign flipped, two's complement is in the order of unsigned integers.
    (*low, sign), (*other_low, other_sign) = (word.bits for word in aligned(first, second))
    return logic.compare([*low, logic.not_(sign)], relation, [*other_low, logic.not_(other_sign)])


def _bitwise(symbol: str, left: Value, right: Value) -> Value:
    if symbol in _GATES and all(isinstance(side, bool | Compare | Combine) for side in (left, right)):
        return _GATES[symbol]([as_bit(left), as_bit(right)])
    if symbol in _GATES and not (isinstance(left, int) and isinstance(right, int)):
        first, second = aligned(as_word(left), as_word(right))
        return replace(first, bits=tuple(map(_GATES[symbol], zip(first.bits, second.bits))))
    if isinstance(left, int | float):
        return calculate(_BITWISE[symbol], as_integer(left), as_integer(right))
    if isinstance(left, Sum) and symbol == "<<":
        return binary("*", left, _bitwise(symbol, 1, right))
    word, places = as_word(left), as_integer(right)
    if places < 0:
        raise QirError(f"cannot shift by {places} places; the distance must not be negative")
    width, places = len(word.bits), min(places, len(word.bits))
    bits = (False,) * places + word.bits if symbol == "<<" else as_word(word, width + places).bits[places:]
    return replace(word, bits=bits[:width])


def _whole(value: Value) -> Value:
    return value if isinstance(value, Sum) and value.is_whole else as_integer(value)


def _on_sums(symbol: str, left: Sum, right: Sum) -> Sum:
    if symbol in ("+", "-"):
        return left.plus(right, 1 if symbol == "+" else -1)
    if symbol == "*" and not left.terms:
        left, right = right, left
    if right.terms or symbol == "**":
        raise unsupported(f"`{symbol}` in this form on measured values", "add them, and scale them by known numbers")
    if symbol == "*" or (symbol == "/" and not (left.is_whole and right.is_whole)):
        apply = operator.mul if symbol == "*" else operator.truediv
        return left.mapped(lambda weight: calculate(apply, weight, right.offset))
    if not (left.is_whole and right.is_whole) or left.bounds[0] < 0 or right.offset <= 0:
        raise unsupported(f"`{symbol}` on measured values that may be negative or fractional")
    places = range(int(left.bounds[1] if symbol == "/" else right.offset).bit_length())
    return Sum.of(
        (1 << place, left.satisfies(partial(_result_has_bit, symbol, right.offset, place))) for place in places
    )


def _result_has_bit(symbol: str, divisor: float, place: int, dividend: float) -> bool:
    return bool(int(ARITHMETIC[symbol](dividend, divisor)) >> place & 1)


def _on_durations(symbol: str, left: Value, right: Value) -> Value:
    if any(map(_depends_on_input, (left, right))):
        return _on_input_durations(symbol, left, right)
    match left, symbol, right:
        case Duration() as first, "+" | "-", Duration() as second:
            sign = 1 if symbol == "+" else -1
            return Duration(first.ns + sign * second.ns, first.cycles + sign * second.cycles)
        case Duration() as first, _, Duration() as second if symbol == "/" or symbol in _RELATIONS:
            if (first.ns or second.ns) and (first.cycles or second.cycles):
                raise unsupported("relating `dt` to seconds", "use one kind of unit")
            return binary(symbol, real(first.ns + first.cycles), real(second.ns + second.cycles))
        case (Duration() as duration, "*" | "/", factor) | (factor, "*", Duration() as duration):
            scale, apply = as_number(factor), operator.mul if symbol == "*" else operator.truediv
            ns, cycles = (calculate(apply, part, exact(scale)) for part in (duration.ns, duration.cycles))
            return Duration(ns.limit_denominator(10**18), cycles.limit_denominator(10**18))
    raise QirError(f"`{symbol}` does not apply to {describe(left)} and {describe(right)}")


def _depends_on_input(value: Value) -> bool:
    return isinstance(value, Symbolic) or (isinstance(value, Duration) and bool(value.input_ns or value.input_cycles))


def _on_input_durations(symbol: str, left: Value, right: Value) -> Value:
    """The result holds all of its nanoseconds in one term, and all of its cycles in another."""

    def terms(of: Duration) -> tuple[float | Symbolic, float | Symbolic]:
        return of.input_ns or real(of.ns), of.input_cycles or real(of.cycles)

    def combine(a: float | Symbolic, b: float | Symbolic) -> float | Symbolic:
        if symbol in "+-" and not (a and b):
            return a or as_angle(unary(symbol, b))
        return as_angle(binary(symbol, a, b)) if a else 0.0

    match left, symbol, right:
        case Duration() as first, "+" | "-", Duration() as second:
            parts = list(map(combine, terms(first), terms(second)))
        case Duration() as first, "/", Duration() as second:
            (ns, cycles), (other_ns, other_cycles) = terms(first), terms(second)
            if (ns or other_ns) and (cycles or other_cycles):
                raise unsupported("relating `dt` to seconds", "use one kind of unit")
            return binary("/", ns or cycles, other_ns or other_cycles)
        case (Duration() as duration, "*" | "/", factor) | (factor, "*", Duration() as duration):
            parts = [combine(term, as_angle(factor)) for term in terms(duration)]
        case _:
            raise unsupported(f"`{symbol}` on a duration that depends on an `input`")
    fixed_ns, fixed_cycles = (Fraction() if isinstance(part, Symbolic) else exact(part) for part in parts)
    input_ns, input_cycles = (part if isinstance(part, Symbolic) else None for part in parts)
    return Duration(fixed_ns, fixed_cycles, input_ns, input_cycles)


def exact(number: float) -> Fraction:
    """The number as it was most likely written: 0.1 is a tenth."""
    return Fraction(repr(real(number)))


def _on_symbols(symbol: str, left: float | Symbolic, right: float | Symbolic) -> Symbolic:
    match left, symbol, right:
        case (Symbolic() as angle, "*" | "/", float() as scale) | (float() as scale, "*", Symbolic() as angle):
            return Symbolic(
                calculate(ARITHMETIC[symbol], angle.factor, scale), angle.expression, angle.size, angle.depth
            )
    if symbol not in expressions.OPERATORS:
        raise unsupported(f"`{symbol}` on an `input` angle")
    return _apply(symbol, left, right)


def _apply(name: str, *operands: float | Symbolic) -> Symbolic:
    angles = [operand for operand in operands if isinstance(operand, Symbolic)]
    size, depth = 1 + sum(angle.size for angle in angles), 1 + max(angle.depth for angle in angles)
    if size > MAX_TERMS or depth > MAX_NESTING:
        raise QirError(f"the symbolic angle passes the limit of {MAX_TERMS:,} terms or {MAX_NESTING} levels")
    return Symbolic(1.0, expressions.Apply(name, tuple(map(_expression, operands))), size, depth)


def _expression(angle: float | Symbolic) -> expressions.Expression:
    if not isinstance(angle, Symbolic):
        return angle
    return angle.expression if angle.factor == 1 else expressions.Apply("*", (angle.factor, angle.expression))
