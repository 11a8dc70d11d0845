"""Delays that are parameters. A schedule gives each no cycles, and puts off all that starts with it or after it.

That keeps a schedule legal for any length: operations that start together stay together, and no two others come closer.
"""

from __future__ import annotations

from collections import Counter
from typing import TypeAlias, TypeVar

import numpy as np

from qir.core.diagnostics import QirError, warn
from qir.core.gates import Gate
from qir.core.table import GateTable, Operation

Term: TypeAlias = tuple[int, float]
"""The number of an expression, and the nanoseconds for each unit of its value."""

_Term = TypeVar("_Term")
_GROWS = "this wait grows by a delay on another qubit that is a parameter"


def delays_by_cycle(table: GateTable, cycle_ns: float) -> dict[int, tuple[list[Term], list[int], int]]:
    """For each cycle of a timed table at which such delays start: their terms, their qubits and a source line."""
    heads = table.heads()
    found = {
        start: _together([operation for _, operation in operations], cycle_ns)
        for start, operations in delays_and_barriers(table).items()
    }
    fixed = np.flatnonzero((table.gate[heads] == Gate.WAIT) & (table.arg[heads] > 0))
    for start, (_, qubits, _) in found.items():
        spanning = (table.start[fixed] <= start) & (start <= table.start[fixed] + table.arg[heads[fixed]])
        for row in fixed[spanning & ~np.isin(table.qubits[fixed, 0], qubits)][:1]:
            warn(_GROWS, line=table.line[row])
    return found


def delays_and_barriers(table: GateTable) -> dict[int, list[tuple[int, Operation]]]:
    """For each cycle at which such delays start: they and the barriers among them, each with its last row."""
    heads = table.heads()
    rows = np.isin(table.start, table.start[table.gate == Gate.WAIT_SYM])
    rows &= table.is_any((Gate.WAIT_SYM, Gate.BARRIER))[heads]
    starting: dict[int, list[tuple[int, Operation]]] = {}
    for row, operation in zip(dict.fromkeys(heads[rows].tolist()), table.take(rows).operations()):
        starting.setdefault(operation.start, []).append((row, operation))
    return starting


def _together(operations: list[Operation], cycle_ns: float) -> tuple[list[Term], list[int], int]:
    """The delays of one cycle follow one another on a qubit and across a barrier, and otherwise run side by side."""
    waited: dict[int, Counter[Term]] = {}
    unfenced: dict[int, int] = {}  # the line of each qubit's last delay, if no barrier follows it
    line = 0
    for operation in operations:
        terms = longest_sum([waited.get(qubit, Counter()) for qubit in operation.qubits], line)
        if operation.gate is Gate.WAIT_SYM:
            terms = terms + Counter([(operation.arg, operation.angles[0] + operation.angles[1] * cycle_ns)])
            unfenced |= dict.fromkeys(operation.qubits, line := operation.line)
        else:
            unfenced = {qubit: at for qubit, at in unfenced.items() if qubit not in operation.qubits}
        waited |= dict.fromkeys(operation.qubits, terms)
    whole = longest_sum(list(waited.values()), line)
    for at in sorted({at for qubit, at in unfenced.items() if waited[qubit] != whole}):
        warn(_GROWS, line=at)
    return sorted(whole.elements()), sorted(qubit for qubit, terms in waited.items() if terms), line


def longest_sum(sums: list[Counter[_Term]], line: int) -> Counter[_Term]:
    """Of the delays on several qubits, those that include all the others."""
    longest = max(sums, key=Counter.total)
    if not all(terms <= longest for terms in sums):
        raise QirError(
            "delays that are different parameters start together on different qubits, and one schedule cannot keep "
            "both lengths; put a barrier between them, or give the parameters their values before compiling",
            line=line,
        )
    return longest
