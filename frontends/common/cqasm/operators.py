"""The operators and functions of cQASM. The two languages differ only in division."""

from __future__ import annotations

import cmath
import math
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypeAlias

from qir.core.diagnostics import QirError
from qir.frontends.common.arithmetic import calculate, shift_left
from qir.frontends.common.cqasm.values import (
    Measured,
    Slice,
    Value,
    as_complex,
    as_integer,
    as_real,
    as_truth,
    combine,
    opposite,
)

Division: TypeAlias = Mapping[str, Callable[[Any, Any], Any]]
"""The meanings of `/` and `%`, and of `//` if the language has it."""

_LOGICAL: dict[str, Literal["all", "any", "odd"]] = {"&&": "all", "||": "any", "^^": "odd"}
_ARITHMETIC: Division = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "**": lambda base, exponent: (
        base**exponent if complex in (type(base), type(exponent)) else math.pow(base, exponent)
    ),
}
_ON_INTEGERS: Division = {
    "&": operator.and_, "|": operator.or_, "^": operator.xor, "<<": shift_left, ">>": operator.rshift,
    ">>>": lambda value, places: value % 2**64 >> places,
}  # fmt: skip
_ORDER: Division = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}

_ANALYTIC = {"sqrt", "exp", "log"} | {f"{a}{f}{h}" for a in ("", "a") for f in ("sin", "cos", "tan") for h in ("", "h")}
_OF_COMPLEX: dict[str, Callable[[complex], complex]] = {
    "real": lambda z: z.real, "imag": lambda z: z.imag, "arg": cmath.phase, "norm": lambda z: abs(z) ** 2,
    "conj": complex.conjugate,
}  # fmt: skip
_OF_TWO_REALS: dict[str, Callable[[float, float], complex]] = {"complex": complex, "polar": cmath.rect}


def unary(symbol: str, operand: Value) -> Value:
    if symbol == "!":
        return opposite(as_truth(operand))
    if symbol == "~":
        return ~as_integer(operand)
    return -_number(operand) if symbol == "-" else _number(operand)


def binary(symbol: str, left: Value, right: Value, division: Division) -> Value:
    if symbol in _LOGICAL:
        return combine(_LOGICAL[symbol], as_truth(left), as_truth(right))
    if symbol in ("==", "!="):
        differ = _differ(left, right)
        return differ if symbol == "!=" else opposite(as_truth(differ))
    if symbol in _ORDER:
        return bool(_ORDER[symbol](*(side if isinstance(side, int) else as_real(side) for side in (left, right))))
    if symbol in _ON_INTEGERS or symbol in ("//", "%"):
        left, right = as_integer(left), as_integer(right)
    function = _ARITHMETIC.get(symbol) or _ON_INTEGERS.get(symbol) or division[symbol]
    result: Value = calculate(function, _number(left), _number(right))
    return result


def call(name: str, arguments: Sequence[Value]) -> Value:
    if name not in {"abs", *_ANALYTIC, *_OF_COMPLEX, *_OF_TWO_REALS}:
        raise QirError(f"unknown function `{name}`")
    count = 2 if name in _OF_TWO_REALS else 1
    if len(arguments) != count:
        raise QirError(f"`{name}` takes {count} argument{'s' * (count > 1)}, but has {len(arguments)}")
    if name in _OF_TWO_REALS:
        return calculate(_OF_TWO_REALS[name], *map(as_real, arguments))
    if name in _OF_COMPLEX:
        return calculate(_OF_COMPLEX[name], as_complex(arguments[0]))
    number = _number(arguments[0])
    function: Callable[..., complex] = (
        abs if name == "abs" else getattr(cmath if type(number) is complex else math, name)
    )
    return calculate(function, number)


def _differ(left: Value, right: Value) -> Value:
    if any(isinstance(side, Measured | Slice) for side in (left, right)):
        return combine("odd", as_truth(left), as_truth(right))
    return _number(left) != _number(right)


def _number(value: Value) -> complex:
    return as_integer(value) if isinstance(value, int) else value if isinstance(value, complex) else as_real(value)
