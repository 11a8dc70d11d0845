"""Conditions on measured bits, which branches and loops test."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

Relation: TypeAlias = Literal["==", "!=", "<", "<=", ">", ">="]

_TESTS = {
    "==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip
_OPPOSITES: dict[Relation, Relation] = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}


@dataclass(frozen=True)
class Compare:
    """Compares the unsigned integer that `bits` spell, least significant first, with a constant."""

    bits: tuple[int, ...]
    relation: Relation
    value: int


@dataclass(frozen=True)
class Combine:
    """Holds if all, any, or an odd number of its terms hold. It has at least one."""

    rule: Literal["all", "any", "odd"]
    terms: tuple[Condition, ...]


Condition: TypeAlias = Compare | Combine


def bits_read(condition: Condition) -> set[int]:
    if isinstance(condition, Compare):
        return set(condition.bits)
    return set().union(*map(bits_read, condition.terms))


def holds(condition: Condition, bit_values: Sequence[int]) -> bool:
    if isinstance(condition, Compare):
        number = sum(int(bit_values[bit]) << place for place, bit in enumerate(condition.bits))
        return bool(_TESTS[condition.relation](number, condition.value))
    count = sum(holds(term, bit_values) for term in condition.terms)
    return {"all": count == len(condition.terms), "any": count > 0, "odd": count % 2 == 1}[condition.rule]


def negate(condition: Condition) -> Condition:
    if isinstance(condition, Compare):
        return Compare(condition.bits, _OPPOSITES[condition.relation], condition.value)
    if condition.rule == "odd":
        return Combine("odd", (negate(condition.terms[0]), *condition.terms[1:]))
    return Combine("any" if condition.rule == "all" else "all", tuple(map(negate, condition.terms)))
