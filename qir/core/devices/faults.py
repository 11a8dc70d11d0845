"""Takes dead qubits and edges out of use."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from qir.core.devices.device import Device, Edge
from qir.core.diagnostics import QirError

_LISTED_QUBITS = 12


def exclude(device: Device, qubits: Iterable[int] = (), edges: Iterable[Edge] = ()) -> Device:
    """The device with no gate on these qubits, nor on these edges in either direction.

    The qubits keep their numbers and the control rules stay those of the whole chip. What is left must be connected.
    """
    qubits, edges = list(qubits), list(edges)
    couplings = set(map(frozenset, device.edges + device.dead_edges)) if edges else set()
    for qubit in qubits:
        if not 0 <= qubit < device.qubits:
            raise QirError(f"cannot exclude qubit {qubit}: {device.name} has the qubits 0 to {device.qubits - 1}")
    for a, b in edges:
        if frozenset((a, b)) not in couplings:
            raise QirError(f"cannot exclude the edge {a}-{b}: {device.name} has no such edge")
    device = _disable(device, qubits, edges) if qubits or edges or device.dead_qubits else device
    islands = device.islands()
    if not islands:
        raise QirError(f"every qubit of {device.name} is dead")
    if len(islands) > 1:
        stranded = sorted(qubit for island in islands[1:] for qubit in island)
        raise QirError(
            f"{device.name} is disconnected: no usable edge leads from qubit {islands[0][0]} "
            f"to {spell_qubits(stranded)}; add an edge, or declare what is cut off dead"
        )
    return device


def largest_island(device: Device, qubits: Iterable[int] = (), edges: Iterable[Edge] = ()) -> Device:
    """Like `exclude`, but whatever is cut off from the largest connected part is left to one-qubit operations."""
    device = _disable(device, qubits, edges)
    cut_off = [qubit for island in device.islands()[1:] for qubit in island]
    return replace(exclude(device, cut_off), cut_off_qubits=tuple(sorted((*device.cut_off_qubits, *cut_off))))


def spell_qubits(qubits: Sequence[int]) -> str:
    more = f" and {len(qubits) - _LISTED_QUBITS} more" if len(qubits) > _LISTED_QUBITS else ""
    return f"qubit{'s' * (len(qubits) > 1)} {', '.join(map(str, qubits[:_LISTED_QUBITS]))}{more}"


def _disable(device: Device, qubits: Iterable[int], edges: Iterable[Edge]) -> Device:
    named = set(map(int, qubits))
    dead, cut = {*device.dead_qubits, *named}, set(map(frozenset, edges))
    lost = {edge for edge in device.edges if frozenset(edge) in cut or dead.intersection(edge)}
    return replace(
        device,
        edges=tuple(edge for edge in device.edges if edge not in lost),
        dead_qubits=tuple(sorted(dead)),
        cut_off_qubits=tuple(qubit for qubit in device.cut_off_qubits if qubit not in named),
        dead_edges=tuple(sorted(lost.union(device.dead_edges))),
    )
