from __future__ import annotations

from dataclasses import dataclass
from math import pi

import numpy as np
from numpy.typing import NDArray

from qir.core.gates import Gate
from qir.core.gates.axes import AXES, Axis
from qir.core.gates.definitions import DEFINED
from qir.core.gates.matrices import matrix
from qir.core.program import Program
from qir.core.runs import map_runs
from qir.core.table import ANGLE_COLUMNS, GateTable
from qir.passes.optimize.kak import Floats, Kak, kak, u_angles
from qir.passes.optimize.kernels.pairs import pair_runs, products
from qir.passes.optimize.stage import require_logical
from qir.passes.optimize.tagged import expand_untagged
from qir.passes.table_pass import TablePass

SNAP = 1e-10
"""An angle this near to a multiple of π/2 is taken for it."""
BATCH = 1 << 15
ROUNDS = 8
_TO_Z = np.array([matrix(Gate.H), matrix(Gate.RX, [pi / 2]), matrix(Gate.ID)])
_OTHER_PAIR_GATES = frozenset(gate for gate in DEFINED if gate.qubit_count == 2) - {Gate.RZZ}


@dataclass(frozen=True)
class MergePairs(TablePass):
    """Rewrites a run of gates on two qubits as one `can` or `rzz` between `u` gates, by its KAK decomposition.

    A run is replaced if that saves a CNOT, or if it needs all three, since the router can then absorb a SWAP for
    nothing. Runs of only CNOTs and phases stay: the router has better words for those.
    """

    name = "merge-pairs"

    for_routing: bool = False
    """Leave alone a program on two qubits if its device lists its gates, since `lower` then merges the same runs."""

    def transform(self, program: Program) -> Program:
        if self.for_routing and program.device and program.device.lists_gates and len(program.used_qubits()) <= 2:
            return program
        return map_runs(require_logical(program, self.name), _merge, on_pairs=True)


def _merge(table: GateTable) -> GateTable:
    """A run that needs no CNOT joins its neighbours, so those get another round."""
    for _ in range(ROUNDS):
        table = _merge_once(table)
        vanished = (
            (table.gate == Gate.RZZ)
            & (table.angles[:, 0] == 0)
            & (table.tag == 0)
            & (np.diff(table.heads(), prepend=-1) > 0)
        )
        if not vanished.any():
            break
        table = table.take(~vanished)
    return table


def _merge_once(table: GateTable) -> GateTable:
    table = expand_untagged(table, _OTHER_PAIR_GATES)
    run = pair_runs(table)
    turning = (run >= 0) & (table.qubits[:, 1] < 0) & (AXES[table.gate, 0] != Axis.Z) & (table.gate != Gate.X)
    firsts = np.unique(run[turning])
    if not len(firsts):
        return table
    cnots = (table.qubits[:, 1] >= 0) * (1 + ((table.gate == Gate.RZZ) & ~_is_multiple(table.angles[:, 0], pi / 2)))
    old_cnots = np.bincount(run + 1, cnots)[firsts + 1]
    merged, replacements = [], []
    for start in range(0, len(firsts), BATCH):
        batch = firsts[start : start + BATCH]
        rows = np.flatnonzero(np.isin(run, batch))
        factors = kak(
            products(table.take(rows), np.searchsorted(batch, run[rows]).astype(np.int32), table.qubits[batch, 0])
        )
        needed = _cnots(factors.angles)
        better = factors.exact & ((needed < old_cnots[start : start + BATCH]) | (needed == 3))
        merged.append(batch[better])
        replacements.append(_rows(Kak(*(part[better] for part in factors)), table.take(batch[better])))
    kept = np.flatnonzero(~np.isin(run, np.concatenate(merged)))
    order = np.argsort(np.concatenate([kept, np.repeat(np.concatenate(merged), 5)]), kind="stable")
    return GateTable.concatenate([table.take(kept), *replacements]).take(order)


def _is_multiple(angles: Floats, unit: float) -> NDArray[np.bool_]:
    return np.asarray(np.abs(angles - np.rint(angles / unit) * unit) < SNAP)


def _cnots(angles: Floats) -> NDArray[np.int64]:
    active = (~_is_multiple(angles, pi)).sum(axis=1)
    return np.asarray(active + ((active == 1) & ~_is_multiple(angles, pi / 2).all(axis=1)))


def _rows(factors: Kak, firsts: GateTable) -> GateTable:
    """Five rows for each run. Half turns become Pauli gates, and a lone angle is turned onto ZZ."""
    before, angles, after, _ = factors
    angles = np.where(_is_multiple(angles, pi / 2), np.rint(angles / (pi / 2)) * (pi / 2), angles)
    halves = np.rint(angles / pi)
    angles = angles - halves * pi
    for axis, pauli in enumerate((Gate.X, Gate.Y, Gate.Z)):
        before = np.where((halves[:, axis] % 2 == 1)[:, None, None, None], matrix(pauli) @ before, before)
    lone = np.count_nonzero(angles, axis=1) <= 1
    basis = _TO_Z[np.where(lone, np.abs(angles).argmax(axis=1), Axis.Z)][:, None]
    angles[lone] = angles[lone].sum(axis=1, keepdims=True) * [1, 0, 0]

    gate = np.full((len(firsts), 5), Gate.U)
    gate[:, 2] = np.where(lone, Gate.RZZ, Gate.CAN)
    qubits = firsts.qubits[:, [[0, 2, 2], [1, 2, 2], [0, 1, 2], [0, 2, 2], [1, 2, 2]]]
    values = np.zeros((len(firsts), 5, ANGLE_COLUMNS))
    values[:, :, :3] = np.concatenate([u_angles(basis @ before), angles[:, None], u_angles(after @ basis.conj().mT)], 1)
    arg, start, line = (np.repeat(column, 5) for column in firsts.columns[3:])
    return GateTable(
        gate.ravel().astype(np.uint8), qubits.reshape(-1, 3), values.reshape(-1, ANGLE_COLUMNS), arg, start, line
    )
