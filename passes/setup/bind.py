from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from qir.core.delays import delays_by_cycle
from qir.core.devices.device import Device
from qir.core.devices.gate_sets import GATE_NAMES
from qir.core.devices.instructions import angle_range, native_form
from qir.core.devices.resources import resources_of
from qir.core.devices.rules import out_of_range
from qir.core.diagnostics import QirError, warn
from qir.core.expressions import Apply, Expression, evaluate, parameters, spell
from qir.core.gates import GATES, SYMBOLIC, Gate
from qir.core.limits import MAX_WAIT_CYCLES
from qir.core.program import Program, map_tables, tables
from qir.core.table import GateTable
from qir.passes.table_pass import TablePass

Values: TypeAlias = Mapping[Any, float] | Iterable[float]
"""By name, or in the order of `parameter_names`. A key may also be an object with a `name`, as Qiskit's are."""

_PLAIN = np.array([Gate[gate.name.removesuffix("_SYM")] for gate in Gate], np.uint8)


@dataclass(frozen=True)
class Bind(TablePass):
    """Gives every parameter a value, at any stage. Each symbolic rotation becomes a plain one in the same place.

    The scheduler takes a symbolic pulse to differ from every other, so any value leaves a schedule legal. A rotation
    by zero stays, and keeps its cycle. A delay, in nanoseconds if it is a `duration`, is rounded up to whole cycles.
    """

    name = "bind"

    names: tuple[str, ...] = ()
    """The parameters. Without them, the values are in the order of the module's expressions."""
    values: tuple[float, ...] = ()
    """One value for each parameter."""
    keep: tuple[str, ...] = ()
    """Parameters that stay symbolic, such as those of a sweep."""

    def transform(self, program: Program) -> Program:
        names = self.names or tuple(name for name in parameter_names(program) if name not in self.keep)
        return within_bounds(bind(program, by_name(names, self.values), self.keep))


def parameter_names(program: Program) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for expression in program.expressions for name in parameters(expression)))


def bind(program: Program, values: Values, keep: Collection[str] = ()) -> Program:
    named = by_name(tuple(name for name in parameter_names(program) if name not in keep), values)
    expressions = tuple(_substituted(expression, named) for expression in program.expressions)
    factors = np.array([math.nan if parameters(expression) else expression for expression in expressions], np.float64)
    body = map_tables(program.body, lambda table: _waited(_turned(table, factors, program), factors, program))
    return replace(program, body=body, expressions=expressions if np.isnan(factors).any() else ())


def within_bounds(bound: Program) -> Program:
    """The program, unless it is physical and a value has left a gate with an angle that its device does not take."""
    if bound.physical and (device := bound.device) and device.lists_gates:
        for table in tables(bound.body):
            for row in np.flatnonzero(out_of_range(table, device)):
                low, high = angle_range(device, gate := GATES[table.gate[row]])
                raise QirError(
                    f"these values give `{gate.mnemonic}` the angle {table.angles[row, 0]:.9g}, and {device.name} "
                    f"takes one from {low:.9g} to {high:.9g}; give them before compiling, which folds the angle",
                    line=table.line[row],
                )
    return bound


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


def _substituted(expression: Expression, values: Mapping[str, float]) -> Expression:
    """The expression with `values` in it, as a number if that leaves no parameter."""
    if not values.keys() >= set(parameters(expression)):
        if isinstance(expression, Apply):
            return Apply(expression.operator, tuple(_substituted(operand, values) for operand in expression.operands))
        return expression
    try:
        if math.isfinite(value := evaluate(expression, values)):
            return value
    except (ArithmeticError, ValueError):
        pass
    raise QirError(f"the angle `{spell(expression)}` has no finite real value for these parameters")


