"""Turns a condition into tests of single bits. By default libqasm takes no operator on a measured value."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

from qir.core.conditions import Compare, Condition, holds
from qir.core.diagnostics import QirError

MAX_TESTS = 256


class Test(NamedTuple):
    bit: int
    if_set: Decision
    if_clear: Decision


Decision: TypeAlias = bool | Test
Case: TypeAlias = Mapping[int, bool]
"""The values of some bits."""


def decide(condition: Condition, known: Case) -> Decision:
    """A tree whose leaves give the condition's value, where the bits in `known` have those values."""
    tests = 0

    def branch(case: Case) -> Decision:
        nonlocal tests
        outcome = _outcome(condition, case)
        if isinstance(outcome, bool):
            return outcome
        tests += 1
        if tests > MAX_TESTS:
            cause = f"cQASM 1 tests one bit at a time, and this condition takes more than {MAX_TESTS} tests"
            raise QirError(f"{cause}; use OpenQASM 3 (`qasm3`)")
        if_set, if_clear = branch({**case, outcome: True}), branch({**case, outcome: False})
        return if_set if if_set == if_clear else Test(outcome, if_set, if_clear)

    return branch(known)


def cases(decision: Decision, outcome: bool) -> Iterator[Case]:
    """The paths to `outcome`. No two hold at once."""
    if isinstance(decision, Test):
        for value, branch in ((True, decision.if_set), (False, decision.if_clear)):
            yield from ({decision.bit: value, **case} for case in cases(branch, outcome))
    elif decision == outcome:
        yield {}


def _outcome(condition: Condition, case: Case) -> bool | int:
    """The condition's value if `case` settles it, and else the bit to test next."""
    if isinstance(condition, Compare):
        return _comparison(condition, case)
    outcomes = [_outcome(term, case) for term in condition.terms]
    values = [outcome for outcome in outcomes if isinstance(outcome, bool)]
    decisive = condition.rule == "any"
    if condition.rule != "odd" and decisive in values:
        return decisive
    if len(values) < len(outcomes):
        return next(outcome for outcome in outcomes if not isinstance(outcome, bool))
    return sum(values) % 2 == 1 if condition.rule == "odd" else not decisive


def _comparison(compare: Compare, case: Case) -> bool | int:
    bits, value = compare.bits, compare.value
    on_places = Compare(tuple(range(len(bits))), compare.relation, value)
    lowest, highest = (holds(on_places, [case.get(bit, guess) for bit in bits]) for guess in (False, True))
    open_bits = [bit for bit in bits if bit not in case]
    if compare.relation in ("==", "!="):
        differs = any(case[bit] != value >> place & 1 for place, bit in enumerate(bits) if bit in case)
        is_settled = differs or not open_bits or not 0 <= value < 1 << len(bits)
    else:
        is_settled = lowest == highest
    return lowest if is_settled else int(open_bits[-1])
