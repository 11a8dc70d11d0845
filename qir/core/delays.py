"""Delays that are parameters. A schedule gives each no cycles, and puts off all that starts with it or after it.

That keeps a schedule legal for any length: operations that start together stay together, and no two others come closer.
"""

from __future__ import annotations

from collections import Counter
from typing import TypeAlias

import numpy as np

from qir.core.diagnostics import QirError, warn
from qir.core.gates import Gate
from qir.core.table import GateTable, Operation

Term: TypeAlias = tuple[int, float]
"""The number of an expression, and the nanoseconds for each unit of its value."""

_GROWS = "this wait grows by a delay on another qubit that is a parameter"


def delays_by_cycle(table: GateTable, cycle_ns: float) -> dict[int, tuple[list[Term], list[int], int]]:
    """For each cycle of a timed table at which such delays start: their terms, their qubits and a source line."""
    heads = table.heads()
    cycles = np.unique(table.start[table.gate == Gate.WAIT_SYM])
    rows = np.isin(table.start, cycles) & table.is_any((Gate.WAIT_SYM, Gate.BARRIER))[heads]
    starting: dict[int, list[Operation]] = {}
    for operation in table.take(rows).operations():
        starting.setdefault(operation.start, []).append(operation)
    found = {start: _together(operations, cycle_ns) for start, operations in starting.items()}
    fixed = np.flatnonzero((table.gate[heads] == Gate.WAIT) & (table.arg[heads] > 0))
    for start, (_, qubits, _) in found.items():
        spanning = (table.start[fixed] <= start) & (start <= table.start[fixed] + table.arg[heads[fixed]])
        for row in fixed[spanning & ~np.isin(table.qubits[fixed, 0], qubits)][:1]:
            warn(_GROWS, line=table.line[row])
    return found


def _together(operations: list[Operation], cycle_ns: float) -> tuple[list[Term], list[int], int]:
    """The delays of one cycle follow one another on a qubit and across a barrier, and otherwise run side by side."""
    waited: dict[int, Counter[Term]] = {}
    unfenced: dict[int, int] = {}  # the line of each qubit's last delay, if no barrier follows it
    line = 0
    for operation in operations:
        terms = _longest([waited.get(qubit, Counter()) for qubit in operation.qubits], line)
        if operation.gate is Gate.WAIT_SYM:
            terms = terms + Counter([(operation.arg, operation.angles[0] + operation.angles[1] * cycle_ns)])
            unfenced |= dict.fromkeys(operation.qubits, line := operation.line)
        else:
            unfenced = {qubit: at for qubit, at in unfenced.items() if qubit not in operation.qubits}
        waited |= dict.fromkeys(operation.qubits, terms)
    whole = _longest(list(waited.values()), line)
    for at in sorted({at for qubit, at in unfenced.items() if waited[qubit] != whole}):
        warn(_GROWS, line=at)
    return sorted(whole.elements()), sorted(qubit for qubit, terms in waited.items() if terms), line


def _longest(sums: list[Counter[Term]], line: int) -> Counter[Term]:
    longest = max(sums, key=Counter.total)
    if not all(terms <= longest for terms in sums):
        raise QirError(
            "delays that are different parameters start together on different qubits, and one schedule cannot keep "
            "both lengths; put a barrier between them, or give the parameters their values before compiling",
            line=line,
        )
    return longest
