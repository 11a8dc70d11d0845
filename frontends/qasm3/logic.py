"""Boolean algebra on bits that are known now, or only once the program has measured."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Literal, TypeAlias

from qir.core.conditions import Combine, Compare, Condition, Relation, negate
from qir.core.diagnostics import QirError
from qir.core.limits import MAX_NESTING, MAX_TERMS

Bit: TypeAlias = bool | Condition


def measured(number: int) -> Compare:
    """The value of the program's bit `number`."""
    return Compare((number,), "==", 1)


def not_(bit: Bit) -> Bit:
    if isinstance(bit, bool):
        return not bit
    if isinstance(bit, Compare) and len(bit.bits) == 1:
        return Compare(bit.bits, "==", 1 - bit.value)
    if isinstance(bit, Combine):
        if bit.rule == "odd":
            return odd([*bit.terms, True])
        return (any_ if bit.rule == "all" else all_)(map(not_, bit.terms))
    return negate(bit)


def all_(bits: Iterable[Bit]) -> Bit:
    terms = _terms("all", bits)
    return False if False in terms else _combine("all", [term for term in dict.fromkeys(terms) if term is not True])


def any_(bits: Iterable[Bit]) -> Bit:
    terms = _terms("any", bits)
    return True if True in terms else _combine("any", [term for term in dict.fromkeys(terms) if term is not False])


def odd(bits: Iterable[Bit]) -> Bit:
    terms = _terms("odd", bits)
    open_terms = [term for term in terms if not isinstance(term, bool)]
    if terms.count(True) % 2 == 0:
        return _combine("odd", open_terms)
    return _combine("odd", [not_(open_terms[0]), *open_terms[1:]]) if open_terms else True


def choose(test: Bit, then: Bit, otherwise: Bit) -> Bit:
    if then == otherwise:
        return then
    if then is True:
        return any_([test, otherwise])
    if otherwise is True:
        return any_([not_(test), then])
    return any_([all_([test, then]), all_([not_(test), otherwise])])


def compare(left: Sequence[Bit], relation: Relation, right: Sequence[Bit]) -> Bit:
    """Compares unsigned integers, given least significant bit first."""
    for bits, sense, other in ((left, relation, right), (right, _MIRRORED[relation], left)):
        if (numbers := _plain_bits(bits)) and (value := known_integer(other)) is not None:
            return _against_constant(numbers, sense, value)
    pairs = list(zip_longest(left, right, fillvalue=False))
    if relation in ("==", "!="):
        differ = any_(odd(pair) for pair in pairs)
        return differ if relation == "!=" else not_(differ)
    result: Bit = relation in ("<=", ">=")
    for pair in pairs:
        low, high = pair if relation in ("<", "<=") else reversed(pair)
        result = any_([all_([not_(low), high]), all_([any_([not_(low), high]), result])])
    return result


def known_integer(bits: Sequence[Bit]) -> int | None:
    if all(isinstance(bit, bool) for bit in bits):
        return int("0" + "".join("1" if bit else "0" for bit in reversed(bits)), 2)
    return None


_MIRRORED: dict[Relation, Relation] = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


def _plain_bits(bits: Sequence[Bit]) -> tuple[int, ...]:
    """The program's bits that spell this integer, if they alone do."""
    width = len(bits)
    while width and bits[width - 1] is False:
        width -= 1
    numbers = tuple(bit.bits[0] for bit in bits[:width] if isinstance(bit, Compare) and bit == measured(bit.bits[0]))
    return numbers if len(set(numbers)) == width else ()


def _against_constant(numbers: tuple[int, ...], relation: Relation, value: int) -> Bit:
    highest = (1 << len(numbers)) - 1
    if value > highest:
        return relation in ("!=", "<", "<=")
    if (relation, value) in (("<", 0), (">", highest), (">=", 0), ("<=", highest)):
        return relation.endswith("=")
    if len(numbers) == 1:
        return Compare(numbers, "==", value if relation in ("==", "<=", ">=") else 1 - value)
    return Compare(numbers, relation, value)


def _terms(rule: str, bits: Iterable[Bit]) -> list[Bit]:
    return [term for bit in bits for term in (bit.terms if isinstance(bit, Combine) and bit.rule == rule else [bit])]


def _combine(rule: Literal["all", "any", "odd"], bits: Sequence[Bit]) -> Bit:
    terms = tuple(bit for bit in bits if not isinstance(bit, bool))
    if len(terms) < 2:
        return terms[0] if terms else rule == "all"
    level, size, depth = list(terms), 0, 0
    while level:
        size, depth = size + len(level), depth + 1
        if size > MAX_TERMS or depth > MAX_NESTING:
            raise QirError(f"the condition passes the limit of {MAX_TERMS:,} terms or {MAX_NESTING} levels")
        level = [inner for term in level if isinstance(term, Combine) for inner in term.terms]
    return Combine(rule, terms)
