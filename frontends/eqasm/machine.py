"""The processor's registers, and the effect of each instruction that does not jump."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass, field

from qir.core.conditions import Combine, Compare, bits_read
from qir.core.eqasm.addresses import Addresses
from qir.core.eqasm.instructions import PAIRS_PER_WORD, Instruction, number, word_count
from qir.frontends.eqasm.values import ARITHMETIC, TESTS, Counter, Value, apply, is_set, signed

_LOWER_BITS = 17  # those that `ldui` keeps


@dataclass
class State:
    """General and result registers start at 0. A mask register holds its bits, and the flags the operands of `cmp`."""

    values: dict[str, Value] = field(default_factory=dict)
    written: frozenset[int] = frozenset()  # the bits that may have been measured into

    def __getitem__(self, register: object) -> Value:
        return self.values.get(str(register), None if str(register)[0] in "st" else 0)

    def copy(self) -> State:
        return State(dict(self.values), self.written)

    def become(self, other: State) -> None:
        self.values, self.written = other.values, other.written

    def stepping_to(self, after: State, loop: int) -> State:
        """This state, with a counter in each general register that one pass of a loop takes to another number."""
        state = self.copy()
        for register, value in after.values.items():
            first = self[register]
            if register[0] == "r" and isinstance(first, int) and isinstance(value, int):
                state.values[register] = Counter(loop, first, signed(value - first)) if value != first else first
        return state

    def with_counters(self, loop: int, change: Callable[[Counter], Value]) -> State:
        values = {r: change(v) if isinstance(v, Counter) and v.loop == loop else v for r, v in self.values.items()}
        return State(values, self.written)

    def test(self, condition: object) -> Value:
        if condition in ("always", "never"):
            return int(condition == "always")
        return apply(TESTS[str(condition)], self["first"], self["last"])

    def measure(self, qubit: int, bit: int) -> None:
        for register, value in self.values.items():
            if isinstance(value, Compare | Combine) and bit in bits_read(value):
                self.values[register] = None
        self.values[f"q{qubit}"] = is_set(bit)
        self.written |= {bit}

    def execute(self, instruction: Instruction, addresses: Addresses) -> None:
        mnemonic, operands, _ = instruction
        if mnemonic == "cmp":
            self.values["first"], self.values["last"] = self[operands[0]], self[operands[1]]
        elif mnemonic == "fbr":
            self.values[str(operands[1])] = self.test(operands[0])
        elif operands:
            self.values[str(operands[0])] = self._result(instruction, addresses)

    def _result(self, instruction: Instruction, addresses: Addresses) -> Value:
        mnemonic, (register, source, *others), _ = instruction
        if isinstance(source, tuple):
            return addresses.bits(source)
        if mnemonic == "smit" and word_count(instruction) == 1:
            before = self[register]
            return (before >> PAIRS_PER_WORD << PAIRS_PER_WORD if isinstance(before, int) else 0) | number(
                instruction, 1
            )
        if mnemonic == "ldui":
            upper = signed(number(instruction, 1) << _LOWER_BITS)
            return apply(operator.or_, apply(operator.and_, self[register], (1 << _LOWER_BITS) - 1), upper)
        if isinstance(source, int):
            return source
        if mnemonic in ("fmr", "not"):
            return self[source] if mnemonic == "fmr" else apply(operator.xor, self[source], -1)
        # The carry is not followed.
        return apply(ARITHMETIC[mnemonic], self[source], self[others[0]]) if mnemonic in ARITHMETIC else None

    def meet(self, other: State) -> State:
        """What is true in both states. A register that holds 0 agrees with a bit that has not been written yet."""
        values: dict[str, Value] = {}
        for register in self.values | other.values:
            mine, theirs = self[register], other[register]
            if mine == theirs or other._holds_unwritten(register, mine):
                values[register] = mine
            else:
                values[register] = theirs if self._holds_unwritten(register, theirs) else None
        return State(values, self.written | other.written)

    def _holds_unwritten(self, register: str, value: Value) -> bool:
        unwritten = isinstance(value, Compare) and value == is_set(value.bits[0]) and value.bits[0] not in self.written
        return unwritten and self[register] == 0
