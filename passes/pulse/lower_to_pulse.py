from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray
from xdsl.dialects.builtin import ModuleOp

from qir.core.devices.control import Control
from qir.core.devices.device import Device
from qir.core.devices.resources import resources_of
from qir.core.gates import Gate
from qir.core.program import Body, For, If, While, walk
from qir.core.pulses import Branch, Kind, Part, Pulse, PulseProgram, Repeat, RepeatWhile, Run, Score, Waveform, pulses
from qir.core.rotations import Rotation
from qir.core.table import GateTable
from qir.core.timing import latency_cycles
from qir.dialects.packing import read_program
from qir.dialects.pulse import write_pulses
from qir.passes.pulse.angles import Rotations
from qir.passes.pulse.stage import require_schedule
from qir.passes.table_pass import PackedPass


@dataclass(frozen=True)
class LowerToPulse(PackedPass):
    """Turns a timed program into pulses on the device's channels, with every start cycle kept.

    Equal rotations that start together on a generator become one play with a switch mask, and measurements that start
    together on a feedline one acquisition. A CZ becomes a flux pulse on its higher qubit, and parking pulses on the
    neighbours that it would disturb. The shorter arm of a branch is padded, so both arms end on the same cycle.
    """

    name = "lower-to-pulse"

    def apply_packed(self, module: ModuleOp) -> None:
        program = read_program(module)
        lowering = _Lowering(require_schedule(program, self.name))
        score = lowering.score(program.body)
        write_pulses(module, PulseProgram(lowering.waveforms(score), score))


def fixed_waveforms(control: Control) -> dict[str, Waveform]:
    return {
        "cz": Waveform("flux", control.cz_amplitude, sigma_ns=control.flux_sigma_ns),
        "park": Waveform("flux", control.park_amplitude, sigma_ns=control.flux_sigma_ns),
        "readout": Waveform("square", control.readout_amplitude),
        "reset": Waveform("square", control.reset_amplitude),
    }


def _drag(rotation: Rotation, control: Control) -> Waveform:
    amplitude = control.drive_amplitude * rotation.radians / math.pi
    phase = 0.0 if rotation.axis == "x" else math.pi / 2
    return Waveform("drag", amplitude, phase, control.drive_sigma_ns, control.drive_beta, rotation.expression)


class _Lowering:
    def __init__(self, device: Device) -> None:
        self.device = device
        self.resources = resources_of(device)
        self.rotations = Rotations()
        self.names: list[str] = []  # of `rotations.found`

    def waveforms(self, score: Score) -> dict[str, Waveform]:
        control = self.device.control
        known = {name: _drag(rotation, control) for name, rotation in zip(self.names, self.rotations.found)}
        used = {pulse.waveform for pulse in pulses(score)}
        return {name: waveform for name, waveform in (known | fixed_waveforms(control)).items() if name in used}

    def score(self, body: Body) -> Score:
        parts: list[Part] = []
        for node in body:
            if isinstance(node, GateTable):
                parts.append(self._run(node))
            elif isinstance(node, If):
                parts.append(self._branch(node))
            elif isinstance(node, For):
                parts.append(Repeat(node.count, self.score(node.body), node.line))
            else:
                parts.append(RepeatWhile(node.condition, self.score(node.body), node.line))
        return tuple(parts)

    def _branch(self, node: If) -> Branch:
        arms = [self.score(node.then), self.score(node.otherwise)]
        if not any(isinstance(inner, While) for inner in walk((node,))):
            lead = latency_cycles(node.then, self.device) - latency_cycles(node.otherwise, self.device)
            if lead:
                arms[lead > 0] += (Run(abs(lead)),)
        return Branch(node.condition, arms[0], arms[1], node.line)

    def _run(self, table: GateTable) -> Run:
        cycles = self.resources.durations(table)
        czs = list(self._czs(table, cycles))
        resets = _rows(table, table.gate == Gate.RESET, cycles, table.qubits[:, 0])
        found = [
            *self._plays(table, cycles),
            *czs,
            *self._parking(czs),
            *self._acquisitions(table, cycles),
            *(Pulse(start, n, "reset", qubit, "reset", (qubit,), (), line) for start, line, n, qubit in resets),
        ]
        return Run(int((table.start + cycles).max()), tuple(sorted(found, key=itemgetter(0))))

    def _plays(self, table: GateTable, cycles: NDArray[np.int64]) -> Iterator[Pulse]:
        places = self.rotations.places(table)
        self.names += [rotation.name for rotation in self.rotations.found[len(self.names) :]]
        generator = self.resources.generator[table.qubits[:, 0]]
        return _shared("play", table, places >= 0, cycles, generator, np.array([*self.names, ""], object)[places])

    def _acquisitions(self, table: GateTable, cycles: NDArray[np.int64]) -> Iterator[Pulse]:
        feedline = self.resources.feedline[table.qubits[:, 0]]
        return _shared("acquire", table, table.gate == Gate.MEASURE, cycles, feedline, np.full(len(table), "readout"))

    def _czs(self, table: GateTable, cycles: NDArray[np.int64]) -> Iterator[Pulse]:
        pairs = [tuple(pair) for pair in self.resources.edge_qubits.tolist()]
        edges = self.resources.edge[table.qubits[:, 0], table.qubits[:, 1]]
        for start, line, length, edge in _rows(table, table.gate == Gate.CZ, cycles, edges):
            yield Pulse(start, length, "cz", pairs[edge][0], "cz", pairs[edge], (), line)

    def _parking(self, czs: list[Pulse]) -> list[Pulse]:
        """Where CZs that park one qubit overlap, it stays parked from the first to the last."""
        parked = dict(zip(map(tuple, self.resources.edge_qubits.tolist()), self.resources.parked.tolist()))
        parks: list[Pulse] = []
        latest: dict[int, int] = {}
        for cz in sorted(czs):
            for qubit in parked[cz.qubits][: parked[cz.qubits].index(-1)]:
                if qubit in latest and (park := parks[latest[qubit]]).start + park.cycles > cz.start:
                    parks[latest[qubit]] = park._replace(cycles=max(park.cycles, cz.start + cz.cycles - park.start))
                else:
                    latest[qubit] = len(parks)
                    parks.append(Pulse(cz.start, cz.cycles, "park", qubit, "park", (qubit,), (), cz.line))
        return parks


def _shared(
    kind: Kind,
    table: GateTable,
    rows: NDArray[np.bool_],
    cycles: NDArray[np.int64],
    channels: NDArray[np.int32],
    waveforms: NDArray[Any],
) -> Iterator[Pulse]:
    """One pulse for the rows that start together on a channel, with the same waveform and length."""
    members: dict[tuple[int, int, int, str], list[tuple[int, int, int]]] = {}
    columns = cycles, channels, waveforms, table.qubits[:, 0], table.arg
    for start, line, length, channel, waveform, qubit, bit in _rows(table, rows, *columns):
        members.setdefault((start, channel, length, waveform), []).append((qubit, bit, line))
    for (start, channel, length, waveform), group in members.items():
        qubits, bits, lines = zip(*sorted(group))
        yield Pulse(start, length, kind, channel, waveform, qubits, bits if kind == "acquire" else (), lines[0])


def _rows(table: GateTable, rows: NDArray[np.bool_], *columns: NDArray[Any]) -> Iterator[tuple[Any, ...]]:
    """The start, the line and the given columns of some rows."""
    wanted: list[NDArray[Any]] = [table.start, table.line, *columns]
    return zip(*(column[rows].tolist() for column in wanted))
