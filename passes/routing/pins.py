"""The two ends of any placement pass: the qubits that are pinned already, and the finished layout."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.resources import partners
from qir.core.diagnostics import QirError
from qir.core.program import Program, tables


def pinned_places(program: Program, name: str) -> dict[int, int]:
    """The place of each pinned wire, once it is sure that the pass called `name` can place the others.

    Where the connected qubits are too few, wires with only one-qubit work get pinned to those that are cut off.
    """
    device = program.require_device(name)
    if program.physical:
        raise QirError(f"`{name}` needs a logical program, and this one is routed already; run `unplace` first")
    pins = {wire: place for wire, place in enumerate(program.initial_layout or ()) if place is not None}
    wires, room = {*program.used_qubits(), *pins}, len(device.live_qubits)
    if device.cut_off_qubits:
        coupled = _coupled(program)
        for wire in (wire for wire, place in pins.items() if place in device.cut_off_qubits and coupled[wire]):
            cause = f"physical qubit {pins[wire]} of {device.name} has no working edge"
            raise QirError(f"{cause}, but the qubit that is pinned to it has a gate on several qubits")
        free = [qubit for qubit in device.cut_off_qubits if qubit not in pins.values()]
        room += len(device.cut_off_qubits) - len(free)
        lone = [wire for wire in sorted(wires, reverse=True) if not coupled[wire] and wire not in pins]
        overflow = dict(zip(lone[: max(len(wires) - room, 0)], free))
        pins, room = pins | overflow, room + len(overflow)
    if len(wires) > room:
        raise QirError(f"the circuit uses or pins {len(wires)} qubits, but {device.name} has only {room} that work")
    return pins


def _coupled(program: Program) -> NDArray[np.bool_]:
    """A mask of the wires that need an edge: those in a gate on several qubits, or in a SWAP that became a label."""
    coupled: NDArray[np.bool_] = np.array(program.ending_wires()) != np.arange(program.width)
    for table in tables(program.body):
        second = partners(table)
        coupled |= table.take(second >= 0).used(program.width)
        coupled[second[second >= 0]] = True
    return coupled


def placed(program: Program, places: Mapping[int, int]) -> Program:
    return replace(program, initial_layout=tuple(places.get(wire) for wire in range(program.width)))
