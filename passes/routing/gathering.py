"""Brings together the qubits of an opaque operation on three or more, which a router sees only as a fence."""

from __future__ import annotations

from collections.abc import Sequence

from qir.core.devices.device import UNREACHABLE, Device
from qir.core.devices.resources import wide_opaque_rows
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.table import GateTable, Operation
from qir.core.tags import Tag


def gathered(table: GateTable, device: Device, tags: Sequence[Tag]) -> GateTable:
    """SWAPs make the qubits of each such operation a connected set, and take them back afterwards."""
    parts, done = [], 0
    for rows in wide_opaque_rows(table):
        (operation,) = table.take(rows).operations()
        tag = tags[operation.tag - 1]
        if device.distances[operation.qubits[0], list(operation.qubits)].max() >= UNREACHABLE:
            raise QirError(f"no path on {device.name} joins the qubits of `{tag.name}`", line=operation.line)
        swaps, qubits = _approach(operation.qubits, device)
        if swaps and tag.verbatim:
            cause = f"the qubits of `{tag.name}` are not neighbours, and no SWAP may run inside a verbatim region"
            raise QirError(f"{cause}; pin them with an initial layout", line=operation.line)
        moved = GateTable.of([*swaps, operation._replace(qubits=qubits), *reversed(swaps)])
        parts += [table.take(slice(done, rows.start)), moved]
        done = rows.stop
    return GateTable.concatenate([*parts, table.take(slice(done, None))]) if parts else table


def _approach(qubits: tuple[int, ...], device: Device) -> tuple[list[Operation], tuple[int, ...]]:
    """The nearest qubit joins first, so no path leads through another of them."""
    centre = min(qubits, key=lambda qubit: device.distances[qubit, list(qubits)].sum())
    places, swaps = {centre: centre}, []
    while waiting := [qubit for qubit in qubits if qubit not in places]:
        distance = device.distances[list(places.values())].min(axis=0).tolist()
        qubit = place = min(waiting, key=distance.__getitem__)
        while distance[place] > 1:
            nearer = min(device.neighbours[place], key=distance.__getitem__)
            swaps.append(Operation(Gate.SWAP, (place, nearer)))
            place = nearer
        places[qubit] = place
    return swaps, tuple(places[qubit] for qubit in qubits)
