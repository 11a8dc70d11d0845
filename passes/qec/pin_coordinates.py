from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

import numpy as np

from qir.core.devices.device import Device
from qir.core.program import Layout, Program, tables
from qir.core.timing import latency_cycles
from qir.passes.decomposition.decompose import Decompose
from qir.passes.lowering.lower import Lower
from qir.passes.scheduling.schedule import Schedule
from qir.passes.setup.keep_order import KeepOrder
from qir.passes.setup.keep_placement import KeepPlacement
from qir.passes.table_pass import TablePass

MOST_LAYOUTS = 8
_SAMPLE_ROWS = 400
_DECIMALS = 4


@dataclass(frozen=True)
class PinCoordinates(TablePass):
    """Pins the qubits of a Stim circuit by their coordinates, if a turned and scaled copy of these fits the chip.

    It fits if every two-qubit gate lands on an edge. Of several, it takes the one with the shortest schedule. A
    program that has pins is left as it is.
    """

    name = "pin-coordinates"

    def transform(self, program: Program) -> Program:
        device = program.require_device(self.name)
        fitting = islice(layouts(program, device), MOST_LAYOUTS if device.timed and device.shares_control else 1)
        choices = [replace(program, initial_layout=layout) for layout in fitting]
        if len(choices) < 2:
            return choices[0] if choices else program
        return min(choices, key=lambda pinned: cycles(pinned.map_tables(lambda run: run.take(slice(_SAMPLE_ROWS)))))


def cycles(pinned: Program, mode: Literal["alap", "asap"] = "alap") -> int:
    """The latency of a program whose pins need no SWAP."""
    for a_pass in (KeepOrder(), Decompose(scratch=0), KeepPlacement(), Lower(), Schedule(mode)):
        pinned = a_pass.transform(pinned)
    return latency_cycles(pinned.body, pinned.require_device("schedule"))


def layouts(program: Program, device: Device) -> Iterator[Layout]:
    """The fitting layouts. Each follows from the edge on which one pair lands, and from whether it is mirrored."""
    if program.physical or program.initial_layout or not program.detectors or not device.xy:
        return
    points = {qubit: complex(*position[:2]) for qubit, position in program.detectors.coordinates if position}
    used, pairs = program.used_qubits(), _pairs(program)
    if not pairs or not points.keys() >= set(used) or len({points[qubit] for qubit in used}) < len(used):
        return
    sites = [complex(*position) for position in device.xy]
    site_at = {_rounded(sites[qubit]): qubit for qubit in device.live_qubits}
    first, second = (points[qubit] for qubit in pairs[0])
    relative = {qubit: (points[qubit] - first) / (second - first) for qubit in used}
    for shape in (relative, {qubit: point.conjugate() for qubit, point in relative.items()}):
        for a, b in ((u, v) for u in device.live_qubits for v in device.neighbours[u]):
            places: dict[int, int] = {}
            for qubit, point in shape.items():
                if (place := site_at.get(_rounded(sites[a] + point * (sites[b] - sites[a])))) is None:
                    break
                places[qubit] = place
            else:
                distinct = len(set(places.values())) == len(places)
                if distinct and all(places[v] in device.neighbours[places[u]] for u, v in pairs):
                    yield tuple(map(places.get, range(program.qubit_count)))


def _pairs(program: Program) -> list[tuple[int, int]]:
    found = [np.unique(table.qubits[table.qubits[:, 1] >= 0, :2], axis=0).tolist() for table in tables(program.body)]
    return sorted({(a, b) for pairs in found for a, b in pairs})


def _rounded(point: complex) -> tuple[float, float]:
    return round(point.real, _DECIMALS), round(point.imag, _DECIMALS)
