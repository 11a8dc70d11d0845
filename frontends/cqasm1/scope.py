"""The names of a cQASM 1 program. Variables are followed while compiling; only the register `b` exists at run time."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from qir.core.conditions import bits_read
from qir.core.diagnostics import QirError
from qir.frontends.common.builder import ProgramBuilder
from qir.frontends.common.cqasm.values import Axis, Measured, Slice, Value, as_complex, as_integer, as_real, as_truth

_CONSTANTS: dict[str, Value] = {"pi": math.pi, "eu": math.e, "im": 1j, "true": True, "false": False}
_TYPES: dict[str, Callable[[Value], Value]] = {
    "bool": as_truth, "bit": as_truth, "int": as_integer, "real": as_real, "complex": as_complex,
}  # fmt: skip
_OLDER_REFERENCE = re.compile(r"([qb])([0-9]{1,9})")


@dataclass(eq=False)
class Variable:
    convert: Callable[[Value], Value]
    value: Value | None  # None where it is known only at run time


class Scope:
    def __init__(self, builder: ProgramBuilder) -> None:
        self._builder = builder
        self.names: dict[str, Value | Variable] = {**_CONSTANTS, **{name: Axis(name) for name in "xyz"}}
        self.register = range(0)
        self.aliases_of_bits: set[Variable] = set()
        self.variable_reads = 0
        self._is_repeated = False
        self._known_on_entry: set[Variable] = set()
        self._read_on_entry: set[Variable] = set()
        self._registers: dict[str, Slice] = {}
        self._taken = {"q", "b"}
        self._bit_of_variable: dict[int, int] = {}

    def declare_register(self, size: int) -> None:
        self.register = self._builder.declare_qubits("q", size)
        self._registers = {"q": Slice("qubit", self.register), "b": Slice("bit", self._builder.declare_bits("b", size))}
        self.names |= self._registers

    def declare_extra_bits(self, size: int) -> None:
        """OpenQL's `breg`, which goes on where `b` ends."""
        self.names["breg"] = Slice("bit", self._builder.declare_bits(self._unique("breg"), size))

    def declare_variable(self, name: str, kind: str) -> None:
        if kind == "qubit":
            self.names[name] = Slice("qubit", self._builder.declare_qubits(self._unique(name), None), False)
        elif kind in _TYPES:
            self.names[name] = variable = Variable(_TYPES[kind], _TYPES[kind](False))
            self._known_on_entry.update([variable] * self._is_repeated)
        else:
            raise QirError(f"unknown type `{kind}`; the types are qubit, {', '.join(_TYPES)}")

    def look_up(self, name: str) -> Value:
        meaning = self.names[name] if name in self.names else self._older_reference(name)
        if not isinstance(meaning, Variable):
            return meaning
        if meaning.value is None:
            raise QirError(
                f"`{name}` is known only at run time here, and run-time variables are not supported; "
                "test the bits of `b` directly"
            )
        if meaning in self._known_on_entry:
            self._read_on_entry.add(meaning)
        self.variable_reads += 1
        return meaning.value

    @contextmanager
    def repeated(self) -> Iterator[None]:
        """Within a repeated subcircuit, whose text is not known in advance, no round may depend on the one before."""
        self.forget_bits(self.register)
        self._known_on_entry = {meaning for meaning in self.names.values() if isinstance(meaning, Variable)}
        self._is_repeated = True
        yield
        self._is_repeated = False
        self._known_on_entry, self._read_on_entry = set(), set()

    def variable(self, name: str) -> Variable:
        meaning = self.names.get(name)
        if not isinstance(meaning, Variable):
            raise QirError(f"`{name}` is not a classical variable; declare one with `var {name}: int`")
        return meaning

    def assign(self, variable: Variable, value: Value | None) -> None:
        if variable in self._read_on_entry:
            raise QirError("a `set` that carries a value from one round of a subcircuit to the next is not supported")
        self._known_on_entry.discard(variable)
        variable.value = None if value is None else variable.convert(value)
        if isinstance(variable.value, Measured):
            self.aliases_of_bits.add(variable)

    def forget_bits(self, bits: Iterable[int]) -> None:
        """The bits are about to change, so they no longer give the value of a variable that was set from them."""
        for variable in list(self.aliases_of_bits):
            if isinstance(variable.value, Measured) and not bits_read(variable.value.condition).isdisjoint(bits):
                variable.value = None
            if not isinstance(variable.value, Measured):
                self.aliases_of_bits.remove(variable)

    def result_bit(self, qubit: int) -> int:
        """`b[i]` for `q[i]`. A qubit variable's result has no name in the language, so it gets a bit of its own."""
        if qubit in self.register:
            return qubit
        if qubit not in self._bit_of_variable:
            name = self._builder.qubit_registers[qubit - len(self.register) + bool(self.register)].name
            self._bit_of_variable[qubit] = self._builder.declare_bits(self._unique(f"b_{name}"), None)[0]
        return self._bit_of_variable[qubit]

    def _older_reference(self, name: str) -> Value:
        match = _OLDER_REFERENCE.fullmatch(name)
        if not match or not self.register:
            raise QirError(f"`{name}` is not defined")
        if int(match[2]) not in self.register:
            raise QirError(f"`{name}` is out of range; the indices are 0 to {len(self.register) - 1}")
        return Slice(self._registers[match[1]].kind, (int(match[2]),))

    def _unique(self, name: str) -> str:
        while name in self._taken:
            name = f"{name}_{len(self._taken)}"
        self._taken.add(name)
        return name
