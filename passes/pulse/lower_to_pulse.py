from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray
from xdsl.dialects.builtin import ModuleOp

from qir.core.delays import delays_by_cycle
from qir.core.devices.channels import channels_of, has_couplers
from qir.core.devices.device import Device
from qir.core.devices.resources import resources_of
from qir.core.diagnostics import QirError
from qir.core.dropped_tags import warn_of_dropped_tags
from qir.core.gates import GATES, UNITARY, WAITS, Gate
from qir.core.program import Body, For, If, While, walk
from qir.core.pulses import Kind, Part, Pulse, PulseProgram, Run, Score, Waveform, pulses
from qir.core.table import GateTable
from qir.core.tags import Tag
from qir.core.timing import latency_cycles
from qir.dialects.circuit.carried import warn_of_what_only_ir_holds
from qir.dialects.packing import read_program
from qir.dialects.pulse import write_pulses
from qir.passes.pulse.angles import PLAYED, Rotations, turns
from qir.passes.pulse.stage import require_schedule
from qir.passes.pulse.waveforms import Waveforms
from qir.passes.pulse.waveforms import fixed_waveforms as fixed_waveforms
from qir.passes.table_pass import PackedPass

_VIRTUAL = frozenset(gate for gate in UNITARY if gate.record.axes == "Z")
_MODELLED = {*PLAYED, *_VIRTUAL, *WAITS, Gate.ID, Gate.CZ, Gate.MEASURE, Gate.RESET, Gate.BARRIER, Gate.WITH}


@dataclass(frozen=True)
class LowerToPulse(PackedPass):
    """Turns a timed program into calibrated pulses on the device's channels, with every start cycle kept.

    Equal rotations that start together on a generator become one play with a switch mask, and measurements that start
    together on a feedline one acquisition. A Z rotation shifts a frame. A CZ becomes a flux pulse on its coupler or its
    higher qubit, and parks the neighbours that it would disturb. The shorter arm of a branch is padded.
    """

    name = "lower-to-pulse"

    def apply_packed(self, module: ModuleOp) -> None:
        program = read_program(module)
        lowering = _Lowering(require_schedule(program, self.name), program.tags)
        score = lowering.score(program.body)
        warn_of_dropped_tags(program, "a pulse program")
        warn_of_what_only_ir_holds(program, "a pulse program")
        write_pulses(module, PulseProgram(lowering.used(score), score))


