"""Names, and what each variable holds at the point that the reader has reached.

The IR has no classical assignment: only a measurement writes a bit. So a variable holds a known value or a formula of
the program's bits, and is `LOST` once one of those is measured again. Only reading a lost value is an error.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import count
from typing import Any, NamedTuple, TypeAlias

from qir.core.conditions import Combine, Compare, Condition
from qir.core.diagnostics import QirError
from qir.frontends.common.builder import ProgramBuilder
from qir.frontends.qasm3 import logic
from qir.frontends.qasm3.logic import Bit
from qir.frontends.qasm3.sums import Sum
from qir.frontends.qasm3.values import Qubits, Type, Value, Word, aligned, as_sum, bits_in, simplest

LOST = object()
LOST_VALUE = (
    "is not supported: it depends on a bit that has been measured again since, or on the rounds of a loop; "
    "measure into a fresh bit"
)
_CONSTANTS = {
    "pi": math.pi, "π": math.pi, "tau": math.tau, "τ": math.tau, "euler": math.e, "ℇ": math.e,
    "true": True, "false": False,
}  # fmt: skip
_KEYWORDS = (
    "OPENQASM include defcalgrammar def cal defcal gate extern box let break continue if else end return for while in "
    "switch case default pragma input output const readonly mutable qreg qubit creg bool bit int uint float angle "
    "complex array void duration stretch gphase inv pow ctrl negctrl durationof delay reset measure barrier"
)


class Leaving(Enum):
    """Hidden variables, which hold whether that statement has run, and what `return` gave."""

    BREAK = auto()
    CONTINUE = auto()
    RETURN = auto()
    RESULT = auto()
    END = auto()


@dataclass(eq=False)
class Variable:
    name: str
    type: Type
    constant: Value | None = None
    was_read: bool = False


@dataclass(eq=False)
class Store:
    """A declared `bit` or `bit[n]`. A local one gets bits of the program only if it is measured into."""

    name: str
    size: int | None
    site: Hashable = None  # of a local one: the same on every pass through its declaration
    numbers: range | None = None
    assigned_on_line: int = 0


class Cell(NamedTuple):
    store: Store
    place: int


@dataclass(frozen=True)
class Cells:
    """Bits that can be written: a `Store`, a part of one, or an alias."""

    cells: Sequence[Cell]

    @staticmethod
    def of(store: Store) -> Cells:
        return Cells([Cell(store, place) for place in range(store.size or 1)])


Symbol: TypeAlias = Variable | Cells | Qubits
State: TypeAlias = dict[Variable | Cell | Leaving, Any]
"""A cell that is absent holds what the program's bit holds."""


