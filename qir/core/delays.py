"""Delays that are parameters. A schedule gives each no cycles, and puts off all that starts with it or after it.

That keeps a schedule legal for any length: operations that start together stay together, and no two others come closer.
"""

from __future__ import annotations

from typing import TypeAlias

import numpy as np

from qir.core.diagnostics import QirError, warn
from qir.core.gates import Gate
from qir.core.table import GateTable

Term: TypeAlias = tuple[int, float]
"""The number of an expression, and the nanoseconds for each unit of its value."""


def delays_by_cycle(table: GateTable, cycle_ns: float) -> dict[int, tuple[list[Term], list[int], int]]:
    """For each cycle of a timed table at which such delays start: their terms, their qubits and a source line."""
    heads = table.heads()
    rows = np.flatnonzero(table.gate[heads] == Gate.WAIT_SYM)
    by_qubit: dict[int, dict[int, list[Term]]] = {}
    lines: dict[int, int] = {}
    for row, head in zip(rows.tolist(), heads[rows].tolist()):
        start, (ns, cycles) = int(table.start[head]), table.angles[head, :2].tolist()
        terms = by_qubit.setdefault(start, {}).setdefault(int(table.qubits[row, 0]), [])
        terms.append((int(table.arg[head]), ns + cycles * cycle_ns))
        lines[start] = int(table.line[head])
    found = {}
    fixed = np.flatnonzero((table.gate[heads] == Gate.WAIT) & (table.arg[heads] > 0))
    for start, waiting in by_qubit.items():
        terms, *others = map(sorted, waiting.values())
        if any(other != terms for other in others):
            raise QirError(
                "delays that are different parameters start together on different qubits, and one schedule cannot keep "
                "both lengths; put a barrier between them, or give the parameters their values before compiling",
                line=lines[start],
            )
        spanning = (table.start[fixed] <= start) & (start <= table.start[fixed] + table.arg[heads[fixed]])
        for row in fixed[spanning & ~np.isin(table.qubits[fixed, 0], list(waiting))][:1]:
            warn("this wait grows by a delay on another qubit that is a parameter", line=table.line[row])
        found[start] = terms, sorted(waiting), lines[start]
    return found