class _Lowering:
    def __init__(self, device: Device, tags: Sequence[Tag] = ()) -> None:
        self.device, self.tags = device, tags
        self.resources = resources_of(self.device)
        self.rotations = Rotations(tags)
        self.waveforms = Waveforms(self.device)

    def used(self, score: Score) -> dict[str, Waveform]:
        """Rotations come first, in order of appearance."""
        used = {pulse.waveform for pulse in pulses(score)}
        named = [(name, waveform) for name, waveform in self.waveforms.named.items() if name in used]
        return dict(sorted(named, key=lambda entry: "" if entry[1].shape == "drag" else entry[0]))

    def score(self, body: Body) -> Score:
        parts: list[Part] = []
        for node in body:
            if isinstance(node, GateTable):
                parts.append(self._run(node))
            elif isinstance(node, If):
                parts.append(self._branch(node))
            elif isinstance(node, For):
                parts.append(For(node.count, self.score(node.body), node.line))
            else:
                parts.append(While(node.condition, self.score(node.body), node.line))
        return tuple(parts)

    def _branch(self, node: If) -> If[Run]:
        arms = [self.score(node.then), self.score(node.otherwise)]
        if not any(isinstance(inner, While) for inner in walk((node,))):
            lead = latency_cycles(node.then, self.device) - latency_cycles(node.otherwise, self.device)
            if lead:
                arms[lead > 0] += (Run(abs(lead)),)
        return If(node.condition, arms[0], arms[1], node.line)

    def _run(self, table: GateTable) -> Run:
        cycles = self.resources.durations(table)
        self._check_models(table, cycles)
        czs = list(self._czs(table, cycles))
        resets = _rows(table, table.gate == Gate.RESET, cycles, table.qubits[:, 0])
        delays = list(self._delays(table))
        found = [
            *delays,
            *_shifts(table, cycles),
            *self._plays(table, cycles),
            *czs,
            *self._parking(czs, delays),
            *self._acquisitions(table, cycles),
            *(
                Pulse(at, n, "reset", q, self.waveforms.of_qubit("reset", q), (q,), (), line)
                for at, line, n, q in resets
            ),
        ]
        return Run(int((table.start + cycles).max()), tuple(sorted(found, key=itemgetter(0))))

    def _check_models(self, table: GateTable, cycles: NDArray[np.int64]) -> None:
        for row in np.flatnonzero(~table.is_any(_MODELLED))[:1]:
            gate = GATES[table.gate[row]]
            name = self.tags[table.tag[row] - 1].name if gate is Gate.OPAQUE else gate.mnemonic
            raise QirError(
                f"the native gate `{name}` of {self.device.name} has no pulse model; there are models for one-qubit "
                "rotations, cz, measure and reset",
                line=table.line[row],
            )
        for row in np.flatnonzero(table.is_any((*PLAYED, Gate.CZ, Gate.MEASURE, Gate.RESET)) & (cycles < 1))[:1]:
            cause = f"`{GATES[table.gate[row]].mnemonic}` is a pulse, but takes no time on {self.device.name}"
            raise QirError(f"{cause}; give it a duration in `cycles`", line=table.line[row])

    def _delays(self, table: GateTable) -> Iterator[Pulse]:
        if not (table.gate == Gate.WAIT_SYM).any():
            return
        if not self.device.cycle_ns:
            raise QirError(f"a delay that is a parameter needs a cycle time; give {self.device.name} a `cycle_ns`")
        for start, (terms, qubits, line) in delays_by_cycle(table, self.device.cycle_ns).items():
            yield from (Pulse(start, 0, "delay", 0, "", tuple(qubits), (), line, ns, number) for number, ns in terms)

    def _plays(self, table: GateTable, cycles: NDArray[np.int64]) -> Iterator[Pulse]:
        places = self.rotations.places(table)
        played, channels = places >= 0, channels_of(self.resources.generator)[table.qubits[:, 0]]
        pairs = list(zip(places[played].tolist(), channels[played].tolist()))
        names = {
            pair: self.waveforms.of_rotation(self.rotations.found[pair[0]], pair[1]) for pair in dict.fromkeys(pairs)
        }
        return _shared("play", table, played, cycles, channels, [names[pair] for pair in pairs])

    def _acquisitions(self, table: GateTable, cycles: NDArray[np.int64]) -> Iterator[Pulse]:
        measured, qubits = table.gate == Gate.MEASURE, table.qubits[:, 0]
        names = [self.waveforms.of_qubit("readout", qubit) for qubit in qubits[measured].tolist()]
        return _shared("acquire", table, measured, cycles, channels_of(self.resources.feedline)[qubits], names)

    def _czs(self, table: GateTable, cycles: NDArray[np.int64]) -> Iterator[Pulse]:
        pairs = [tuple(pair) for pair in self.resources.edge_qubits.tolist()]
        edges = self.resources.edge[table.qubits[:, 0], table.qubits[:, 1]]
        coupled = has_couplers(self.device)
        for start, line, length, edge in _rows(table, table.gate == Gate.CZ, cycles, edges):
            pair = pairs[edge]
            name, channel = self.waveforms.of_cz(pair), edge if coupled else pair[0]
            if (samples := len(self.waveforms.named[name].samples)) > length * (self.device.cycle_ns or samples):
                cause = f"the CZ on {pair} has {samples} `cz_samples`, one a nanosecond, and lasts only {length} cycles"
                raise QirError(f"{cause}; give it more `cycles`", line=line)
            yield Pulse(start, length, "couple" if coupled else "cz", channel, name, pair, (), line)

    def _parking(self, czs: list[Pulse], delays: list[Pulse]) -> list[Pulse]:
        """Where CZs that park one qubit overlap, it stays parked from the first to the last."""
        parked = dict(zip(map(tuple, self.resources.edge_qubits.tolist()), self.resources.parked.tolist()))
        parks: list[Pulse] = []
        latest: dict[int, int] = {}
        for cz in sorted(czs):
            for qubit in parked[cz.qubits][: parked[cz.qubits].index(-1)]:
                if qubit in latest and (park := parks[latest[qubit]]).start + park.cycles > cz.start:
                    for delay in (delay for delay in delays if park.start < delay.start <= cz.start):
                        cause = f"this delay is a parameter, and starts between two CZs that keep qubit {qubit} parked"
                        raise QirError(f"{cause}; put a barrier before it", line=delay.line)
                    parks[latest[qubit]] = park._replace(cycles=max(park.cycles, cz.start + cz.cycles - park.start))
                else:
                    latest[qubit] = len(parks)
                    name = self.waveforms.of_qubit("park", qubit)
                    parks.append(Pulse(cz.start, cz.cycles, "park", qubit, name, (qubit,), (), cz.line))
        return parks


def _shifts(table: GateTable, cycles: NDArray[np.int64]) -> Iterator[Pulse]:
    """U(θ, φ, λ) is a Y pulse by θ between Z rotations by λ and φ."""
    qubits, general = table.qubits[:, 0], table.gate == Gate.U
    expressions = np.where(table.gate == Gate.RZ_SYM, table.arg, -1)
    for start, line, qubit, radians, number in _rows(table, table.is_any(_VIRTUAL), qubits, turns(table), expressions):
        yield Pulse(start, 0, "shift", 0, "", (qubit,), (), line, radians, None if number < 0 else number)
    for start, line, qubit, length, (_, phi, lam, _) in _rows(table, general, qubits, cycles, table.angles):
        for cycle, radians in ((start, lam), (start + length, phi)):
            yield Pulse(cycle, 0, "shift", 0, "", (qubit,), (), line, radians)


def _shared(
    kind: Kind,
    table: GateTable,
    rows: NDArray[np.bool_],
    cycles: NDArray[np.int64],
    channels: NDArray[np.int32],
    waveforms: list[str],
) -> Iterator[Pulse]:
    """One pulse for the rows that start together on a channel, with the same waveform and length."""
    members: dict[tuple[int, int, int, str], list[tuple[int, int, int]]] = {}
    columns = cycles, channels, table.qubits[:, 0], table.arg
    for (start, line, length, channel, qubit, bit), waveform in zip(_rows(table, rows, *columns), waveforms):
        members.setdefault((start, channel, length, waveform), []).append((qubit, bit, line))
    for (start, channel, length, waveform), group in members.items():
        qubits, bits, lines = zip(*sorted(group))
        yield Pulse(start, length, kind, channel, waveform, qubits, bits if kind == "acquire" else (), lines[0])


def _rows(table: GateTable, rows: NDArray[np.bool_], *columns: NDArray[Any]) -> Iterator[tuple[Any, ...]]:
    """The start, the line and the given columns of some rows."""
    wanted: list[NDArray[Any]] = [table.start, table.line, *columns]
    return zip(*(column[rows].tolist() for column in wanted))
