"""What a general register holds while a program is read: a number, a measured bit's logic, or a loop's counter."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Literal, TypeAlias

from qir.core.conditions import Combine, Compare, Condition, negate
from qir.core.eqasm.instructions import CONDITIONS

WORD = 1 << 32
_MAX_TERMS = 256


@dataclass(frozen=True)
class Counter:
    """`first + step × i` in pass i of the loop whose head is at `loop`."""

    loop: int
    first: int
    step: int

    def at(self, index: int) -> int:
        return signed(self.first + self.step * index)


Value: TypeAlias = int | Counter | Condition | None
"""A condition stands for 1 where it holds and else 0. None is a value that cannot be known."""

Function: TypeAlias = Callable[[int, int], int]

ARITHMETIC: dict[str, Function] = {
    "add": operator.add, "sub": operator.sub, "and": operator.and_, "or": operator.or_, "xor": operator.xor,
}  # fmt: skip

_TESTS: dict[str, Function] = {
    "always": lambda a, b: True, "never": lambda a, b: False, "eq": operator.eq, "ne": operator.ne,
    "lt": operator.lt, "ge": operator.ge, "le": operator.le, "gt": operator.gt,
    "ltz": lambda a, b: signed(a - b) < 0, "gez": lambda a, b: signed(a - b) >= 0,
    "ltu": lambda a, b: a % WORD < b % WORD, "geu": lambda a, b: a % WORD >= b % WORD,
    "leu": lambda a, b: a % WORD <= b % WORD, "gtu": lambda a, b: a % WORD > b % WORD,
}  # fmt: skip
_BY_CODE = {CONDITIONS[name]: test for name, test in _TESTS.items()}
TESTS = {name: _BY_CODE[code] for name, code in CONDITIONS.items()}
"""Each condition as a function of the operands of the last `cmp`, in the order in which it names them.

The assembler's ISA text has them the other way round. But OpenQL closes a counted loop for CC-Light with
`cmp counter, limit` and `br lt`, and the PyCACTUS simulator compares in this order too.
"""


def signed(value: int) -> int:
    return (value + WORD // 2) % WORD - WORD // 2


def is_set(bit: int) -> Condition:
    return Compare((bit,), "==", 1)


def apply(function: Function, a: Value, b: Value) -> Value:
    if isinstance(a, int) and isinstance(b, int):
        return signed(function(a, b))
    if isinstance(a, Counter) and isinstance(b, int) and function in (operator.add, operator.sub):
        return Counter(a.loop, signed(function(a.first, b)), a.step)
    if isinstance(b, Counter) and isinstance(a, int) and function is operator.add:
        return apply(function, b, a)
    if a is None or b is None or isinstance(a, Counter) or isinstance(b, Counter):
        return None
    return _logic(function, a, b)


def _logic(function: Function, a: int | Condition, b: int | Condition) -> Value:
    """Reads the result off the function's truth table, if that has only zeros and ones."""
    inputs = [(value,) if isinstance(value, int) else (0, 1) for value in (a, b)]
    table = {row: signed(function(*row)) for row in product(*inputs)}
    results = set(table.values())
    if len(results) == 1 or not results <= {0, 1}:
        return results.pop() if len(results) == 1 else None
    for value in (1, 0):
        rows = [row for row, result in table.items() if result == value]
        if len(rows) == 1:
            terms = [term if bit else negate(term) for term, bit in zip((a, b), rows[0]) if not isinstance(term, int)]
            return _combined("all", terms) if value else _combined("any", [negate(term) for term in terms])
    assert not isinstance(a, int) and not isinstance(b, int)
    # What is left of the instructions' functions is `xor`, and the tests for equality.
    return _combined("odd", [negate(a) if table[0, 0] else a, b]) if table[0, 0] == table[1, 1] else None


def _combined(rule: Literal["all", "any", "odd"], terms: list[Condition]) -> Condition | None:
    flat = [
        inner for term in terms for inner in (term.terms if isinstance(term, Combine) and term.rule == rule else [term])
    ]
    condition = flat[0] if len(flat) == 1 else Combine(rule, tuple(flat))
    return condition if _size(condition) <= _MAX_TERMS else None


def _size(condition: Condition) -> int:
    return 1 if isinstance(condition, Compare) else 1 + sum(map(_size, condition.terms))


def pass_count(test: Function, a: Value, b: Value, loop: int) -> int | None:
    """How often a loop runs that goes on while its counter passes `test`, which it does the first time."""
    counter, bound = (a, b) if isinstance(a, Counter) else (b, a)
    if not (isinstance(counter, Counter) and counter.loop == loop and isinstance(bound, int)):
        return None
    crossing = (bound - counter.first) // counter.step
    for index in (crossing, crossing + 1):
        operands = (counter.at(index), bound) if counter is a else (bound, counter.at(index))
        if index > 0 and not test(*operands):
            return index + 1
    return None
