"""Keeps a measurement that is last on its qubit last on its physical qubit.

Such a measurement waits until the routing of its run is over. If the program goes on after that, the physical qubit
is retired: nothing may use it again, not even as a way through.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from qir.core.dependencies import dependencies
from qir.core.devices.device import Device
from qir.core.gates import Gate
from qir.core.table import GateTable


def split_readout(table: GateTable) -> tuple[GateTable, GateTable]:
    """Splits off the measurements and barriers on which no other kind of operation depends."""
    if not (table.gate == Gate.MEASURE).any():
        return table, GateTable.of()
    successors = dependencies(table).successors
    last = np.zeros(len(table), np.bool_)
    for row in np.flatnonzero(table.is_any([Gate.MEASURE, Gate.BARRIER]))[::-1]:
        last[row] = last[successors[row]].all()
    last = last[table.heads()]
    return table.take(~last), table.take(last)


def stages(table: GateTable, used_later: NDArray[np.bool_]) -> Iterator[tuple[GateTable, GateTable]]:
    """Cuts a run into pairs of gates and readout, such that no final measurement is among the gates."""
    gates, readout = split_readout(table)
    used_later = used_later | readout.used(len(used_later))
    first = 0
    held = _final_measurements(gates, used_later)
    for stretch in np.split(held, np.flatnonzero(np.diff(held) > 1) + 1) if len(held) else ():
        yield gates.take(slice(first, stretch[0])), gates.take(stretch)
        first = stretch[-1] + 1
    yield gates.take(slice(first, None)), readout


def way_aside(device: Device, qubit: int, needed: Collection[int]) -> list[int]:
    """The shortest path along which to swap `qubit`, so that retiring its end leaves the `needed` qubits connected."""
    paths = [[qubit]]
    reached = {qubit}
    for path in paths:
        shifted = dict(zip(path[1:], path))
        if _connected(device, {shifted.get(q, q) for q in needed}, path[-1]):
            return path
        paths += [[*path, q] for q in device.neighbours[path[-1]] if q not in reached]
        reached.update(device.neighbours[path[-1]])
    raise AssertionError("the farthest qubit is never a cut vertex")


def retire(device: Device, qubit: int) -> Device:
    edges = tuple(edge for edge in device.edges if qubit not in edge)
    return replace(device, edges=edges, dead_qubits=(*device.dead_qubits, qubit))


def _final_measurements(table: GateTable, used_later: NDArray[np.bool_]) -> NDArray[np.intp]:
    measurements = np.flatnonzero(table.gate == Gate.MEASURE)
    if not len(measurements):
        return measurements
    rows = np.flatnonzero(table.gate[table.heads()] != Gate.BARRIER)
    last_row = np.full(len(used_later) + 1, -1)
    np.maximum.at(last_row, table.qubits[rows], rows[:, None])
    wires = table.qubits[measurements, 0]
    return np.compress((last_row[wires] == measurements) & ~used_later[wires], measurements)


def _connected(device: Device, qubits: set[int], without: int) -> bool:
    queue = sorted(qubits)[:1]
    reached = {without, *queue}
    for qubit in queue:
        queue += [q for q in device.neighbours[qubit] if q not in reached]
        reached.update(device.neighbours[qubit])
    return qubits <= reached