def _turned(table: GateTable, factors: NDArray[np.float64], program: Program) -> GateTable:
    rows = np.flatnonzero(table.is_any(SYMBOLIC))
    rows = rows[~np.isnan(factors[table.arg[rows]])]
    if not len(rows):
        return table
    gate, angles, arg = table.gate.copy(), table.angles.copy(), table.arg.copy()
    turned = angles[rows, 0] * factors[arg[rows]]
    # A pulse turns by an angle in (−π, π]. A logical rotation may be controlled, and then a full turn matters.
    angles[rows, 0] = turned - 2 * math.pi * np.ceil(turned / (2 * math.pi) - 0.5) if program.physical else turned
    gate[rows], arg[rows] = _PLAIN[gate[rows]], 0
    if program.physical and (device := program.device) and device.lists_gates:
        for row in rows.tolist():
            symbolic = GATES[table.gate[row]]
            qubits = table.qubits[row, : symbolic.qubit_count].tolist()
            name, native = native_form(device, symbolic, qubits, [angles[row, 0]])
            gate[row], angles[row, : len(native)] = GATE_NAMES[name], native
    return replace(table, gate=gate, angles=angles, arg=arg)


def _waited(table: GateTable, factors: NDArray[np.float64], program: Program) -> GateTable:
    rows = np.flatnonzero(table.gate == Gate.WAIT_SYM)
    rows = rows[~np.isnan(factors[table.arg[rows]])]
    if not len(rows):
        return table
    gate, angles, arg = table.gate.copy(), table.angles.copy(), table.arg.copy()
    cycle_ns = program.device.cycle_ns if program.device else None
    step = program.device.alignment.readout_step if program.device and program.timed else 1
    for row in rows.tolist():
        ns, cycles = (angles[row, :2] * factors[arg[row]]).tolist()
        line = int(table.line[row])
        if min(ns, cycles) < 0:
            raise QirError(f"the delay is {ns + cycles:g} for these parameters, and cannot be negative", line=line)
        angles[row], arg[row] = 0, 0
        if not ns or cycle_ns:
            gate[row], arg[row] = Gate.WAIT, _whole_cycles(cycles + ns / (cycle_ns or 1), step, line)
        elif cycles or program.timed:
            raise QirError("this delay needs a device with a cycle time", line=line)
        else:
            gate[row], angles[row, 0] = Gate.WAIT_NS, ns
    bound = replace(table, gate=gate, angles=angles, arg=arg)
    return _put_off(bound, table, rows, program.device) if program.timed and program.device else bound


def _whole_cycles(exact: float, step: int, line: int) -> int:
    if not exact <= MAX_WAIT_CYCLES - step:
        raise QirError(f"a delay of {exact:g} cycles is longer than the limit of {MAX_WAIT_CYCLES}", line=line)
    cycles = math.ceil(round(exact / step, 6)) * step
    if not math.isclose(cycles, exact, abs_tol=1e-6 * step):
        warn(f"a delay of {exact:g} cycles is rounded up to {cycles}", line=line)
    return cycles


def _put_off(bound: GateTable, symbolic: GateTable, waits: NDArray[np.intp], device: Device) -> GateTable:
    """Makes room in a schedule for the `waits`, which took no cycles while they were symbolic."""
    start, heads, is_new = bound.start.copy(), bound.heads(), set(waits.tolist())
    lasts = resources_of(device).durations(symbolic) > 0
    for cycle in delays_by_cycle(symbolic, device.cycle_ns or 1):
        # Among the rows without a length, each keeps its side of the waits on its own qubits.
        waited: Counter[int] = Counter()
        for head, group in groupby(np.flatnonzero((bound.start == cycle) & ~lasts).tolist(), heads.__getitem__):
            rows = list(group)
            qubits = [qubit for qubit in bound.qubits[rows].ravel().tolist() if qubit >= 0]
            start[rows] += (before := max(waited[qubit] for qubit in qubits))
            for qubit in qubits:
                waited[qubit] = before + (int(bound.arg[head]) if head in is_new else 0)
        start[(bound.start > cycle) | (bound.start == cycle) & lasts] += max(waited.values())
    return replace(bound, start=start).take(np.argsort(start, kind="stable"))
