"""Classical variables, which are read as the conditions on measured bits that they were given."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from qiskit.circuit import Store
from qiskit.circuit.classical import expr

from qir.core.conditions import Condition, bits_read
from qir.core.diagnostics import QirError
from qir.qiskit.conditions import read_condition


class Variables:
    """A value holds until one of its bits is measured again."""

    def __init__(self) -> None:
        self._values: dict[expr.Var, list[Any]] = {}
        self._bits: dict[expr.Var, set[int]] = {}
        self._depth = 0

    def condition(self, condition: Any, number: Mapping[Any, int]) -> Condition:
        return read_condition(condition, self._scope(number))

    def store(self, store: Store, number: Mapping[Any, int]) -> None:
        from qir.qiskit.classical import bits_of

        if not (isinstance(variable := store.lvalue, expr.Var) and variable.standalone) or self._depth:
            raise QirError(
                "a store must be to a whole variable, outside branches and loops; only `measure` writes a bit"
            )
        self._values[variable] = value = bits_of(store.rvalue, self._scope(number))
        self._bits[variable] = set().union(*(bits_read(bit) for bit in value if not isinstance(bit, bool)))

    def measured(self, bit: int) -> None:
        for variable in [variable for variable in self._values if bit in self._bits[variable]]:
            del self._values[variable]

    @contextmanager
    def region(self, block: Any, repeats: bool) -> Iterator[None]:
        """What a loop uses must still hold when it comes round again."""
        self._depth += 1
        yield
        self._depth -= 1
        for variable in block.iter_captured_vars() if repeats else ():
            if variable not in self._values:
                raise unknown(variable)

    def _scope(self, number: Any) -> Any:
        return ChainMap(number, self._values) if self._values else number


def unknown(variable: expr.Var) -> QirError:
    return QirError(
        f"`{variable.name}` is an input, or a bit of its value has been measured again; test the bits instead"
    )
