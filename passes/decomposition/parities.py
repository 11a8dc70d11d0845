"""Parity rotations as ladders of CNOTs."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from qir.core.gates import Gate
from qir.core.table import GateTable


def expand_parities(table: GateTable) -> GateTable:
    """Each PARITY becomes a ladder of CNOTs onto its last qubit, an RZ there, and the ladder backwards."""
    if not (table.gate == Gate.PARITY).any():
        return table
    rows = np.arange(len(table))
    head = table.heads()
    rungs = np.flatnonzero((table.gate == Gate.WITH) & (table.gate[head] == Gate.PARITY))
    gate, qubits = table.gate.copy(), table.qubits.copy()
    gate[gate == Gate.PARITY] = Gate.RZ
    gate[rungs] = Gate.CX
    qubits[rungs, 1] = qubits[rungs + 1, 0]
    backwards = rungs[::-1]
    return replace(table, gate=gate, qubits=qubits).take(np.insert(rows, head[backwards] + 1, backwards))
