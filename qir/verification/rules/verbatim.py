"""A verbatim region keeps its native pulses, and an identity in it takes its slot.

Nothing in a text says where a region is. So each qubit's pulses are looked for, unbroken, on some wire.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from qir.core.devices.device import Device
from qir.core.devices.rules import violations
from qir.core.gates import Gate
from qir.core.program import Layout, Program, tables
from qir.core.table import GateTable, Operation
from qir.core.timing import end_cycles
from qir.verification.legality import as_pulses
from qir.verification.pairing import IDLE, active_rows
from qir.verification.verdict import Fault

_DIGITS = 6


class _Pulse(NamedTuple):
    shape: Hashable
    idle_before: int  # in cycles; in the source, the number of identities


def check(source: Program, compiled: Program, device: Device, initial: Layout, is_whole: bool) -> None:
    """With `is_whole`, all of the source is one region."""
    regions = np.array([0, *(tag.verbatim for tag in source.tags)]) | is_whole
    if not regions.any():
        return
    wires = [wire for table in tables(compiled.body) for wire in _played(table, device).values()]
    lines: dict[tuple[_Pulse, ...], int] = {}
    trains: Counter[tuple[_Pulse, ...]] = Counter()
    for table in tables(source.body):
        for train, line in _trains(table, regions[table.tag].tolist(), device, initial):
            trains[train] += 1
            lines.setdefault(train, line)
    letters: defaultdict[Hashable, str] = defaultdict(lambda: chr(len(letters) + 1))
    text = "".join("".join(letters[pulse.shape] for pulse in wire) + "\0" for wire in wires)
    idle = np.array([cycles for wire in wires for cycles in (*(pulse.idle_before for pulse in wire), 0)])
    for train, count in trains.items():
        pattern, place = "".join(letters[pulse.shape] for pulse in train), 0
        wanted = np.array([pulse.idle_before for pulse in train])
        while count and (place := text.find(pattern, place)) >= 0:
            is_spaced = not compiled.timed or (idle[place : place + len(train)] >= wanted).all()
            count, place = count - bool(is_spaced), place + (len(train) if is_spaced else 1)
        if count:
            where = f" from line {lines[train]} on" * bool(lines[train])
            fault = (
                "lack the idle slot of an identity" if text.count(pattern) >= trains[train] else "are not as written"
            )
            raise Fault(f"the source's verbatim pulses{where} {fault}")


def _trains(
    table: GateTable, regions: list[int], device: Device, initial: Layout
) -> Iterator[tuple[tuple[_Pulse, ...], int]]:
    """The native gates of one qubit that follow each other in one region, with the line of the first."""
    open_trains: dict[int, tuple[int, int, list[_Pulse]]] = {}
    identities: Counter[int] = Counter()
    is_native: dict[tuple[object, ...], bool] = {}
    table = as_pulses(table) if device.runs_xy_pulses else table
    for head, operation in zip(np.unique(table.heads()).tolist(), table.operations()):
        region, key = regions[head], (*operation[:3], operation.controls)
        if operation.gate is Gate.ID and region:
            identities.update(operation.qubits)
        if operation.gate is Gate.ID or operation.gate in IDLE:
            continue
        if region and key not in is_native:
            is_native[key] = _is_native(operation, device, initial)
        is_kept = region and is_native[key]
        for qubit in operation.qubits:
            if qubit in open_trains and (not is_kept or open_trains[qubit][0] != region):
                _, line, pulses = open_trains.pop(qubit)
                yield tuple(pulses), line
            idle = identities.pop(qubit, 0)
            if is_kept:
                pulses = open_trains.setdefault(qubit, (region, operation.line, []))[2]
                pulses.append(_Pulse(_shape(operation), idle if pulses else 0))
    yield from ((tuple(pulses), line) for _, line, pulses in open_trains.values())


def _is_native(operation: Operation, device: Device, initial: Layout) -> bool:
    """On the qubits where it would start. A gate whose qubits start apart is taken not to be."""
    places = [initial[qubit] for qubit in operation.qubits]
    if None in places or operation.gate is Gate.OPAQUE:
        return False
    table = GateTable.of([operation._replace(qubits=tuple(places))])
    return not any(violations(table, device, timed=False, native=True))


def _played(table: GateTable, device: Device) -> dict[int, list[_Pulse]]:
    table = active_rows(table)
    table = table.take(table.gate != Gate.ID)
    ends = end_cycles(table, device)
    wires: defaultdict[int, list[_Pulse]] = defaultdict(list)
    free_from: dict[int, int] = {}
    for end, operation in zip(ends[np.unique(table.heads())].tolist(), table.operations()):
        for wire in operation.qubits:
            wires[wire].append(_Pulse(_shape(operation), operation.start - free_from.get(wire, 0)))
            free_from[wire] = end
    return wires


def _shape(operation: Operation) -> Hashable:
    """A pulse by +π differs from one by −π, and one by 2π from none."""
    gate, angles = operation.gate, operation.angles
    if gate is Gate.RX or gate is Gate.RY:
        gate, angles = Gate.PRX, (angles[0], math.pi / 2 * (gate is Gate.RY))
    return gate, *(round(angle, _DIGITS) + 0.0 for angle in angles)
