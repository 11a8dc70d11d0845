"""What an expression can stand for, and the checks that an operand is of the kind that its instruction takes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from qir.core.conditions import Combine, Compare, Condition, negate
from qir.core.diagnostics import QirError
from qir.core.limits import MAX_NESTING, MAX_WAIT_CYCLES
from qir.frontends.common.arithmetic import real

MAX_CONDITION_BITS = 100_000


@dataclass(frozen=True)
class Slice:
    """Some qubits or bits, by their numbers in the program."""

    kind: Literal["qubit", "bit"]
    numbers: range | tuple[int, ...]
    is_indexable: bool = True


@dataclass(frozen=True)
class Measured:
    """A truth value that depends on measurements. Aliases can double it at each step, so its size is tracked."""

    condition: Condition
    size: int
    depth: int = 0


@dataclass(frozen=True)
class Axis:
    name: str


@dataclass(frozen=True)
class Text:
    """A string or a JSON object. Nothing that can be compiled depends on its contents."""


class Matrix(NamedTuple):
    rows: tuple[tuple[complex, ...], ...]


Value: TypeAlias = bool | int | float | complex | Slice | Measured | Axis | Text | Matrix
Truth: TypeAlias = bool | Measured

_KINDS = {
    bool: "a truth value", int: "an integer", float: "a real number", complex: "a complex number",
    Measured: "a condition on measured bits", Axis: "an axis", Text: "a string", Matrix: "a matrix",
}  # fmt: skip


def describe(value: Value) -> str:
    if isinstance(value, Slice):
        return f"a {value.kind}" if len(value.numbers) == 1 else f"{len(value.numbers)} {value.kind}s"
    return _KINDS[type(value)]


def mismatch(wanted: str, value: Value) -> QirError:
    return QirError(f"expected {wanted}, but this is {describe(value)}")


def as_slice(value: Value, kind: str) -> tuple[int, ...]:
    if not isinstance(value, Slice) or value.kind != kind:
        raise mismatch(f"a {kind}, such as `{kind[0]}[0]`", value)
    return tuple(value.numbers)


def as_qubits(value: Value) -> tuple[int, ...]:
    return as_slice(value, "qubit")


def as_bits(value: Value) -> tuple[int, ...]:
    return as_slice(value, "bit")


def as_integer(value: Value) -> int:
    if not isinstance(value, int):
        raise mismatch("an integer", value)
    return int(value)


def as_real(value: Value) -> float:
    if not isinstance(value, int | float):
        raise mismatch("a real number", value)
    return real(value)


def as_complex(value: Value) -> complex:
    return value if isinstance(value, complex) else complex(as_real(value))


def as_cycles(value: Value) -> int:
    cycles = as_integer(value)
    if not 0 <= cycles <= MAX_WAIT_CYCLES:
        raise QirError(f"a number of cycles must be from 0 to {MAX_WAIT_CYCLES:,}")
    return cycles


def as_truth(value: Value) -> Truth:
    """Several bits are true if all are set."""
    if isinstance(value, bool | Measured):
        return value
    if not isinstance(value, Slice) or value.kind != "bit":
        raise mismatch("a condition, such as `b[0]`", value)
    bits = tuple(dict.fromkeys(value.numbers))
    return Measured(Compare(bits, "==", (1 << len(bits)) - 1), len(bits))


def opposite(truth: Truth) -> Truth:
    return not truth if isinstance(truth, bool) else Measured(negate(truth.condition), truth.size, truth.depth)


def combine(rule: Literal["all", "any", "odd"], left: Truth, right: Truth) -> Truth:
    if isinstance(left, bool):
        if rule == "odd":
            return opposite(right) if left else right
        return left if left == (rule == "any") else right
    if isinstance(right, bool):
        return combine(rule, right, left)
    terms: list[Condition] = []
    depth = 0
    for side in (left, right):
        inner = side.condition.terms if isinstance(side.condition, Combine) and side.condition.rule == rule else None
        terms += inner or [side.condition]
        depth = max(depth, side.depth + (inner is None))
    if left.size + right.size > MAX_CONDITION_BITS or depth > MAX_NESTING:
        limits = f"{MAX_CONDITION_BITS:,} bits and {MAX_NESTING} levels"
        raise QirError(f"the condition is larger than the limit of {limits}")
    return Measured(Combine(rule, tuple(terms)), left.size + right.size, depth)
