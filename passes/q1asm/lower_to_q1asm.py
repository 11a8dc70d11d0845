from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from xdsl.dialects.builtin import ModuleOp

from qir.core.devices.channels import switch_gain
from qir.core.diagnostics import QirError, warn
from qir.core.placeholders import warn_of_placeholders
from qir.core.pulses import Pulse, Waveform
from qir.core.q1asm.instructions import (
    MAX_BINS,
    MIN_NS,
    Code,
    Instruction,
    Loop,
    Operand,
    Record,
    Sequencer,
    Statement,
    When,
)
from qir.core.q1asm.outputs import Line
from qir.dialects.packing import read_header
from qir.dialects.pulse import read_pulses
from qir.dialects.q1asm import write_sequencers
from qir.passes.q1asm.envelopes import Envelopes
from qir.passes.q1asm.lines import Lines, Send, whole_ns
from qir.passes.q1asm.listener import Guarded, Listener, Part, Repeated, Stretch
from qir.passes.q1asm.swept import Grid, Linear, Registers
from qir.passes.q1asm.triggers import CLEARING_NS, SPACING_NS, integration_ns
from qir.passes.q1asm.wiring import figures_of, settings_of
from qir.passes.table_pass import PackedPass

BIN = "R0"
LEAD_NS = 1000
"""From the synchronisation to the program's start, in which the classical core fills its queue."""
MAX_INTEGRATION_NS = (1 << 24) - MIN_NS

_MAX_DELAY_NS = 10**9
_MAX_OPENED = 1000


@dataclass(frozen=True)
class LowerToQ1Asm(PackedPass):
    """Turns pulses into a program for one Qblox sequencer on each line, wired as the device says.

    Pulses share their samples, and differ in gain and phase. Shots, sweeps and counted loops run on registers, and
    branches on the trigger network. Each shot has bins of its own, but a sweep averages them into those of each point.
    """

    name = "lower-to-q1asm"

    def apply_packed(self, module: ModuleOp) -> None:
        program, header = read_pulses(module, self.name), read_header(module)
        device = header.require_device(self.name)
        lines, grid = Lines(program, device, header.bit_names), Grid(program.sweeps, header.expressions)
        settings = settings_of(lines.lines, device)
        writers = [_Writer(lines, line, grid) for line in lines.lines]
        averaged = bool(program.sweeps)
        if not averaged and (bins := max((w.bins for w in writers), default=0)) * program.shots > MAX_BINS:
            averaged = True
            if bins <= MAX_BINS:
                warn(f"a bin for each shot is over the limit of {MAX_BINS:,} bins, so the shots are averaged")
        warn_of_placeholders(program, device, thresholds=True)
        offsets = _offsets([round(getattr(w.figures, f"{w.line.role}_latency_ns")) for w in writers])
        write_sequencers(module, (w.finish(settings[w.line], offset, averaged) for w, offset in zip(writers, offsets)))


def _offsets(latencies: list[int]) -> list[int]:
    """How long each line waits, so that all signals reach the chip together."""
    offsets = [max(latencies) - latency for latency in latencies]
    return [offset + MIN_NS for offset in offsets] if any(0 < offset < MIN_NS for offset in offsets) else offsets


