"""The ports, frames, waveforms, `defcal`s and variables of an OpenPulse program, and their names.

Each channel is a port. OpenPulse has no switch mask, so each qubit on a shared generator has a port for its switch,
which plays the gain and phase with which it passes the generator's pulse. A feedline has two frames for each resonator:
one probes and one captures.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from qir.backends.qasm_text.conditions import Conditions, indented
from qir.backends.qasm_text.names import QASM3_KEYWORDS, legal_names, legalise_qasm3, renamed
from qir.core.devices.channels import drive_ghz, readout_ghz, switch_gain
from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.core.expressions import Apply, durations, input_declarations, parameters, spell
from qir.core.limits import MAX_NESTING
from qir.core.program import Program, Register, walk
from qir.core.pulses import CHANNELS, EDGE_SIGMAS, Pulse, PulseProgram, Run, Waveform, pulses

_EXTERNS = {
    "drag": "(complex[float[64]], duration, duration, float[64]) -> waveform",
    "gaussian_square": "(complex[float[64]], duration, duration, duration) -> waveform",
    "constant": "(complex[float[64]], duration) -> waveform",
    "capture_v2": "(frame, waveform) -> bit",
}
_ARGUMENT = "amount"
_KEYWORDS = {*QASM3_KEYWORDS, *_EXTERNS, "port", "frame", "waveform", "newframe", "play", "shift_phase", "rz"}
_BUILT_IN = {"acquire": "measure", "reset": "reset"}


class Frame(NamedTuple):
    role: str
    number: int | str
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


class Defcal(NamedTuple):
    """The part of a pulse that one statement plays. `gate` is the name that it would like."""

    gate: str
    qubits: tuple[int, ...]
    uses: tuple[Use, ...] = ()
    shifts: tuple[tuple[Frame, float | None], ...] = ()  # None stands for the argument

    @property
    def expression(self) -> int | None:
        return self.uses[0].envelope.waveform.expression if self.uses else None


def _phase_frame(qubit: int, device: Device) -> Frame:
    if device.frequency_groups:
        return Frame("switch", qubit, f"switch{qubit}")
    return Frame("drive", qubit, f"drive{qubit}", drive_ghz(device, qubit))


def _defcals(pulse: Pulse, waveform: Waveform, device: Device, leads: bool) -> Iterator[Defcal]:
    """Of the plays that start together on a generator, only the one that `leads` plays on the generator itself."""
    envelope, channel = Envelope(pulse.waveform, pulse.cycles, waveform), pulse.channel
    if pulse.kind == "play":
        for qubit in pulse.qubits:
            uses = [Use(Frame("drive", channel, f"drive{channel}", drive_ghz(device, qubit)), envelope)] * leads
            if device.frequency_groups:
                gain = switch_gain(device, qubit)
                closed = Envelope("closed" if gain == 1 else f"closed{qubit}", pulse.cycles, Waveform("square", gain))
                uses.append(Use(_phase_frame(qubit, device), closed))
            yield Defcal(pulse.waveform if leads else "listen", (qubit,), tuple(uses))
            leads = False
    elif pulse.kind == "acquire":
        for qubit in pulse.qubits:
            ports = {"probe": f"feedline{channel}", "capture": f"acquire{channel}"}
            frames = (Frame(role, qubit, port, readout_ghz(device, qubit)) for role, port in ports.items())
            yield Defcal("measure", (qubit,), tuple(Use(frame, envelope) for frame in frames))
    else:
        role = CHANNELS[pulse.kind]
        site = "_".join(map(str, sorted(pulse.qubits))) if pulse.kind == "couple" else channel
        shifts = tuple((_phase_frame(q, device), by) for q, by in zip(pulse.qubits, waveform.corrections) if by)
        use = Use(Frame(role, site, f"{role}{site}"), envelope)
        yield Defcal(_BUILT_IN.get(pulse.kind, pulse.waveform), pulse.qubits, (use,), shifts)


def with_leads(starting: Iterable[Pulse]) -> Iterator[tuple[Pulse, bool]]:
    """Pulses in order of start. Where qubits leave one play at different times, the longest leads."""
    led = set()
    for pulse in sorted(starting, key=lambda pulse: (pulse.start, pulse.kind in CHANNELS, -pulse.cycles)):
        key = pulse.start, pulse.kind, pulse.channel
        yield pulse, pulse.kind != "play" or key not in led
        led.add(key)


class Declarations:
    """Ports and frames keep their names, the user's names come next, and waveforms, gates and loop indices give way."""

    def __init__(self, program: PulseProgram, header: Program) -> None:
        self.device = header.require_device("openpulse")
        if not self.device.cycle_ns:
            raise QirError(f"OpenPulse needs a cycle time; give {self.device.name} a `cycle_ns`")
        self.cycle_ns = self.device.cycle_ns
        self._program = program
        self._by_form: dict[tuple[object, ...], list[Defcal]] = {}
        for run in (part for part in walk(program.score) if isinstance(part, Run)):
            for pulse, leads in with_leads(run.pulses):
                self.defcals(pulse, leads)
        self._defcals = list(dict.fromkeys(defcal for group in self._by_form.values() for defcal in group))
        uses = [use for defcal in self._defcals for use in defcal.uses]
        shifted = {frame for defcal in self._defcals for frame, _ in defcal.shifts}
        self.frames = sorted({use.frame for use in uses} | shifted)
        self.qubits = sorted({qubit for pulse in pulses(program.score) for qubit in pulse.qubits})
        envelopes = list(dict.fromkeys(use.envelope for use in uses if use.envelope.waveform.expression is None))
        gates = list(dict.fromkeys(_gate_key(defcal) for defcal in self._defcals if not _is_built_in(defcal)))
        lengths = Counter(gate for gate, _ in gates)

        inputs = list(dict.fromkeys(name for expression in header.expressions for name in parameters(expression)))
        wanted = [*inputs, *(name for name, _ in header.bit_registers), _ARGUMENT]
        wanted += [f"{envelope.name}_{self.time(envelope.cycles)}" for envelope in envelopes]
        wanted += [gate if lengths[gate] == 1 else f"{gate}_for_{self.time(cycles)}" for gate, cycles in gates]
        wanted += [f"{sweep.name}_point" for sweep in program.sweeps]
        wanted += ["shot", *(f"round{depth or ''}" for depth in range(MAX_NESTING + 1))]
        reserved = {*_KEYWORDS, *(name for frame in self.frames for name in (frame.name, frame.port))}
        names = iter(legal_names(wanted, reserved, legalise_qasm3))
        self._inputs = {name: next(names) for name in inputs}
        self._registers = [Register(next(names), size) for _, size in header.bit_registers]
        self._argument = next(names)
        self._envelopes = {envelope: next(names) for envelope in envelopes}
        self._gates = {gate: next(names) for gate in gates}
        self.sweep_indices = [next(names) for _ in program.sweeps]
        self.shot_index, *self.loop_indices = names
        self.expressions = [renamed(expression, self._inputs) for expression in header.expressions]
        self.bits = [name for register in self._registers for name in register.names]
        self.conditions = Conditions(self._registers)

    def defcals(self, pulse: Pulse, leads: bool = True) -> list[Defcal]:
        form = pulse.kind, pulse.channel, pulse.waveform, pulse.cycles, pulse.qubits, leads
        if form not in self._by_form:
            if pulse.kind in CHANNELS:
                found = list(_defcals(pulse, self._program.waveforms[pulse.waveform], self.device, leads))
            else:
                shifted = pulse.qubits if pulse.kind == "shift" else ()
                found = [Defcal("rz", (q,), (), ((_phase_frame(q, self.device), None),)) for q in shifted]
            self._by_form[form] = found
        return self._by_form[form]

    def plays(self, pulse: Pulse) -> list[tuple[str, str]]:
        """The name of each frame that a pulse plays on, with its envelope."""
        return [(use.frame.name, self._envelope(use.envelope)) for defcal in self.defcals(pulse) for use in defcal.uses]

    def gate(self, defcal: Defcal) -> str:
        return defcal.gate if _is_built_in(defcal) else self._gates[_gate_key(defcal)]

    def time(self, cycles: int) -> str:
        return _nanoseconds(cycles * self.cycle_ns)

    def swept_value(self, depth: int) -> str:
        """The declaration of a swept parameter, inside its loop."""
        sweep = self._program.sweeps[depth]
        name, value = (
            self._inputs[sweep.name],
            f"{sweep.first!r} + {spell(Apply('*', (sweep.step, self.sweep_indices[depth])))}",
        )
        is_duration = any(name in durations(expression) for expression in self.expressions)
        return f"duration {name} = ({value}) * 1ns;" if is_duration else f"float[64] {name} = {value};"

    def variables(self) -> Iterator[str]:
        swept = tuple(f" {self._inputs[sweep.name]};" for sweep in self._program.sweeps)
        yield from (line for line in input_declarations(self.expressions) if not line.endswith(swept))
        yield from (f"bit{f'[{size}]' if size else ''} {name};" for name, size in self._registers if size != 0)

    def calibration(self) -> Iterator[str]:
        yield from (f"extern {name}{signature};" for name, signature in _EXTERNS.items())
        yield from (f"port {port};" for port in dict.fromkeys(frame.port for frame in self.frames))
        yield from (f"frame {f.name} = newframe({f.port}, {f.ghz * 1e9:.1f}, 0.0);" for f in self.frames)
        yield from (f"waveform {name} = {self._call(envelope)};" for envelope, name in self._envelopes.items())

    def gates(self) -> Iterator[str]:
        """The `defcal` of all but the measurements."""
        return self._definitions(defcal for defcal in self._defcals if not _measures(defcal))

    def measurements(self) -> Iterator[str]:
        return self._definitions(filter(_measures, self._defcals))

    def _definitions(self, defcals: Iterable[Defcal]) -> Iterator[str]:
        defined: dict[tuple[str, tuple[int, ...]], Defcal] = {}
        for defcal in sorted(defcals, key=lambda defcal: defcal.qubits):
            gate, qubits = self.gate(defcal), ", ".join(f"${qubit}" for qubit in defcal.qubits)
            if (first := defined.setdefault((gate, defcal.qubits), defcal)) is not defcal:
                one, other = (self._envelope(each.uses[0].envelope) for each in (first, defcal))
                raise QirError(f"`{gate} {qubits}` plays both {one} and {other}; OpenPulse has one `defcal` for it")
            body = [f"play({use.frame.name}, {self._envelope(use.envelope)});" for use in defcal.uses]
            if _measures(defcal):
                body[1] = "return capture_v2" + body[1].removeprefix("play")
            for frame, radians in defcal.shifts:
                body.append(
                    f"shift_phase({frame.name}, {f'-{self._argument}' if radians is None else repr(-radians)});"
                )
            takes = f"(float[64] {self._argument})" if not defcal.uses or defcal.expression is not None else ""
            yield from (f"defcal {gate}{takes} {qubits}{' -> bit' * _measures(defcal)} {{", *indented(body), "}")

    def _envelope(self, envelope: Envelope) -> str:
        return self._envelopes.get(envelope) or self._call(envelope)

    def _call(self, envelope: Envelope) -> str:
        _, cycles, waveform = envelope
        amplitude, length, sigma = self._amplitude(waveform), self.time(cycles), _nanoseconds(waveform.sigma_ns)
        if waveform.shape == "drag":
            return f"drag({amplitude}, {length}, {sigma}, {waveform.beta!r})"
        if waveform.shape == "square":
            return f"constant({amplitude}, {length})"
        if waveform.shape == "samples":
            zeros = [0.0] * (round(cycles * self.cycle_ns) - len(waveform.samples))
            return f"{{{', '.join(repr(waveform.amplitude * sample) for sample in (*waveform.samples, *zeros))}}}"
        flat = max(cycles * self.cycle_ns - 2 * EDGE_SIGMAS * waveform.sigma_ns, 0)
        return f"gaussian_square({amplitude}, {length}, {_nanoseconds(flat)}, {sigma})"

    def _amplitude(self, waveform: Waveform) -> str:
        real, imaginary = (round(waveform.amplitude * part(waveform.phase), 15) for part in (math.cos, math.sin))
        number = (
            " + ".join(text for text, part in ((repr(real), real), (f"{imaginary!r}im", imaginary)) if part) or "0.0"
        )
        return number if waveform.expression is None else spell(Apply("*", (number, self._argument)))


def readout_frames(qubit: int) -> tuple[str, str]:
    return Frame("probe", qubit, "").name, Frame("capture", qubit, "").name


def _measures(defcal: Defcal) -> bool:
    return bool(defcal.uses) and defcal.uses[-1].frame.role == "capture"


def _is_built_in(defcal: Defcal) -> bool:
    return not defcal.uses or _measures(defcal) or (defcal.gate, defcal.uses[0].frame.role) == ("reset", "flux")


def _gate_key(defcal: Defcal) -> tuple[str, int]:
    return defcal.gate, defcal.uses[0].envelope.cycles


def _nanoseconds(value: float) -> str:
    return f"{value:.9f}".rstrip("0").rstrip(".") + "ns"
