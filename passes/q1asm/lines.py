"""Deals a pulse program out to lines, and gives each qubit whose result is tested a trigger address."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.core.feedback import live_bits
from qir.core.program import If, While, walk
from qir.core.pulses import Pulse, PulseProgram, Run, Score, pulses, scores_in
from qir.core.q1asm.instructions import TRIGGER_ADDRESSES
from qir.core.q1asm.outputs import Line
from qir.core.timing import feedback_cycles
from qir.passes.q1asm.triggers import ARRIVAL_NS, SPACING_NS, skew_ns, trigger_ns

_ROLES = {"play": "drive", "shift": "drive", "acquire": "readout", "park": "flux", "reset": "flux"}


class Send(NamedTuple):
    """A measurement of a qubit that has a trigger address."""

    ns: int
    qubit: int
    bit: int
    line: int
    start_ns: int  # of its pulse, where `ns` is the time of its result


def whole_ns(cycles: int, device: Device, line: int = 0) -> int:
    exact = cycles * (device.cycle_ns or 0)
    if not device.cycle_ns:
        raise QirError(f"Q1ASM needs a cycle time; give {device.name} a `cycle_ns`")
    if abs(exact - round(exact)) > 1e-6:
        cause = f"a time of {exact:.9g} ns is off the sequencers' time grid of 1 ns"
        raise QirError(f"{cause}; give {device.name} a `cycle_ns` that is a whole number", line=line)
    return round(exact)


class Lines:
    """A program's runs are told apart by identity, so each is dealt out once."""

    def __init__(self, program: PulseProgram, device: Device, bit_names: list[str]) -> None:
        self.program, self.device, self.bit_names = program, device, bit_names
        _check_control_flow(program.score)
        runs = [part for part in walk(program.score) if isinstance(part, Run)]
        self.live: dict[int, frozenset[int]] = defaultdict(frozenset)
        for run, (live, _) in zip(runs, live_bits(program.score)):
            self.live[id(run)] |= live
        self.dealt = {id(run): self._deal(run) for run in runs}
        self.delays = {id(run): [pulse for pulse in run.pulses if pulse.kind == "delay"] for run in runs}
        played = {line for dealt in self.dealt.values() for line, own in dealt.items() if any(p.cycles for p in own)}
        self.lines = sorted(played)
        self.results = {id(run): self._results(run) for run in runs}
        feeding = [s for run in runs for bit, s in self.results[id(run)].items() if bit in self.live[id(run)]]
        self.addresses = {qubit: n for n, qubit in enumerate(dict.fromkeys(send.qubit for send in feeding), 1)}
        for send in (send for send in feeding if self.addresses[send.qubit] > TRIGGER_ADDRESSES):
            raise QirError(
                f"the results of {len(self.addresses)} qubits are tested, over the limit of {TRIGGER_ADDRESSES} "
                "trigger addresses; test fewer, and use `reset` for the others",
                line=send.line,
            )
        self.sends = {id(run): [send for send in self._sends(run) if send.qubit in self.addresses] for run in runs}
        self.skew_ns = skew_ns(device)
        self._check_times(program.score)

    def _deal(self, run: Run) -> dict[Line, list[Pulse]]:
        dealt: dict[Line, list[Pulse]] = defaultdict(list)
        for pulse in run.pulses:
            waveform = self.program.waveforms.get(pulse.waveform)
            if pulse.kind in ("cz", "couple") and waveform:
                line = (
                    Line("flux", (pulse.channel,))
                    if pulse.kind == "cz"
                    else Line("coupler", tuple(sorted(pulse.qubits)))
                )
                dealt[line].append(pulse)
                for qubit, radians in zip(pulse.qubits, waveform.corrections):
                    shift = Pulse(pulse.start, 0, "shift", 0, "", (qubit,), (), pulse.line, radians)
                    dealt[Line("drive", (qubit,))].append(shift)
            elif pulse.kind in _ROLES and not (pulse.kind in ("park", "reset") and waveform and not waveform.amplitude):
                for place, qubit in enumerate(pulse.qubits):
                    own = pulse._replace(qubits=(qubit,), bits=pulse.bits[place : place + 1])
                    dealt[Line(_ROLES[pulse.kind], (qubit,))].append(own)
        return dict(dealt)

    def _sends(self, run: Run) -> Iterator[Send]:
        for pulse in (pulse for pulse in run.pulses if pulse.bits):
            start, length = (whole_ns(cycles, self.device, pulse.line) for cycles in (pulse.start, pulse.cycles))
            for qubit, bit in zip(pulse.qubits, pulse.bits):
                yield Send(
                    start + trigger_ns(self.device.control.of_qubit(qubit), length), qubit, bit, pulse.line, start
                )

    def _results(self, run: Run) -> dict[int, Send]:
        """By bit, the last measurement into it."""
        return {send.bit: send for send in self._sends(run)}

    def feeds(self, run: Run, send: Send) -> bool:
        return send.bit in self.live[id(run)] and self.results[id(run)][send.bit] == send

    def _check_times(self, score: Score) -> None:
        for part, after in zip(score, (*score[1:], None)):
            if not isinstance(part, Run):
                for region in scores_in(part):
                    self._check_times(region)
                continue
            end = whole_ns(part.cycles + feedback_cycles(self.device) * isinstance(after, If), self.device)
            sends = self.sends[id(part)]
            for send in (send for send in sends if self.feeds(part, send)):
                crowded = sum(abs(other.ns - send.ns) < SPACING_NS + self.skew_ns for other in sends) > 1
                if crowded or send.ns + ARRIVAL_NS + self.skew_ns > end:
                    cause = "this result has no time to cross the trigger network"
                    raise QirError(f"{cause}; run `await-triggers` before `lower-to-pulse`", line=send.line)


def _check_control_flow(score: Score) -> None:
    for part in walk(score):
        if isinstance(part, While):
            raise QirError(
                "a sequencer can skip pulses on a trigger, but not jump, so `while` is past a limit of the trigger "
                "network; repeat an `if` in a `for` loop",
                line=part.line,
            )
        if isinstance(part, If):
            arms = part.then + part.otherwise
            for inner in (inner for inner in walk(arms) if isinstance(inner, If)):
                cause = "branches nest, over the limit of one condition at a time on a sequencer"
                raise QirError(f"{cause}; put them one after the other", line=inner.line)
            for pulse in (pulse for pulse in pulses(arms) if pulse.kind == "delay"):
                cause = "a sequencer cannot skip a delay that is a parameter"
                raise QirError(f"{cause}; take it out of the branch", line=pulse.line)