class _Writer:
    """Writes one line. A real-time instruction starts with the length 0, and grows as time passes.

    Virtual Z rotations are mostly added to the phases of later pulses. The oscillator itself is only shifted by a swept
    rotation, and by the sum of those in a loop or an arm, which must leave `frame` as it found it.
    """

    def __init__(self, lines: Lines, line: Line, grid: Grid) -> None:
        self.lines, self.line, self.grid, self.device = lines, line, grid, lines.device
        self.figures = figures_of(line, self.device)
        self.gain = switch_gain(self.device, *line.qubits) if line.role == "drive" else 1.0
        self.listener = Listener(lines, line)
        self.registers, self.envelopes = Registers(grid), Envelopes()
        self.code: list[Statement] = []
        self.growing: int | None = None  # the place of the instruction that time adds to
        self.needs_update = False
        self.frame = 0 * grid.one  # what to add to a pulse's phase, beyond what the oscillator has
        self.now = 0  # in the current run
        self.clearing: Send | None = None
        self.depth = self.opened = 0
        self.bins = 0
        self.records: list[Record] = []
        self.integration_ns = 0
        if line.is_modulated and (lines.program.shots > 1 or lines.program.sweeps):
            self._latch("reset_ph")
        self._part(_opened(self.listener.part) if self.needs_update else self.listener.part)

    def finish(self, settings: dict[str, Any], offset_ns: int, averaged: bool) -> Sequencer:
        program, registers, nop = self.lines.program, self.registers, Instruction("nop")
        body: Code = (*registers.at_point, *[nop] * bool(registers.at_point), *self.code)
        bins, strides = self.bins, []
        for sweep, steps in zip(program.sweeps[::-1], registers.after_step[::-1]):
            body = (Loop(sweep.points, (*body, *steps)),)
            strides.append((sweep.points, bins))
            bins *= sweep.points
        first_bin = (Instruction("move", (0, BIN)), nop) if bins else ()
        body = (*registers.at_start, *(first_bin if averaged else ()), *body)
        if program.shots > 1:
            body = (Loop(program.shots, body),)
            strides.append((program.shots, 0 if averaged else bins))
            bins *= 1 if averaged else program.shots
        code = [Instruction("reset_ph"), Instruction("upd_param", (MIN_NS,)), Instruction("wait_sync", (LEAD_NS,))]
        if self.lines.addresses:
            listening = [Instruction("set_latch_en", (1, MIN_NS)), Instruction("latch_rst", (MIN_NS,))]
            code += listening if self.listener.inverted else [Instruction("wait", (2 * MIN_NS,))]
        code += [Instruction("wait", (offset_ns,))] * bool(offset_ns)
        # The last acquisition may outlast its pulse.
        tail_ns = math.ceil(self.figures.acquire_delay_ns + (self.figures.integration_ns or 0)) if bins else 0
        tail = [Instruction("wait", (max(tail_ns, MIN_NS),))] * bool(tail_ns)
        return Sequencer(
            self.line.name,
            (*code, *(() if averaged else first_bin), *body, *tail),
            self.envelopes.samples,
            {**settings, "sequencer": settings["sequencer"] | self._parameters()},
            bins,
            tuple(record._replace(strides=(*strides[::-1], *record.strides)) for record in self.records),
        )

    def _parameters(self) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for address, inverted in sorted(self.listener.inverted.items()):
            found |= {f"trigger{address}_count_threshold": 1, f"trigger{address}_threshold_invert": inverted}
        if self.bins:
            address = self.lines.addresses.get(self.line.qubits[0], 0)
            found |= {
                "integration_length_acq": self.integration_ns,
                "thresholded_acq_rotation": self.figures.threshold_degrees % 360,
                "thresholded_acq_threshold": self.figures.threshold * self.integration_ns,
                "thresholded_acq_trigger_en": bool(address),
                **({"thresholded_acq_trigger_address": address} if address else {}),
            }
        return found

    def _emit(self, mnemonic: str, *operands: Operand, line: int = 0) -> None:
        self.code.append(Instruction(mnemonic, operands, line))

    def _latch(self, mnemonic: str, *operands: Operand, line: int = 0) -> None:
        """A setting that must take effect now, with the next pulse or else by itself."""
        self._emit(mnemonic, *operands, line=line)
        self.needs_update = True

    def _start(self, mnemonic: str, *operands: Operand, line: int = 0) -> None:
        self.growing, self.needs_update = len(self.code), self.needs_update and mnemonic == "latch_rst"
        self._emit(mnemonic, *operands, 0, line=line)

    def _pass(self, ns: int) -> None:
        if ns:
            if self.needs_update or self.growing is None:
                self._start("upd_param" if self.needs_update else "wait")
            assert self.growing is not None
            last = self.code[self.growing]
            assert isinstance(last, Instruction)
            self.code[self.growing] = last.lasting(int(last.operands[-1]) + ns)

    def _part(self, part: Part) -> None:
        for item in part:
            if isinstance(item, Stretch):
                self._stretch(item)
            elif isinstance(item, Guarded):
                self._check_updated(item.line)
                body = self._region(item.body, item.line)
                self.code.append(When(item.mask, item.operator, body, item.line))
            elif not _lasts(item.body):
                self.frame = self.frame - item.passes * self._turn(item.body)
            else:
                self._loop(item)

    def _loop(self, loop: Repeated) -> None:
        first, known = self.bins, len(self.records)
        body = self._region(loop.body, loop.line)
        self.code.append(Loop(loop.passes, body, loop.line))
        stride = loop.passes, self.bins - first
        self.records[known:] = [record._replace(strides=(stride, *record.strides)) for record in self.records[known:]]
        self.bins = first + math.prod(stride)

    def _region(self, part: Part, line: int) -> Code:
        if self._turn(part).any() and (opened := _opened(part)) is not part:
            part, self.opened = opened, self.opened + 1
            if self.opened > _MAX_OPENED:
                cause = f"{self.line.name}: Z rotations between nested loops pass the limit of its instruction memory"
                raise QirError(f"{cause}; nest fewer loops")
        outer, frame, self.code, self.growing = self.code, self.frame, [], None
        self.depth += 1
        if steps := self.registers.phase(-(turn := self._turn(part))):
            self._latch("set_ph_delta", steps)
        self.frame = frame + turn
        self._part(part)
        self._check_updated(line)
        self.depth -= 1
        inner, self.code, self.frame, self.growing = self.code, outer, frame, None
        return tuple(inner)

    def _check_updated(self, line: int) -> None:
        if self.needs_update:
            cause = f"a virtual Z in a loop or a branch needs {MIN_NS} ns of the time grid"
            raise QirError(f"{cause}; put a delay beside it", line=line)

    def _turn(self, part: Part) -> Linear:
        """The sum of the Z rotations that no inner loop or arm will make by itself."""
        total: Linear = 0 * self.grid.one
        for item in part:
            if isinstance(item, Stretch):
                total += sum(self._amount(pulse) for pulse in item.pulses if pulse.kind == "shift")
            elif isinstance(item, Repeated) and not _lasts(item.body):
                total += item.passes * self._turn(item.body)
        return total

    def _amount(self, pulse: Pulse) -> Linear:
        return self.grid.value(pulse.amount, pulse.expression, pulse.line)

    def _stretch(self, stretch: Stretch) -> None:
        self.now, self.clearing, busy_until = 0, stretch.clearing, 0
        for pulse in stretch.pulses:
            start, ns = (whole_ns(cycles, self.device, pulse.line) for cycles in (pulse.start, pulse.cycles))
            if pulse.kind == "shift":
                self.frame = self.frame - self._amount(pulse)
            elif pulse.kind == "delay":
                self._advance(max(start, busy_until))
                if self.clearing and self.clearing.start_ns < start:
                    cause = (
                        "this delay starts while a tested result is acquired, which the trigger network cannot follow"
                    )
                    raise QirError(f"{cause}; put a fixed delay of {SPACING_NS} ns before it", line=pulse.line)
                self._delay(self._amount(pulse), pulse.line)
            else:
                self._advance(start)
                self._pulse(pulse, self.lines.program.waveforms[pulse.waveform], ns)
                busy_until = start + ns
        self._advance(whole_ns(stretch.cycles, self.device))
        if self.clearing:
            cause = f"{self.line.name} has no room on the time grid to clear its counts of triggers for this result"
            raise QirError(f"{cause}; lengthen the measurement or the pulses beside it", line=self.clearing.line)

    def _advance(self, time: int) -> None:
        """Lets the run's time pass. A pulse goes on playing while the counts of triggers are cleared."""
        if self.clearing:
            at = max(self.clearing.ns - CLEARING_NS, self.now + MIN_NS)
            if at <= min(self.clearing.ns, time - MIN_NS):
                self._pass(at - self.now)
                self._start("latch_rst", line=self.clearing.line)
                self.now, self.clearing = at, None
        self._pass(time - self.now)
        self.now = time

    def _pulse(self, pulse: Pulse, waveform: Waveform, ns: int) -> None:
        start, line = self.now, pulse.line
        amplitude = self.grid.value(waveform.amplitude * self.gain, waveform.expression, line)
        if self.line.role == "drive":
            if not self.depth and (swept := self.frame - self.frame[0] * self.grid.one).any():
                self._emit("set_ph_delta", self.registers.phase(swept), line=line)
                self.frame = self.frame - swept
            self._emit("set_ph", self.registers.phase(self.frame + waveform.phase * self.grid.one), line=line)
        # An offset takes no memory, and a last few samples bring it to an end within the pulse's own time.
        is_offset = waveform.shape == "square" and ns >= 2 * MIN_NS
        if is_offset:
            self._latch("set_awg_offs", self.registers.level(amplitude, line), 0, line=line)
        else:
            self._play(waveform, amplitude, ns, line)
        if pulse.bits:
            self._acquire(pulse, ns, 0 if is_offset else MIN_NS)
        if is_offset:
            self._advance(start + ns - MIN_NS)
            self._emit("set_awg_offs", 0, 0, line=line)
            self._play(waveform, amplitude, MIN_NS, line)

    def _play(self, waveform: Waveform, amplitude: Linear, ns: int, line: int) -> None:
        paths, scale = self.envelopes.store(waveform, ns, line)
        gain = self.registers.level(amplitude * scale, line)
        self._emit("set_awg_gain", gain, gain if len(paths) > 1 else 0, line=line)
        self._start("play", paths[0], paths[-1], line=line)

    def _acquire(self, pulse: Pulse, ns: int, soonest_ns: int) -> None:
        delay_ns, length = max(round(self.figures.acquire_delay_ns), soonest_ns), integration_ns(self.figures, ns)
        if delay_ns > ns - 2 * MIN_NS:
            cause = (
                f"the acquisition starts {delay_ns} ns into a readout pulse of {ns} ns, and needs {2 * MIN_NS} ns of it"
            )
            raise QirError(f"{cause}; lengthen `cycles.measure`, or shorten `acquire_delay_ns`", line=pulse.line)
        if self.integration_ns not in (0, length) or length > MAX_INTEGRATION_NS:
            cause = f"a sequencer integrates for one length of time, up to a limit of {MAX_INTEGRATION_NS:,} ns"
            raise QirError(f"{cause}; give qubit {pulse.qubits[0]} an `integration_ns`", line=pulse.line)
        self.integration_ns = length
        self._advance(self.now + delay_ns)
        self._start("acquire", 0, BIN, line=pulse.line)
        self._emit("add", BIN, 1, BIN, line=pulse.line)
        self.records.append(Record(self.lines.bit_names[pulse.bits[0]], self.bins))
        self.bins += 1

    def _delay(self, ns: Linear, line: int) -> None:
        low, high = self.grid.bounds(ns)
        if low < -1e-6 or high >= _MAX_DELAY_NS:
            cause = f"this delay goes from {low:g} to {high:g} ns, past the limit of 0 to {_MAX_DELAY_NS:,} ns"
            raise QirError(f"{cause}; change the ends of the sweep", line=line)
        if low == high:
            return self._pass(round(low))
        least, most = math.floor(low + 0.25), math.ceil(high) + 1
        last = self.code[self.growing] if self.growing is not None else None
        if (
            least < MIN_NS
            and self.growing is not None
            and isinstance(last, Instruction)
            and (last.ns or 0) >= 2 * MIN_NS
        ):
            # No wait can be shorter, so it takes over the end of the instruction before it.
            self.code[self.growing] = last.lasting((last.ns or 0) - MIN_NS)
            ns, least, most = ns + MIN_NS * self.grid.one, least + MIN_NS, most + MIN_NS
        elif least < MIN_NS and (low > 1e-6 or np.abs(ns[1:][ns[1:] != 0]).min() < MIN_NS):
            cause = f"this delay can be under {MIN_NS} ns, the least that the time grid has between two instructions"
            raise QirError(f"{cause}; sweep it from {MIN_NS} ns up, or from 0 in longer steps", line=line)
        self._emit("wait_for", self.registers.whole(ns, most + 1), max(least, 0), most, line=line)
        self.growing = None


def _lasts(part: Part) -> bool:
    return any(
        bool(item.cycles or any(pulse.kind == "delay" for pulse in item.pulses))
        if isinstance(item, Stretch)
        else _lasts(item.body)
        for item in part
    )


def _opened(part: Part) -> Part:
    """The same, with the first pass of a loop that opens it written out, so that its start runs only once."""
    for place, item in enumerate(part):
        if _lasts((item,)):
            if not isinstance(item, Repeated):
                break
            rest = [item._replace(passes=item.passes - 1)] * (item.passes > 1)
            return (*part[:place], *_opened(item.body), *rest, *part[place + 1 :])
    return part
