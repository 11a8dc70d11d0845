from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from qir.core.diagnostics import QirError
from qir.core.expressions import Expression, evaluate, parameters, spell
from qir.core.gates import Gate
from qir.core.program import Program, map_tables
from qir.core.table import GateTable
from qir.passes.table_pass import TablePass

Values: TypeAlias = Mapping[Any, float] | Iterable[float]
"""By name, or in the order of `parameter_names`. A key may also be an object with a `name`, as Qiskit's are."""


@dataclass(frozen=True)
class Bind(TablePass):
    """Gives every parameter a value, at any stage. Each symbolic rotation becomes a plain one in the same place.

    The scheduler takes a symbolic pulse to differ from every other, so any value leaves a schedule legal. A rotation
    by zero stays, and keeps its cycle.
    """

    name = "bind"

    names: tuple[str, ...] = ()
    """The parameters. Without them, the values are in the order of the module's expressions."""
    values: tuple[float, ...] = ()
    """One value for each parameter."""

    def transform(self, program: Program) -> Program:
        return bind(program, by_name(self.names or parameter_names(program), self.values))


def parameter_names(program: Program) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for expression in program.expressions for name in parameters(expression)))


def bind(program: Program, values: Values) -> Program:
    named = by_name(parameter_names(program), values)
    factors = np.array([_value(expression, named) for expression in program.expressions])
    return replace(
        program, body=map_tables(program.body, lambda table: _bound(table, factors, program.physical)), expressions=()
    )


def by_name(names: tuple[str, ...], values: Values) -> dict[str, float]:
    if isinstance(values, Mapping):
        given: dict[Any, float] = {getattr(key, "name", key): value for key, value in values.items()}
    elif len(values := list(values)) == len(names):
        given = dict(zip(names, values))
    else:
        raise QirError(f"{len(values)} values are given for the {len(names)} parameters ({', '.join(names)})")
    for name in sorted(map(str, given.keys() - names)):
        raise QirError(f"the program has no parameter `{name}`; it has {', '.join(names) or 'none'}")
    for name in (name for name in names if name not in given):
        raise QirError(f"the parameter `{name}` has no value")
    return {name: _real(name, value) for name, value in given.items()}


def _real(name: str, value: Any) -> float:
    try:
        if math.isfinite(value):
            return float(value)
    except (TypeError, OverflowError):
        pass
    raise QirError(f"the parameter `{name}` is given {value!r}; give a finite real number")


def _value(expression: Expression, values: Mapping[str, float]) -> float:
    try:
        if math.isfinite(value := evaluate(expression, values)):
            return value
    except (ArithmeticError, ValueError):
        pass
    raise QirError(f"the angle `{spell(expression)}` has no finite real value for these parameters")


def _bound(table: GateTable, factors: NDArray[np.float64], wrap: bool) -> GateTable:
    about_x = table.gate == Gate.RX_SYM.value
    rows = np.flatnonzero(about_x | (table.gate == Gate.RZ_SYM.value))
    if not len(rows):
        return table
    gate, angles, arg = table.gate.copy(), table.angles.copy(), table.arg.copy()
    turned = angles[rows, 0] * factors[arg[rows]]
    # A pulse turns by an angle in (−π, π]. A logical rotation may be controlled, and then a full turn matters.
    angles[rows, 0] = turned - 2 * math.pi * np.ceil(turned / (2 * math.pi) - 0.5) if wrap else turned
    gate[rows], arg[rows] = np.where(about_x[rows], Gate.RX.value, Gate.RZ.value), 0
    return replace(table, gate=gate, angles=angles, arg=arg)
