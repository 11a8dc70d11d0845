"""The ports, frames, waveforms and variables of an OpenPulse program, and their names.

Each channel is a port. OpenPulse has no switch mask, so each qubit has a marker port that closes its switch for as long
as it is to receive its generator's pulse. A feedline has two frames for each resonator: one probes and one captures.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from qir.backends.qasm_text.conditions import Conditions, indented
from qir.backends.qasm_text.names import QASM3_KEYWORDS, legal_names, legalise_qasm3, renamed
from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.core.expressions import Apply, parameters, spell
from qir.core.limits import MAX_NESTING
from qir.core.program import Program, Register
from qir.core.pulses import Pulse, PulseProgram, Waveform, pulses

_EXTERNS = {
    "drag": "(complex[float[64]], duration, duration, float[64]) -> waveform",
    "gaussian_square": "(complex[float[64]], duration, duration, duration) -> waveform",
    "constant": "(complex[float[64]], duration) -> waveform",
    "capture_v2": "(frame, waveform) -> bit",
}
_KEYWORDS = {*QASM3_KEYWORDS, *_EXTERNS, "port", "frame", "waveform", "newframe", "play"}
_EDGE_SIGMAS = 2  # the length of each edge of a flux pulse


class Frame(NamedTuple):
    role: str
    number: int
    port: str
    ghz: float = 0.0

    @property
    def name(self) -> str:
        return f"{self.role}{self.number}_frame"


class Envelope(NamedTuple):
    name: str
    cycles: int
    waveform: Waveform


class Use(NamedTuple):
    """What a pulse does on one frame."""

    frame: Frame
    envelope: Envelope


def _uses(pulse: Pulse, waveform: Waveform, device: Device) -> Iterator[Use]:
    envelope, channel = Envelope(pulse.waveform, pulse.cycles, waveform), pulse.channel
    if pulse.kind == "play":
        ghz = device.control.drive_frequency_ghz(channel, len(device.frequency_groups))
        yield Use(Frame("drive", channel, f"drive{channel}", ghz), envelope)
        closed = Envelope("closed", pulse.cycles, Waveform("square", 1.0))
        yield from (Use(Frame("switch", qubit, f"switch{qubit}"), closed) for qubit in pulse.qubits)
    elif pulse.kind == "acquire":
        for qubit in pulse.qubits:
            ghz = device.control.readout_frequency_ghz(qubit, device.feedlines[channel].index(qubit))
            yield Use(Frame("probe", qubit, f"feedline{channel}", ghz), envelope)
            yield Use(Frame("capture", qubit, f"acquire{channel}", ghz), envelope)
    else:
        yield Use(Frame("flux", channel, f"flux{channel}"), envelope)


class Declarations:
    """Ports and frames keep their names, the user's names come next, and waveforms and loop indices give way."""

    def __init__(self, program: PulseProgram, header: Program) -> None:
        self.device = header.require_device("openpulse")
        if not self.device.cycle_ns:
            raise QirError(f"OpenPulse needs a cycle time; give {self.device.name} a `cycle_ns`")
        self.cycle_ns = self.device.cycle_ns
        distinct = {_form(pulse): pulse for pulse in pulses(program.score)}
        uses = {key: list(_uses(p, program.waveforms[p.waveform], self.device)) for key, p in distinct.items()}
        self.frames = sorted({use.frame for group in uses.values() for use in group})
        envelopes = list(dict.fromkeys(use.envelope for group in uses.values() for use in group))

        inputs = list(dict.fromkeys(name for expression in header.expressions for name in parameters(expression)))
        wanted = [*inputs, *(name for name, _ in header.bit_registers)]
        wanted += [f"{envelope.name}_{self.time(envelope.cycles)}" for envelope in envelopes]
        wanted += ["shot", *(f"round{depth or ''}" for depth in range(MAX_NESTING + 1))]
        reserved = {*_KEYWORDS, *(name for frame in self.frames for name in (frame.name, frame.port))}
        names = iter(legal_names(wanted, reserved, legalise_qasm3))
        self._inputs = {name: next(names) for name in inputs}
        self._registers = [Register(next(names), size) for _, size in header.bit_registers]
        self._envelopes = {envelope: next(names) for envelope in envelopes}
        self._expressions = [renamed(expression, self._inputs) for expression in header.expressions]
        self._plays = {
            key: [(use.frame.name, self._envelopes[use.envelope]) for use in group] for key, group in uses.items()
        }
        self._captures = sorted({use for group in uses.values() for use in group if use.frame.role == "capture"})
        self.shot_index, *self.loop_indices = names
        self.bits = [name for register in self._registers for name in register.names]
        self.conditions = Conditions(self._registers)

    def plays(self, pulse: Pulse) -> list[tuple[str, str]]:
        """The name of each frame that a pulse plays on, with that of its envelope."""
        return self._plays[_form(pulse)]

    def time(self, cycles: int) -> str:
        return _nanoseconds(cycles * self.cycle_ns)

    def variables(self) -> Iterator[str]:
        yield from (f"input float[64] {name};" for name in self._inputs.values())
        yield from (f"bit{f'[{size}]' if size else ''} {name};" for name, size in self._registers if size != 0)

    def calibration(self) -> Iterator[str]:
        yield from (f"extern {name}{signature};" for name, signature in _EXTERNS.items())
        yield from (f"port {port};" for port in dict.fromkeys(frame.port for frame in self.frames))
        yield from (f"frame {f.name} = newframe({f.port}, {f.ghz * 1e9:.1f}, 0.0);" for f in self.frames)
        yield from (f"waveform {name} = {self._call(envelope)};" for envelope, name in self._envelopes.items())

    def measurements(self) -> Iterator[str]:
        """A result leaves the calibration grammar by way of a `defcal`."""
        for qubit, group in groupby(self._captures, lambda use: use.frame.number):
            envelope, *others = (self._envelopes[use.envelope] for use in group)
            if others:
                raise QirError(
                    f"qubit {qubit} is read with {envelope} and {others[0]}; OpenPulse has one `measure` for it"
                )
            probe, capture = readout_frames(qubit)
            yield f"defcal measure ${qubit} -> bit {{"
            yield from indented([f"play({probe}, {envelope});", f"return capture_v2({capture}, {envelope});"])
            yield "}"

    def _call(self, envelope: Envelope) -> str:
        _, cycles, waveform = envelope
        amplitude, length, sigma = self._amplitude(waveform), self.time(cycles), _nanoseconds(waveform.sigma_ns)
        if waveform.shape == "drag":
            return f"drag({amplitude}, {length}, {sigma}, {waveform.beta!r})"
        if waveform.shape == "square":
            return f"constant({amplitude}, {length})"
        flat = max(cycles * self.cycle_ns - 2 * _EDGE_SIGMAS * waveform.sigma_ns, 0)
        return f"gaussian_square({amplitude}, {length}, {_nanoseconds(flat)}, {sigma})"

    def _amplitude(self, waveform: Waveform) -> str:
        real, imaginary = (round(waveform.amplitude * part(waveform.phase), 15) for part in (math.cos, math.sin))
        number = (
            " + ".join(text for text, part in ((repr(real), real), (f"{imaginary!r}im", imaginary)) if part) or "0.0"
        )
        if waveform.expression is None:
            return number
        return spell(Apply("*", (number, self._expressions[waveform.expression])))


def readout_frames(qubit: int) -> tuple[str, str]:
    return Frame("probe", qubit, "").name, Frame("capture", qubit, "").name


def _form(pulse: Pulse) -> tuple[object, ...]:
    """All that decides a pulse's frames and envelopes."""
    return pulse.kind, pulse.channel, pulse.waveform, pulse.cycles, pulse.qubits


def _nanoseconds(value: float) -> str:
    return f"{value:.9f}".rstrip("0").rstrip(".") + "ns"
