"""The `datta-decompose` pass."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.gates.definitions import Circuit, on, within
from qir.core.program import Program
from qir.core.table import GateTable
from qir.passes.decomposition.controlled import normalised
from qir.passes.decomposition.prefixes import CONTROLS
from qir.passes.decomposition.splicing import Insertion, splice
from qir.passes.table_pass import TablePass

MAX_CONTROLS = 16


@dataclass(frozen=True)
class DattaDecompose(TablePass):
    """Rewrites each X with n > 2 controls by the Gray code of Barenco et al., as the paper's gate counts assume.

    That is 2ⁿ − 1 controlled phases and 2ⁿ − 2 CNOTs, or 3·2ⁿ − 4 CNOTs in all. Other gates are left to `decompose`.
    """

    name = "datta-decompose"

    def transform(self, program: Program) -> Program:
        if program.physical:
            raise QirError(f"`{self.name}` works on logical qubits; run it before routing")
        return program.map_tables(_replace_toffolis)


def _replace_toffolis(table: GateTable) -> GateTable:
    is_prefix = table.is_any(CONTROLS)
    controlled = is_prefix | np.roll(is_prefix, 1)
    kept = np.ones(len(table), np.bool_)
    insertions = []
    for head, written in zip(np.flatnonzero(controlled & ~is_prefix).tolist(), table.take(controlled).operations()):
        toffoli = normalised(written)
        if toffoli.gate is Gate.X and len(toffoli.controls) > 2:
            if len(toffoli.controls) > MAX_CONTROLS:
                cause = f"this gate has {len(toffoli.controls)} controls, and each doubles the length of its Gray code"
                raise QirError(f"{cause}; the limit is {MAX_CONTROLS}. `decompose` has none", line=toffoli.line)
            kept[head - len(written.controls) : head + 1] = False
            insertions.append(Insertion(head, _template(toffoli.controls), toffoli.qubits, toffoli.line))
    return splice(table, kept, insertions) if insertions else table


@cache
def _template(active: tuple[bool, ...]) -> GateTable:
    negations = [on(Gate.X, control) for control, value in enumerate(active) if not value]
    return GateTable.of(within([*negations, on(Gate.H, len(active))], *_gray_code(len(active))))


def _gray_code(controls: int) -> Circuit:
    """A controlled Z. The highest control of each subset holds the subset's parity, and turns the target's phase."""
    circuit: Circuit = []
    for step in range(1, 1 << controls):
        highest, changed = step.bit_length() - 1, (step & -step).bit_length() - 1
        if step > 1:
            circuit.append(on(Gate.CX, min(changed, highest - 1), highest))
        circuit.append(on(Gate.CP, highest, controls, by=(1 if step % 2 else -1) * math.pi / (1 << controls - 1)))
    return circuit
