"""Replaces gates with their definitions, down to one-qubit rotations, CX and CZ."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qir.core.diagnostics import QirError
from qir.core.gates import ADJOINTS, DEFINED, GATES, Gate
from qir.core.gates.operation import Circuit, inverse, inverse_gate, on, within
from qir.core.limits import MAX_GATES
from qir.core.table import ANGLE_COLUMNS, GateTable, Operation

__all__ = [
    "ADJOINTS", "DEFINED", "Circuit", "check_size", "definition", "expand", "inverse", "inverse_gate", "ladder", "on",
    "within",
]  # fmt: skip


def definition(operation: Operation) -> Circuit:
    """One step of decomposition, for an operation without controls whose gate is in `DEFINED`."""
    if (rule := operation.gate.record.definition) is None:
        raise KeyError(operation.gate)
    steps = rule(*operation.qubits, *operation.angles)
    return [step._replace(line=operation.line, tag=operation.tag) for step in steps]


def ladder(operation: Operation) -> Circuit:
    """A `PARITY` or `PAULI` rotation as one RZ between CNOTs."""
    *others, last = operation.qubits
    to_z = {"X": (Gate.H,), "Y": (Gate.SX,), "Z": ()}
    frame = [on(gate, qubit) for qubit, axis in zip(operation.qubits, operation.paulis) for gate in to_z[axis]]
    steps = within([*frame, *(on(Gate.CX, other, last) for other in others)], on(Gate.RZ, last, by=operation.angles[0]))
    return [step._replace(start=operation.start, line=operation.line, tag=operation.tag) for step in steps]


def expand(table: GateTable, gates: Iterable[Gate]) -> GateTable:
    """Replaces `gates`, which are among `DEFINED`, until none is left. A gate under a control prefix stays."""
    unwanted = frozenset(gates)
    replaced = table.is_any(unwanted)
    replaced[1:] &= ~table.is_any((Gate.CTRL, Gate.NEGCTRL))[:-1]
    if not replaced.any():
        return table
    templates = {code: _template(GATES[code], unwanted) for code in np.flatnonzero(np.bincount(table.gate[replaced]))}
    lengths = np.ones(len(GATES), np.int64)
    lengths[list(templates)] = [len(steps) for steps, _ in templates.values()]
    counts = np.where(replaced, lengths[table.gate], 1)
    check_size(counts, table.line)
    gate, qubits, angles, *rest = (np.repeat(column, counts, axis=0) for column in table.all_columns)
    first = np.cumsum(counts) - counts
    for code, (steps, weights) in templates.items():
        rows = np.flatnonzero(replaced & (table.gate == code))
        places = first[rows, None] + np.arange(len(steps))
        gate[places] = steps.gate
        qubits[places] = np.pad(table.qubits[rows], ((0, 0), (0, 1)), constant_values=-1)[:, steps.qubits]
        if weights.any() or steps.angles.any():
            angles[places] = steps.angles + np.tensordot(table.angles[rows], weights, 1)
    return GateTable(gate, qubits, angles, *rest)


def check_size(counts: NDArray[Any], lines: NDArray[np.int32]) -> None:
    """Refuses to turn each row into `counts` rows if that gives too many, and names the line that tips it."""
    if counts.sum() > MAX_GATES:
        line = lines[np.searchsorted(np.cumsum(counts), MAX_GATES, "right")]
        raise QirError(f"the circuit decomposes into more than {MAX_GATES:,} gates, which is the limit", line=line)


@cache
def _template(gate: Gate, unwanted: frozenset[Gate]) -> tuple[GateTable, NDArray[np.float64]]:
    """The expansion on qubits 0, 1, 2 with all angles zero, and what a unit of each angle adds to its angles."""

    def expanded(operation: Operation) -> Circuit:
        if operation.gate not in unwanted:
            return [operation]
        return [leaf for step in definition(operation) for leaf in expanded(step)]

    def table_at(angles: NDArray[np.float64]) -> GateTable:
        return GateTable.of(expanded(Operation(gate, tuple(range(gate.qubit_count)), (*angles[: gate.angle_count],))))

    steps = table_at(np.zeros(ANGLE_COLUMNS))
    return steps, np.array([table_at(unit).angles - steps.angles for unit in np.eye(ANGLE_COLUMNS)])
