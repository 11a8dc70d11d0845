"""Parity and Pauli rotations as ladders of CNOTs."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from qir.core.gates import Gate
from qir.core.gates.axes import Axis
from qir.core.gates.operation import Circuit, on, within
from qir.core.table import GateTable, Operation
from qir.passes.optimize.tagged import with_rows_replaced


def expand_parities(table: GateTable) -> GateTable:
    """Each PARITY becomes a ladder of CNOTs onto its last qubit, an RZ there, and the ladder backwards.

    So does each PAULI, between changes of basis.
    """
    table = _paulis_as_parities(table)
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


def expand_symbolic_pairs(table: GateTable, native: frozenset[Gate]) -> GateTable:
    """RZZ_SYM and RXX_SYM become a rotation between two CNOTs, unless they are tagged and `native`."""
    chosen = table.is_any((Gate.RZZ_SYM, Gate.RXX_SYM)) & ((table.tag == 0) | ~table.is_any(native))
    if not chosen.any():
        return table
    return with_rows_replaced(
        table, chosen, lambda rows: GateTable.of(s for row in rows.operations() for s in _ladder(row))
    )


def _ladder(pair: Operation) -> Circuit:
    a, b = pair.qubits
    turn = (
        pair._replace(gate=Gate.RZ_SYM, qubits=(b,))
        if pair.gate is Gate.RZZ_SYM
        else pair._replace(gate=Gate.RX_SYM, qubits=(a,))
    )
    return within([on(Gate.CX, a, b)._replace(start=pair.start, line=pair.line, tag=pair.tag)], turn)


def _paulis_as_parities(table: GateTable) -> GateTable:
    """H takes X to Z, and SX takes Y to Z."""
    if not (table.gate == Gate.PAULI).any():
        return table
    head = table.heads()
    is_factor = table.gate[head] == Gate.PAULI
    turned = np.flatnonzero(is_factor & (table.arg != Axis.Z))
    gate = np.where(table.gate == Gate.PAULI, np.uint8(Gate.PARITY), table.gate)
    parities = replace(table, gate=gate, arg=np.where(is_factor, 0, table.arg))
    frame = replace(parities.take(turned), angles=np.zeros((len(turned), table.angles.shape[1])))
    into, out_of = (
        replace(frame, gate=np.where(table.arg[turned] == Axis.X, Gate.H, for_y)) for for_y in (Gate.SX, Gate.SXDG)
    )
    order = np.argsort(np.concatenate([head[turned], head, head[turned]]), kind="stable")
    return GateTable.concatenate([into, parities, out_of]).take(order)
