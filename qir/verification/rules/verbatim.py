"""A verbatim region keeps its native pulses, and an identity in it takes its slot.

Nothing in a text says where a region is. So each qubit's pulses are looked for, unbroken, on some wire, and
next to a barrier wherever they are in the source.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from qir.core.devices.device import Device
from qir.core.devices.rules import violations
from qir.core.gates import WAITS, Gate
from qir.core.program import Layout, Program, tables
from qir.core.table import GateTable, Operation
from qir.core.timing import end_cycles
from qir.verification.pairing import IDLE, active_rows
from qir.verification.spelling import ROTATIONS, as_pulses
from qir.verification.verdict import Fault, OutOfReach

_DIGITS = 6


class _Pulse(NamedTuple):
    shape: Hashable
    idle_before: int  # in cycles; in the source, the number of identities
    is_first: bool  # since a barrier or the start
    is_last: bool = False


def check(
    source: Program, compiled: Program, device: Device, initial: Layout | None, is_whole: bool, has_barriers: bool
) -> None:
    """With `is_whole`, all of the source is one region. `initial` is None if a qubit may have left its place.

    `has_barriers` says whether the compiled program spells out those of the source.
    """
    regions = np.array([0, *(tag.verbatim for tag in source.tags)]) | is_whole
    if not regions.any():
        return
    wires = [wire for table in tables(compiled.body) for wire in _played(table, device).values()]
    lines: dict[tuple[_Pulse, ...], int] = {}
    trains: Counter[tuple[_Pulse, ...]] = Counter()
    is_all = is_whole and len(source.body) == 1 and isinstance(source.body[0], GateTable)
    for table in tables(source.body):
        table = table if has_barriers else active_rows(table)
        for train, line in _trains(table, regions[table.tag].tolist(), device, initial, is_all):
            trains[train] += 1
            lines.setdefault(train, line)
    letters: defaultdict[Hashable, str] = defaultdict(lambda: chr(len(letters) + 1))
    text = "".join("".join(letters[pulse.shape] for pulse in wire) + "\0" for wire in wires)
    spacing = np.array([row for wire in wires for row in (*(pulse[1:] for pulse in wire), (0, 0, 0))]).reshape(-1, 3)
    for train, count in trains.items():
        pattern, place = "".join(letters[pulse.shape] for pulse in train), 0
        wanted = np.array([(pulse.idle_before * compiled.timed, pulse.is_first, pulse.is_last) for pulse in train])
        is_hurried = False
        while count and (place := text.find(pattern, place)) >= 0:
            lacks_slot, *has_extra = np.any(spacing[place : place + len(train)] < wanted, axis=0).tolist()
            is_spaced = not (lacks_slot or any(has_extra))
            is_hurried |= lacks_slot and not any(has_extra)
            count, place = count - bool(is_spaced), place + (len(train) if is_spaced else 1)
        if count and initial is None and any(tag.name == "box" for tag in source.tags):
            raise OutOfReach("a Qiskit box may have got SWAPs inside")
        if count:
            where = f" from line {lines[train]} on" * bool(lines[train])
            fault = "lack the idle slot of an identity" if is_hurried else "are not as written"
            raise Fault(f"the source's verbatim pulses{where} {fault}")


def _trains(
    table: GateTable, regions: list[int], device: Device, initial: Layout | None, is_all: bool
) -> Iterator[tuple[tuple[_Pulse, ...], int]]:
    """The native gates of one qubit that follow each other in one region, with the line of the first.

    With `is_all`, the table is the whole program, so nothing may run before or after it.
    """
    fresh = set(np.unique(table.qubits).tolist() if is_all else ())
    open_trains: dict[int, tuple[int, int, list[_Pulse]]] = {}
    identities: Counter[int] = Counter()
    is_native: dict[tuple[object, ...], bool] = {}
    table = as_pulses(table) if device.runs_xy_pulses else table
    for head, operation in zip(np.unique(table.heads()).tolist(), table.operations()):
        region, key = (
            regions[head],
            (operation.gate, initial and operation.qubits, operation.angles, operation.controls),
        )
        if operation.gate is Gate.ID and region:
            identities.update(operation.qubits)
        if operation.gate is Gate.BARRIER and region:
            fresh.update(operation.qubits)
            _close(open_trains[qubit][2] for qubit in operation.qubits if qubit in open_trains)
        if operation.gate is Gate.ID or operation.gate in IDLE or _is_empty(operation, device):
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
                pulses.append(_Pulse(_shape(operation, device), idle if pulses else 0, qubit in fresh))
            fresh.discard(qubit)
    _close(pulses for _, _, pulses in open_trains.values() if is_all)
    yield from ((tuple(pulses), line) for _, line, pulses in open_trains.values())


def _is_empty(operation: Operation, device: Device) -> bool:
    """A rotation by 0 that takes no time, which is how a device without `id` runs one."""
    is_timeless = not device.timed or operation.gate is Gate.RZ
    return is_timeless and len(operation.qubits) == 1 and bool(operation.angles) and not any(operation.angles)


def _close(trains: Iterable[list[_Pulse]]) -> None:
    for pulses in filter(None, trains):
        pulses[-1] = pulses[-1]._replace(is_last=True)


def _is_native(operation: Operation, device: Device, initial: Layout | None) -> bool:
    """On its qubits' places, or else wherever it could run."""
    if operation.gate is Gate.OPAQUE or len(operation.qubits) > 2:
        return False
    sites: list[tuple[int | None, ...]]
    if initial is not None:
        sites = [tuple(initial[qubit] for qubit in operation.qubits)]
    elif len(operation.qubits) == 1:
        sites = [(qubit,) for qubit in device.live_qubits]
    else:
        sites = [(qubit, other) for qubit in device.live_qubits for other in device.neighbours[qubit]]
    if any(None in site for site in sites):
        return False
    table = GateTable.of([operation._replace(qubits=site) for site in sites])
    return not any(violations(table, device, timed=False, native=True))


def _played(table: GateTable, device: Device) -> dict[int, list[_Pulse]]:
    table = table.take(~table.is_any({Gate.ID, *WAITS})[table.heads()])
    ends = end_cycles(table, device)
    wires: defaultdict[int, list[_Pulse]] = defaultdict(list)
    free_from: dict[int, int] = {}
    for end, operation in zip(ends[np.unique(table.heads())].tolist(), table.operations()):
        if operation.gate is Gate.BARRIER:
            _close(wires[wire] for wire in operation.qubits)
            continue
        for wire in () if _is_empty(operation, device) else operation.qubits:
            is_first = not wires[wire] or wires[wire][-1].is_last
            idle = max(operation.start - free_from.get(wire, 0), 0)
            wires[wire].append(_Pulse(_shape(operation, device), idle, is_first))
            free_from[wire] = end
    _close(wires.values())
    return wires


def _shape(operation: Operation, device: Device) -> Hashable:
    """A pulse by +π differs from one by −π, and one by 2π from none."""
    gate, angles = operation.gate, operation.angles
    if gate in ROTATIONS and not device.lists_gates:
        gate, angles = ROTATIONS[gate][0], ROTATIONS[gate][1:]
    if gate is Gate.RX or gate is Gate.RY:
        gate, angles = Gate.PRX, (angles[0], math.pi / 2 * (gate is Gate.RY))
    return gate, *(round(angle, _DIGITS) + 0.0 for angle in angles)
