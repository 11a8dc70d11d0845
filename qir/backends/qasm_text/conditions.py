"""Conditions in OpenQASM 3.

Qiskit and most controllers test only one bit, or one register for equality. So a compound condition is written as
nested simple ones while that takes few copies of the arms.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Literal, NamedTuple, TypeAlias

from qir.core.conditions import Combine, Compare, Condition, holds, negate
from qir.core.program import Register

_MOST_TESTS = 64
_MOST_COPIED_LINES = 10_000
_SYMBOLS = {"all": " && ", "any": " || ", "odd": " ^ "}


class _Test(NamedTuple):
    text: str
    opposite: str | None
    then: _Decision
    otherwise: _Decision
    size: int


_Decision: TypeAlias = bool | _Test


def indented(lines: Sequence[str]) -> list[str]:
    return [f"  {line}" for line in lines]


class Conditions:
    def __init__(self, registers: Sequence[Register]) -> None:
        self._bits: list[str] = []
        self._registers: dict[tuple[int, ...], str] = {}
        for register in registers:
            first = len(self._bits)
            self._bits += register.names
            if len(self._bits) > first + 1:
                self._registers[tuple(range(first, len(self._bits)))] = register.name

    def spell(self, condition: Condition) -> str:
        if isinstance(condition, Combine):
            texts = map(self.spell, condition.terms)
            return _SYMBOLS[condition.rule].join(f"({text})" if " " in text else text for text in texts)
        if condition.bits in self._registers:
            return f"{self._registers[condition.bits]} {condition.relation} {condition.value}"
        if len(condition.bits) > 1:
            return self.spell(_bit_by_bit(condition))
        (bit,) = condition.bits
        on_zero, on_one = (holds(Compare((0,), condition.relation, condition.value), [value]) for value in (0, 1))
        return str(on_one).lower() if on_zero == on_one else self._test(bit, int(on_one))

    def _test(self, bit: int, value: int) -> str:
        return "!" * (not value) + self._bits[bit]

    def branch(self, condition: Condition, then: list[str], otherwise: list[str]) -> list[str]:
        decision = self._decide(condition, True, False)
        tests = _size(decision)
        if tests > _MOST_TESTS or (tests - 1) * (len(then) + len(otherwise)) > _MOST_COPIED_LINES:
            decision = _Test(self.spell(condition), None, True, False, 1)
        return _write(decision, then, otherwise)

    def _decide(self, condition: Condition, then: _Decision, otherwise: _Decision) -> _Decision:
        """Simple tests that lead to `then` if the condition holds. It is cut short once there are too many."""
        if max(_size(then), _size(otherwise)) > _MOST_TESTS:
            return max(then, otherwise, key=_size)
        if isinstance(condition, Combine):
            return self._decide_terms(condition, then, otherwise)
        if condition.relation == "!=":
            return self._decide(Compare(condition.bits, "==", condition.value), otherwise, then)
        size = 1 + _size(then) + _size(otherwise)
        if len(condition.bits) > 1 and (condition.bits not in self._registers or condition.relation != "=="):
            if len(condition.bits) > _MOST_TESTS:
                return _Test("", None, then, otherwise, size + _MOST_TESTS)
            return self._decide(_bit_by_bit(condition), then, otherwise)
        text = self.spell(condition)
        if text in ("true", "false"):
            return then if text == "true" else otherwise
        opposite = None if len(condition.bits) > 1 else self.spell(negate(condition))
        return _Test(text, opposite, then, otherwise, size)

    def _decide_terms(self, condition: Combine, then: _Decision, otherwise: _Decision) -> _Decision:
        for term in reversed(condition.terms[1:]):
            if condition.rule == "all":
                then = self._decide(term, then, otherwise)
            elif condition.rule == "any":
                otherwise = self._decide(term, then, otherwise)
            else:
                then, otherwise = self._decide(term, otherwise, then), self._decide(term, then, otherwise)
        return self._decide(condition.terms[0], then, otherwise)


class BitwiseConditions(Conditions):
    """For a reader that can only compare single bits with numbers."""

    def __init__(self, registers: Sequence[Register]) -> None:
        super().__init__(registers)
        self._registers.clear()

    def spell(self, condition: Condition) -> str:
        if isinstance(condition, Combine) and condition.rule == "odd":
            return reduce(lambda left, right: f"({left}) != ({right})", map(self.spell, condition.terms))
        return super().spell(condition)

    def _test(self, bit: int, value: int) -> str:
        return f"{self._bits[bit]} == {value}"


def _size(decision: _Decision) -> int:
    return 0 if isinstance(decision, bool) else decision.size


def _write(decision: _Decision, then: list[str], otherwise: list[str]) -> list[str]:
    if isinstance(decision, bool):
        return then if decision else otherwise
    text, first, second = decision.text, *(_write(arm, then, otherwise) for arm in (decision.then, decision.otherwise))
    if not first and decision.opposite:
        text, first, second = decision.opposite, second, first
    return [f"if ({text}) {{", *indented(first), *(["} else {", *indented(second)] if second else []), "}"]


def _bit_by_bit(compare: Compare) -> Condition:
    """The same test, in terms of single bits."""
    bits, relation, value = compare.bits, compare.relation, compare.value
    if value < 0 or value >> len(bits):
        always = relation == "!=" or (relation in ("<", "<=") if value > 0 else relation in (">", ">="))
        return Compare(bits[:1], ">=" if always else "<", 0)
    digits = [value >> place & 1 for place in range(len(bits))]
    if relation in ("==", "!="):
        terms = tuple(Compare((bit,), relation, digit) for bit, digit in zip(bits, digits))
        return Combine("all" if relation == "==" else "any", terms)
    # From the lowest bit up: a bit either can decide in favour, or has to be right for the lower ones to count.
    favoured = int(relation[0] == ">")
    result: Condition = Compare(bits[:1], relation, digits[0])
    for bit, digit in zip(bits[1:], digits[1:]):
        rule: Literal["all", "any"] = "all" if digit == favoured else "any"
        lower = result.terms if isinstance(result, Combine) and result.rule == rule else (result,)
        result = Combine(rule, (Compare((bit,), "==", favoured), *lower))
    return result
