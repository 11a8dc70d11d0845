"""The `sipf-place` pass."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qir.core.program import Program, tables
from qir.core.table import GateTable
from qir.passes.routing.pins import pinned_places, placed
from qir.passes.routing.stand_ins import StandIns
from qir.passes.sipf.embedding import Embedder
from qir.passes.sipf.moves import move
from qir.passes.sipf.pairs import ComingPairs
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class SipfPlace(TablePass):
    """Places the qubits so that SIPF's first partition needs no SWAP. Pinned qubits stay.

    A qubit that joins in a later partition starts where the SWAPs before then will carry it to its place.
    """

    name = "sipf-place"

    optimal: bool = False
    """Make each partition as long as it can be, instead of cutting back to the gate that conflicted."""

    def transform(self, program: Program) -> Program:
        device = program.require_device(self.name)
        origins = pinned_places(program, self.name)
        table = StandIns().hide(GateTable.concatenate(list(tables(program.body))))
        embedder, coming = Embedder(device, self.optimal), ComingPairs(table)
        coupled = set(table.qubits[table.qubits[:, 1] >= 0, :2].ravel().tolist())
        vacant = [qubit for qubit in device.live_qubits if qubit not in origins.values()]
        now = np.arange(device.qubits, dtype=np.int32)  # where what began on each qubit has got to

        allowed = _keeping(origins, program.width, device.qubits)
        row = 0
        while not coupled <= origins.keys():
            pairs, rows = coming.since(row, embedder.most_pairs)
            count, goals = embedder.longest_prefix(pairs, allowed)
            move(device, now, {origins[wire]: goal for wire, goal in goals.items() if wire in origins})
            for wire in sorted(goals.keys() - origins.keys(), key=lambda wire: goals[wire] not in now[vacant]):
                origins[wire] = vacant.pop(device.distances[goals[wire], now[vacant]].argmin())
            move(device, now, {origins[wire]: goal for wire, goal in goals.items()})
            row, allowed = rows[count], np.ones_like(allowed)
        return placed(program, origins | dict(zip(sorted(set(program.used_qubits()) - origins.keys()), vacant)))


def _keeping(pins: dict[int, int], wires: int, qubits: int) -> NDArray[np.bool_]:
    """For each wire, the qubits that it may take without disturbing a pin."""
    allowed = np.ones((wires, qubits), np.bool_)
    allowed[:, list(pins.values())] = False
    allowed[list(pins)] = False
    allowed[list(pins), list(pins.values())] = True
    return allowed