class Memory:
    def __init__(self, builder: ProgramBuilder) -> None:
        self.state: State = {}
        self.clock = 0  # counts measurements and calls of subroutines
        self.zeros: set[int] = set()  # bits of the program that were initialised to 0, and not measured into so far
        self.may_repeat = False  # whether a measurement that is still to be read may have run already
        self.globals: dict[str, Symbol] = {
            name: Variable(name, Type("float"), value) for name, value in _CONSTANTS.items()
        }
        self.scopes = [self.globals]
        self._local_registers: list[int] = []  # places in the builder's bit registers
        self._builder = builder
        self._written_at: dict[int, int] = {}
        self._local_bits: dict[Hashable, range] = {}
        self._created: list[Variable | Cell] = []

    @property
    def is_global(self) -> bool:
        return self.scopes[-1] is self.globals

    def look_up(self, name: str) -> Symbol:
        for scope in reversed(self.scopes):
            if name in scope:
                return scope[name]
        symbol = self.globals.get(name)
        if symbol is None:
            raise QirError(f"unknown name `{name}`; declare it before its first use")
        if not (isinstance(symbol, Variable) and symbol.constant is not None) and not isinstance(symbol, Qubits):
            raise QirError(f"a gate or a subroutine cannot see the variable `{name}`; pass it in, or make it `const`")
        return symbol

    def is_lost(self, name: str) -> bool:
        symbol = next((scope[name] for scope in reversed(self.scopes) if name in scope), None)
        return isinstance(symbol, Variable) and self.state.get(symbol) is LOST

    def declare(self, name: str, symbol: Symbol) -> None:
        if name in self.scopes[-1]:
            raise QirError(f"`{name}` is already declared")
        if name in _KEYWORDS.split():
            raise QirError(f"`{name}` is a keyword, and cannot be a name")
        self.scopes[-1][name] = symbol

    @contextmanager
    def scope(self, isolated: bool = False) -> Iterator[None]:
        """A block, or with `isolated` the body of a gate or subroutine. What is created within is dropped after."""
        outer = self.scopes, self._created
        self.scopes, self._created = [{}] if isolated else [*self.scopes, {}], []
        try:
            yield
        finally:
            for key in self._created:
                self.state.pop(key, None)
            self.scopes, self._created = outer

    def create(self, key: Variable | Cell, value: Value) -> None:
        self._created.append(key)
        self.state[key] = value

    def load(self, symbol: Symbol) -> Value:
        if isinstance(symbol, Qubits):
            return symbol
        if isinstance(symbol, Cells):
            return Word(tuple(not self._is_zero(cell) and self._bit(cell) for cell in symbol.cells))
        symbol.was_read = True
        value: Value = _kept(self.state[symbol], symbol.name) if symbol.constant is None else symbol.constant
        return value

    def assign(self, cell: Cell, bit: Bit) -> None:
        self.state[cell] = bit
        if cell.store.numbers and bit == self._held({}, cell):
            del self.state[cell]

    def measure_into(self, target: Cells) -> list[int]:
        """Notes a measurement, and returns the bits of the program that it writes."""
        numbers = [self.allocate(store)[place] for store, place in target.cells]
        self.clock += 1
        self.zeros.difference_update(numbers)
        self._written_at |= dict.fromkeys(numbers, self.clock)
        for cell in target.cells:
            self.state.pop(cell, None)
        for key, value in self.state.items():
            if not bits_in(value).isdisjoint(numbers):
                self.state[key] = LOST
        return numbers

    def was_measured(self, store: Store) -> bool:
        return any(number in self._written_at for number in store.numbers or ())

    def was_written(self, numbers: Iterable[int], since: int) -> bool:
        """Whether any of these bits has been measured into after the `clock` showed `since`."""
        return any(self._written_at.get(number, 0) > since for number in numbers)

    def allocate(self, store: Store) -> range:
        """A local store uses the same bits on each pass while nothing needs their values, so that loops stay loops."""
        if store.numbers is None:
            key = store.site, store.name, store.size
            numbers = self._local_bits.get(key) if store.site else None
            if numbers is None or any(bit in numbers for value in self.state.values() for bit in bits_in(value)):
                numbers = self._local_bits[key] = self._builder.declare_bits(store.name, store.size)
                if store.site:
                    self._local_registers.append(len(self._builder.bit_registers) - 1)
            store.numbers = numbers
        return store.numbers

    def name_local_registers(self) -> None:
        """Numbers the local registers whose names are taken."""
        registers, taken, suffixes = self._builder.bit_registers, set(self.globals), count(1)
        for place in self._local_registers:
            name = registers[place].name
            while name in taken:
                name = f"{registers[place].name}_{next(suffixes)}"
            taken.add(name)
            registers[place] = registers[place]._replace(name=name)

    def merge(self, then: State, test: Condition, tested_at: int) -> None:
        """Joins the state after a branch's first arm with the present one, after its second."""
        still_valid = not self.was_written(bits_in(test), tested_at)
        for key in [*then, *(key for key in self.state if key not in then)]:
            first, second = self._held(then, key), self._held(self.state, key)
            if first is None or second is None or first == second:
                self.state[key] = second if first is None else first
            else:
                self.state[key] = _choose(test, first, second) if still_valid else LOST

    def _bit(self, cell: Cell) -> Any:
        return _kept(self._held(self.state, cell), cell.store.name)

    def _is_zero(self, cell: Cell) -> bool:
        if not self.zeros or self.may_repeat or cell in self.state or cell.store.numbers is None:
            return False
        return cell.store.numbers[cell.place] in self.zeros

    def _held(self, state: State, key: Variable | Cell | Leaving) -> Any:
        if key in state:
            return state[key]
        if isinstance(key, Cell):
            return logic.measured(self.allocate(key.store)[key.place])
        return None if key is Leaving.RESULT else False


def _kept(value: Any, name: str) -> Any:
    if value is LOST:
        raise QirError(f"reading `{name}` here {LOST_VALUE}")
    return value


def _choose(test: Condition, first: object, second: object) -> object:
    if isinstance(first, bool | Compare | Combine) and isinstance(second, bool | Compare | Combine):
        return logic.choose(test, first, second)
    if isinstance(first, Word) and isinstance(second, Word) and first.is_angle == second.is_angle:
        first, second = aligned(first, second)
        return replace(first, bits=tuple(logic.choose(test, *pair) for pair in zip(first.bits, second.bits)))
    if isinstance(first, int | float | Word | Sum) and isinstance(second, int | float | Word | Sum):
        base = as_sum(second)
        return simplest(base.plus(as_sum(first).plus(base, -1).only_if(test)))
    return LOST
