"""The general registers of a program under construction, and its conditions as logic on them."""

from __future__ import annotations

from collections import deque
from functools import reduce
from typing import NamedTuple

from qir.core.conditions import Combine, Compare, Condition
from qir.core.diagnostics import QirError
from qir.core.eqasm.instructions import REGISTER_COUNTS, Instruction, Operand, Statement

ZERO, ONE = "r0", "r1"


class Truth(NamedTuple):
    """A register that holds 0 or 1, or with `negated` its opposite."""

    register: str
    negated: bool = False

    def opposite(self) -> Truth:
        return Truth(self.register, not self.negated)


FALSE, TRUE = Truth(ZERO), Truth(ZERO, True)


class Registers:
    """r0 holds 0 and r1 holds 1. The others hold a tested bit, a loop's counter or part of a condition.

    Only commutative instructions are used, since accounts of eQASM differ on the order in which `cmp` subtracts.
    """

    def __init__(self, code: list[Statement]) -> None:
        self.code = code
        self.of_bit: dict[int, str] = {}
        self.line = 0
        self._free = deque(f"r{number}" for number in range(2, REGISTER_COUNTS["r"]))
        self._temporaries: set[str] = set()

    def emit(self, mnemonic: str, *operands: Operand) -> None:
        self.code.append(Instruction(mnemonic, operands, self.line))

    def take(self) -> str:
        if not self._free:
            raise QirError(
                f"this needs more than the {REGISTER_COUNTS['r']} general registers of eQASM: one for each enclosing "
                f"loop, and one for each of the {len(self.of_bit)} measured bits that are still to be tested",
                line=self.line,
            )
        return self._free.popleft()

    def give_back(self, register: str) -> None:
        self._free.append(register)

    def evaluate(self, condition: Condition) -> Truth:
        """The result is valid until the next register is taken."""
        truth = self._truth(condition)
        self._release(truth)
        return truth

    def _truth(self, condition: Condition) -> Truth:
        if isinstance(condition, Combine):
            rule = {"all": self._both, "any": self._either, "odd": self._differ}[condition.rule]
            return reduce(rule, map(self._truth, condition.terms))
        truth = self._comparison(condition)
        return truth.opposite() if condition.relation in ("!=", "<", "<=") else truth

    def _comparison(self, compare: Compare) -> Truth:
        """Tests for ==, >= or >, from the least significant bit up. A bit that is never fetched is 0."""
        bits, relation, value = compare.bits, compare.relation, compare.value
        equality = relation in ("==", "!=")
        if not 0 <= value < 1 << len(bits):
            return TRUE if value < 0 and not equality else FALSE
        so_far = FALSE if relation in (">", "<=") else TRUE
        for place, bit in enumerate(bits):
            is_set = Truth(self.of_bit.get(bit, ZERO))
            if value >> place & 1:
                so_far = self._both(so_far, is_set)
            else:
                so_far = self._both(so_far, is_set.opposite()) if equality else self._either(so_far, is_set)
        return so_far

    def _both(self, a: Truth, b: Truth) -> Truth:
        if TRUE in (a, b):
            return b if a == TRUE else a
        if FALSE in (a, b):
            self._release(a, b)
            return FALSE
        if a.negated and b.negated:
            return self._compute("or", a, b).opposite()
        return self._compute("and", *(self._compute("xor", x, Truth(ONE)) if x.negated else x for x in (a, b)))

    def _either(self, a: Truth, b: Truth) -> Truth:
        return self._both(a.opposite(), b.opposite()).opposite()

    def _differ(self, a: Truth, b: Truth) -> Truth:
        return Truth(self._compute("xor", a, b).register, a.negated != b.negated)

    def _compute(self, mnemonic: str, a: Truth, b: Truth) -> Truth:
        """Applies an instruction to the two registers, whether or not they are negated."""
        self._release(a, b)
        result = self.take()
        self._temporaries.add(result)
        self.emit(mnemonic, result, a.register, b.register)
        return Truth(result)

    def _release(self, *truths: Truth) -> None:
        for register, _ in truths:
            if register in self._temporaries:
                self._temporaries.remove(register)
                self._free.appendleft(register)
