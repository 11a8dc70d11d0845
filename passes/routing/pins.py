"""The two ends of any placement pass: the qubits that are pinned already, and the finished layout."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from qir.core.diagnostics import QirError
from qir.core.program import Program


def pinned_places(program: Program, name: str) -> dict[int, int]:
    """The place of each pinned wire, once it is sure that the pass called `name` can place the others."""
    device = program.require_device(name)
    if program.physical:
        raise QirError(f"`{name}` needs a logical program, and this one is routed already; run `unplace` first")
    pins = {wire: place for wire, place in enumerate(program.initial_layout or ()) if place is not None}
    needed, room = len({*program.used_qubits(), *pins}), len(device.live_qubits)
    if needed > room:
        raise QirError(f"the circuit uses or pins {needed} qubits, but {device.name} has only {room} that work")
    return pins


def placed(program: Program, places: Mapping[int, int]) -> Program:
    return replace(program, initial_layout=tuple(places.get(wire) for wire in range(program.width)))
