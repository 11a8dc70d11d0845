"""Collects the rows of a gate table at the pace at which Qiskit hands out instructions."""

from __future__ import annotations

import struct
from collections.abc import Sequence

import numpy as np

from qir.core.diagnostics import QirError
from qir.core.gates import VARIADIC, Gate
from qir.core.table import ANGLE_COLUMNS, QUBIT_COLUMNS, GateTable, Operation

ROW = struct.Struct("=4i4d3i")
"""The gate, its qubits, its angles, and then `arg`, `line` and `tag`."""
NO_QUBITS = (-1,) * QUBIT_COLUMNS
NO_ANGLES = (0.0,) * ANGLE_COLUMNS
_FIELDS = np.dtype([("gate", "i4"), ("qubits", "i4", 3), ("angles", "f8", 4), ("rest", "i4", 3)])
_AXES = {"X": 0, "Y": 1, "Z": 2}


def pack(operation: Operation, line: int, tag: int) -> bytes:
    gate, qubits, angles, arg, _, _, controls, _, paulis = operation[:]
    prefixes: Sequence[Gate] = [Gate.CTRL if active else Gate.NEGCTRL for active in controls]
    if gate in VARIADIC:
        prefixes = [Gate.WITH] * (len(qubits) - 1)
    args = [_AXES[letter] for letter in paulis] or [*[0] * len(prefixes), arg]
    rows = [ROW.pack(p, q, -1, -1, 0.0, 0.0, 0.0, 0.0, a, line, tag) for p, q, a in zip(prefixes, qubits, args)]
    own = (*qubits[len(prefixes) :], *NO_QUBITS)[:QUBIT_COLUMNS]
    return b"".join(rows) + ROW.pack(gate, *own, *angles, *NO_ANGLES[len(angles) :], args[-1], line, tag)


def table_of(packed: bytes) -> GateTable:
    rows = np.frombuffer(packed, _FIELDS)
    arg, line, tag = rows["rest"].T
    table = GateTable(rows["gate"], rows["qubits"], rows["angles"], arg, np.zeros(len(rows), np.int64), line, tag)
    if not (finite := np.isfinite(table.angles)).all():
        row, column = np.argwhere(~finite)[0]
        raise QirError(f"`{table.angles[row, column]}` is not a finite real number", line=line[row])
    return table
