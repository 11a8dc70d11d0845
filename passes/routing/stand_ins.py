"""Shows a router each tagged operation as a tagged X or CX, so that it need know no other gate."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from qir.core.devices.device import Device
from qir.core.devices.resources import partners
from qir.core.gates import DEFINED, QUBIT_COUNTS, Gate
from qir.core.program import Body, map_tables
from qir.core.runs import distinct_runs
from qir.core.table import GateTable, Operation

_HIDDEN = np.array([gate in DEFINED or gate is Gate.OPAQUE for gate in Gate])


@dataclass
class StandIns:
    """A stand-in keeps the tag, and its `arg` is the number of the row that it hides, counted from 1."""

    hidden: list[GateTable] = field(default_factory=list)
    count: int = 0

    def hide_all(self, body: Body) -> Body:
        tagged = (table.gate[table.tag > 0] for table in distinct_runs(body))
        return map_tables(body, self.hide) if any(_HIDDEN[gates].any() for gates in tagged) else body

    def hide(self, table: GateTable) -> GateTable:
        if not table.tag.any():
            return table
        pairs = (table.gate == Gate.OPAQUE) & (partners(table) >= 0)
        rows = np.flatnonzero(pairs | (table.tag > 0) & table.is_any(DEFINED) & (QUBIT_COUNTS[table.gate] < 3))
        rows = rows[(rows == 0) | ~table.is_any([Gate.CTRL, Gate.NEGCTRL])[rows - 1]]
        if not len(rows):
            return table
        self.hidden.append(table.take(rows))
        gate, qubits, angles, arg = (column.copy() for column in table.columns[:4])
        qubits[pairs, 0], qubits[pairs, 1] = partners(table)[pairs], table.qubits[pairs, 0]
        gate[rows], angles[rows] = np.where(qubits[rows, 1] >= 0, Gate.CX, Gate.X), 0
        arg[rows] = self.count + 1 + np.arange(len(rows))
        self.count += len(rows)
        return replace(table, gate=gate, qubits=qubits, angles=angles, arg=arg).take(~np.roll(pairs, -1))

    def reveal(self, table: GateTable, device: Device) -> GateTable:
        """Puts the operations back, on the qubits where their stand-ins are now. `count` falls by as many."""
        rows = np.flatnonzero(table.is_any([Gate.X, Gate.CX]) & (table.arg > 0))
        if not len(rows):
            return table
        self.hidden = [GateTable.concatenate(self.hidden)]
        self.count -= len(rows)
        originals = self.hidden[0].take(table.arg[rows] - 1)
        gate, angles, arg = table.gate.copy(), table.angles.copy(), table.arg.copy()
        gate[rows], angles[rows], arg[rows] = originals.gate, originals.angles, originals.arg
        table = replace(table, gate=gate, angles=angles, arg=arg)
        parts, first = [], 0
        for row in np.flatnonzero((gate == Gate.OPAQUE) & (table.qubits[:, 1] >= 0)).tolist():
            parts += [table.take(slice(first, row)), _opaque_pair(table, row, device)]
            first = row + 1
        return GateTable.concatenate([*parts, table.take(slice(first, None))])


def _opaque_pair(table: GateTable, row: int, device: Device) -> GateTable:
    """No gates around it can turn an unknown operation round, so against a directed edge it runs between SWAPs."""
    a, b = table.qubits[row, :2].tolist()
    operation = Operation(
        Gate.OPAQUE, (a, b), (), int(table.arg[row]), 0, int(table.line[row]), (), int(table.tag[row])
    )
    if not device.directed or (a, b) in device.edges:
        return GateTable.of([operation])
    swap = Operation(Gate.SWAP, (a, b))
    return GateTable.of([swap, operation._replace(qubits=(b, a)), swap])
