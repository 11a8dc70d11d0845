"""Arithmetic on constants that refuses infinities, undefined results and integers without bound."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import SupportsFloat, TypeVar

from qir.core.diagnostics import QirError
from qir.core.limits import MAX_INTEGER_BITS

Number = TypeVar("Number", bound=complex)


def calculate(function: Callable[..., Number], *operands: object) -> Number:
    """`function(*operands)`, if that is a finite number."""
    try:
        return finite(function(*operands))
    except ZeroDivisionError:
        raise QirError("division by zero") from None
    except OverflowError:
        raise _infinite() from None
    except ValueError:
        given = " and ".join(str(operand)[:40] for operand in operands)
        raise QirError(f"the expression has no real value for {given}") from None


def finite(value: Number) -> Number:
    if isinstance(value, int):
        _check_width(value.bit_length())
    elif not (math.isfinite(value.real) and math.isfinite(value.imag)):
        raise _infinite()
    return value


def integer(text: str, base: int = 10) -> int:
    """The value of an integer literal."""
    _check_width(len(text))
    return finite(int(text, base))


def real(value: str | SupportsFloat) -> float:
    """A literal or a number as a finite float."""
    try:
        return finite(float(value))
    except OverflowError:
        raise _infinite() from None


def power(base: float, exponent: float) -> float:
    """An integer if both are, and the exponent is not negative."""
    if isinstance(base, int) and isinstance(exponent, int) and exponent >= 0:
        _check_width((abs(base).bit_length() - 1) * exponent)
        return int(base**exponent)
    return math.pow(base, exponent)


def divide(dividend: float, divisor: float) -> float:
    """As in C: two integers give an integer, rounded toward zero."""
    if isinstance(dividend, int) and isinstance(divisor, int):
        return abs(dividend) // abs(divisor) * (1 if (dividend < 0) == (divisor < 0) else -1)
    return dividend / divisor


def remainder(dividend: float, divisor: float) -> float:
    """What `divide` leaves, with the sign of the dividend."""
    return abs(dividend) % abs(divisor) * (-1 if dividend < 0 else 1)


def shift_left(value: int, places: int) -> int:
    _check_width(places)
    return value << places


def _check_width(bits: int) -> None:
    if bits > MAX_INTEGER_BITS:
        raise QirError(f"the integer is wider than the limit of {MAX_INTEGER_BITS} bits")


def _infinite() -> QirError:
    return QirError("the value is infinite; numbers must be finite, below about 1.8e308")
