"""The ops of a `pulse.program` in packed form. Reading them is also what verifies them."""

from __future__ import annotations

import math
from collections.abc import Iterable

from xdsl.dialects.builtin import DenseArrayBase, FloatAttr, ModuleOp
from xdsl.ir import Operation

from qir.core.devices.channels import conflicts
from qir.core.devices.resources import resources_of
from qir.core.limits import MAX_NESTING
from qir.core.program import For, If, While
from qir.core.pulses import Part, Pulse, PulseProgram, Run, Score, Sweep, Waveform, sweep_fault
from qir.dialects.circuit.conditions import to_numbers
from qir.dialects.circuit.header import read_header
from qir.dialects.circuit.locations import error_at, line_of
from qir.dialects.lowered import ops_in
from qir.dialects.pulse import ops


def program_of(op: ops.ProgramOp) -> PulseProgram:
    reader = _Reader(op)
    if op.shots.value.data < 1:
        raise error_at(op, "a program has at least one shot")
    score = reader.score([inner for inner in op.body.ops if not isinstance(inner, ops.WaveformOp | ops.SweepOp)], 0)
    return PulseProgram(reader.waveforms, score, op.shots.value.data, reader.sweeps)


class _Reader:
    def __init__(self, program: ops.ProgramOp) -> None:
        module = program.parent_op()
        assert isinstance(module, ModuleOp)
        self.header = read_header(module)
        if not (self.header.device and self.header.device.timed):
            raise error_at(program, "pulses need a timed device in the module's `circuit.device`")
        self.device = self.header.device
        self.bits = {name: number for number, name in enumerate(self.header.bit_names)}
        self.waveforms: dict[str, Waveform] = {}
        self.sweeps: tuple[Sweep, ...] = ()
        for op in program.body.ops:
            if isinstance(op, ops.WaveformOp):
                self._define(op)
            elif isinstance(op, ops.SweepOp):
                sweep = Sweep(op.parameter.data, op.first.value.data, op.last.value.data, op.points.value.data)
                if cause := sweep_fault(sweep, self.sweeps, self.header.expressions):
                    raise error_at(op, cause)
                self.sweeps += (sweep,)

    def _expression(self, op: ops.DragOp | ops.InstantOp) -> int | None:
        number = None if op.expression is None else op.expression.value.data
        if number is not None and not 0 <= number < len(self.header.expressions):
            raise error_at(op, f"the module's `circuit.expressions` has no expression {number}")
        return number

    def _define(self, op: ops.WaveformOp) -> None:
        figures = {key: value.value.data for key, value in op.properties.items() if isinstance(value, FloatAttr)}
        samples, corrections = (
            tuple(array.get_values()) if isinstance(array, DenseArrayBase) else ()
            for array in map(op.properties.get, ("samples", "corrections"))
        )
        if op.sym_name.data in self.waveforms:
            raise error_at(op, f"the waveform @{op.sym_name.data} is defined twice")
        if not all(map(math.isfinite, (*figures.values(), *samples, *corrections))):
            raise error_at(op, "the figures of a waveform must be finite")
        if len(corrections) not in (0, 2):
            raise error_at(op, "a CZ has two corrections, one for each qubit")
        expression = self._expression(op) if isinstance(op, ops.DragOp) else None
        waveform = Waveform(op.SHAPE, expression=expression, samples=samples, corrections=corrections, **figures)
        self.waveforms[op.sym_name.data] = waveform

    def score(self, body: Iterable[Operation], depth: int) -> Score:
        return tuple(self._part(op, depth) for op in body)

    def _part(self, op: Operation, depth: int) -> Part:
        if isinstance(op, ops.RunOp):
            return self._run(op)
        if not isinstance(op, ops.IfOp | ops.ForOp | ops.WhileOp):
            raise error_at(op, f"expected `pulse.run`, `pulse.if`, `pulse.for` or `pulse.while`, and found `{op.name}`")
        if depth == MAX_NESTING:
            raise error_at(op, f"branches and loops nest deeper than the limit of {MAX_NESTING}")
        scores = [self.score(ops_in(region), depth + 1) for region in op.regions]
        if isinstance(op, ops.ForOp):
            if op.count.value.data < 1:
                raise error_at(op, "`pulse.for` runs at least once")
            return For(op.count.value.data, scores[0], line_of(op))
        condition = to_numbers(op.condition.data, lambda name: self._bit(op, name))
        if isinstance(op, ops.IfOp):
            return If(condition, scores[0], scores[1], line_of(op))
        return While(condition, scores[0], line_of(op))

    def _run(self, op: ops.RunOp) -> Run:
        if op.cycles.value.data < 0:
            raise error_at(op, "a run cannot have a negative length")
        inner = ops_in(op.body)
        run = Run(op.cycles.value.data, tuple(map(self._pulse, inner)))
        for place, cause in conflicts(run, self.device):
            raise error_at(inner[place], cause)
        return run

    def _pulse(self, op: Operation) -> Pulse:
        if isinstance(op, ops.InstantOp):
            if not math.isfinite(amount := op.amount.value.data):
                raise error_at(op, "the amount must be finite")
            if op.KIND == "delay" and amount < 0 and op.expression is None:
                raise error_at(op, "a delay cannot be negative")
            named = tuple(op.qubits.get_values())
            return Pulse(op.start.value.data, 0, op.KIND, 0, "", named, (), line_of(op), amount, self._expression(op))
        if not isinstance(op, ops.PulseOp | ops.CoupleOp):
            raise error_at(op, f"a run holds only pulses, and `{op.name}` is not one")
        waveform = op.waveform.root_reference.data
        channel = self._edge(op) if isinstance(op, ops.CoupleOp) else op.channel.value.data
        if waveform not in self.waveforms:
            raise error_at(op, f"there is no waveform @{waveform}")
        qubits: tuple[int, ...] = (channel, op.partner.value.data) if isinstance(op, ops.CZOp) else (channel,)
        if isinstance(op, ops.PlayOp | ops.AcquireOp | ops.CoupleOp):
            qubits = tuple(op.qubits.get_values())
        bits = tuple(self._bit(op, name.data) for name in op.bits) if isinstance(op, ops.AcquireOp) else ()
        return Pulse(op.start.value.data, op.cycles.value.data, op.KIND, channel, waveform, qubits, bits, line_of(op))

    def _edge(self, op: ops.CoupleOp) -> int:
        qubits = tuple(op.qubits.get_values())
        if len(qubits) != 2 or not all(0 <= qubit < self.device.qubits for qubit in qubits):
            raise error_at(op, f"a coupler is between two qubits from 0 to {self.device.qubits - 1}")
        return int(resources_of(self.device).edge[qubits])

    def _bit(self, op: Operation, name: str) -> int:
        if name not in self.bits:
            raise error_at(op, f"the bit `{name}` is not declared in the module's `circuit.bits`")
        return self.bits[name]
