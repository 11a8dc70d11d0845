from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from qir.core.gates import Gate
from qir.core.gates.operation import on
from qir.core.program import Program
from qir.core.runs import map_runs
from qir.core.table import GateTable
from qir.passes.ladders.clifford_layers import CliffordLayers
from qir.passes.ladders.networks import cnot_count
from qir.passes.ladders.patches import Patch
from qir.passes.ladders.windows import Window, finished
from qir.passes.optimize.stage import require_logical
from qir.passes.routing.token_swapping import token_swaps
from qir.passes.table_pass import TablePass

SPARSE_CNOTS = 2
"""For each wire. A layer on more pairs is tried, since it fits few chips, and its replacement may have no more."""
LEAST_CNOTS = 24
LIGHT = 6
"""Elimination starts from the wire with the lightest two images. If those have more letters, it will not be short."""
WORK_PER_CNOT = 2000
"""Elimination takes the cube of the wires, and is tried only where the layer is long enough to pay for that."""


@dataclass(frozen=True)
class ShortenCliffords(TablePass):
    """Replaces a long layer of Clifford gates with a sparse one that does the same, whatever the chip.

    The CNOTs on all pairs of an ansatz with full entanglement, for one, are a chain.
    """

    name = "shorten-cliffords"

    def transform(self, program: Program) -> Program:
        program = require_logical(program, self.name)
        return map_runs(program, lambda run: _shortened(run, program.width), on_pairs=True)


def _shortened(run: GateTable, width: int) -> GateTable:
    if np.count_nonzero(run.qubits[:, 1] >= 0) < LEAST_CNOTS:
        return run
    found = CliffordLayers.of(run, width)
    short = {}
    for number in found.largest(LEAST_CNOTS):
        if (gates := _sparse(found.gates(number))) is None:
            break
        short[number] = gates
    if not short:
        return run
    numbers = sorted(short)
    *befores, rest = found.around(numbers)
    parts = [part for before, number in zip(befores, numbers) for part in (before, short[number])]
    return GateTable.concatenate([*parts, rest])


def _sparse(layer: GateTable) -> GateTable | None:
    wires, cnots = np.unique(layer.qubits[layer.qubits >= 0]), cnot_count(layer)
    most = min(SPARSE_CNOTS * len(wires), cnots // 2)
    pairs = np.sort(layer.qubits[layer.qubits[:, 1] >= 0, :2]) @ [wires[-1] + 1, 1]
    if len(np.unique(pairs)) <= SPARSE_CNOTS * len(wires) or len(wires) ** 3 > WORK_PER_CNOT * cnots:
        return None
    tableau = Window.of(layer.relabel(np.searchsorted(wires, np.arange(wires[-1] + 1))), len(wires))
    if len(tableau.angles) or np.count_nonzero(tableau.images.reshape(len(wires), -1), axis=1).min() > LIGHT:
        return None
    patch = Patch.joined(~np.eye(len(wires), dtype=np.bool_))
    gates, moved = finished(tableau.frame(0), patch)
    swaps = token_swaps(patch.neighbour_lists, {site: home for home, site in enumerate(moved.tolist())})
    gates = GateTable.concatenate([gates, GateTable.of(on(Gate.SWAP, *pair) for pair in swaps)])
    return gates.relabel(wires) if cnot_count(gates) <= most else None
