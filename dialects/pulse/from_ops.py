"""The ops of a `pulse.program` in packed form. Reading them is also what verifies them."""

from __future__ import annotations

import math
from collections.abc import Iterable

from xdsl.dialects.builtin import FloatAttr, ModuleOp
from xdsl.ir import Operation, Region

from qir.core.devices.channels import conflicts
from qir.core.limits import MAX_NESTING
from qir.core.pulses import Branch, Part, Pulse, PulseProgram, Repeat, RepeatWhile, Run, Score, Waveform
from qir.dialects.circuit.conditions import to_numbers
from qir.dialects.circuit.header import read_header
from qir.dialects.circuit.locations import error_at, line_of
from qir.dialects.pulse import ops


def program_of(op: ops.ProgramOp) -> PulseProgram:
    reader = _Reader(op)
    if op.shots.value.data < 1:
        raise error_at(op, "a program has at least one shot")
    score = reader.score([inner for inner in op.body.ops if not isinstance(inner, ops.WaveformOp)], 0)
    return PulseProgram(reader.waveforms, score, op.shots.value.data)


class _Reader:
    def __init__(self, program: ops.ProgramOp) -> None:
        module = program.parent_op()
        assert isinstance(module, ModuleOp)
        self.header = read_header(module)
        if not (self.header.device and self.header.device.timed):
            raise error_at(program, "pulses need a device with frequency groups in the module's `circuit.device`")
        self.device = self.header.device
        self.bits = {name: number for number, name in enumerate(self.header.bit_names)}
        self.waveforms: dict[str, Waveform] = {}
        for op in program.body.ops:
            if isinstance(op, ops.WaveformOp):
                self._define(op)

    def _define(self, op: ops.WaveformOp) -> None:
        figures = {key: value.value.data for key, value in op.properties.items() if isinstance(value, FloatAttr)}
        expression = op.expression.value.data if isinstance(op, ops.DragOp) and op.expression is not None else None
        if op.sym_name.data in self.waveforms:
            raise error_at(op, f"the waveform @{op.sym_name.data} is defined twice")
        if not all(map(math.isfinite, figures.values())):
            raise error_at(op, "the figures of a waveform must be finite")
        if expression is not None and not 0 <= expression < len(self.header.expressions):
            raise error_at(op, f"the module's `circuit.expressions` has no expression {expression}")
        self.waveforms[op.sym_name.data] = Waveform(op.SHAPE, expression=expression, **figures)

    def score(self, body: Iterable[Operation], depth: int) -> Score:
        return tuple(self._part(op, depth) for op in body)

    def _part(self, op: Operation, depth: int) -> Part:
        if isinstance(op, ops.RunOp):
            return self._run(op)
        if not isinstance(op, ops.IfOp | ops.ForOp | ops.WhileOp):
            raise error_at(op, f"expected `pulse.run`, `pulse.if`, `pulse.for` or `pulse.while`, and found `{op.name}`")
        if depth == MAX_NESTING:
            raise error_at(op, f"branches and loops nest deeper than the limit of {MAX_NESTING}")
        scores = [self.score(_ops(region), depth + 1) for region in op.regions]
        if isinstance(op, ops.ForOp):
            if op.count.value.data < 1:
                raise error_at(op, "`pulse.for` runs at least once")
            return Repeat(op.count.value.data, scores[0], line_of(op))
        condition = to_numbers(op.condition.data, lambda name: self._bit(op, name))
        if isinstance(op, ops.IfOp):
            return Branch(condition, scores[0], scores[1], line_of(op))
        return RepeatWhile(condition, scores[0], line_of(op))

    def _run(self, op: ops.RunOp) -> Run:
        if op.cycles.value.data < 0:
            raise error_at(op, "a run cannot have a negative length")
        inner = _ops(op.body)
        run = Run(op.cycles.value.data, tuple(map(self._pulse, inner)))
        for place, cause in conflicts(run, self.device):
            raise error_at(inner[place], cause)
        return run

    def _pulse(self, op: Operation) -> Pulse:
        if not isinstance(op, ops.PulseOp):
            raise error_at(op, f"a run holds only pulses, and `{op.name}` is not one")
        waveform, channel = op.waveform.root_reference.data, op.channel.value.data
        if waveform not in self.waveforms:
            raise error_at(op, f"there is no waveform @{waveform}")
        qubits: tuple[int, ...] = (channel, op.partner.value.data) if isinstance(op, ops.CZOp) else (channel,)
        if isinstance(op, ops.PlayOp | ops.AcquireOp):
            qubits = tuple(op.qubits.get_values())
        bits = tuple(self._bit(op, name.data) for name in op.bits) if isinstance(op, ops.AcquireOp) else ()
        return Pulse(op.start.value.data, op.cycles.value.data, op.KIND, channel, waveform, qubits, bits, line_of(op))

    def _bit(self, op: Operation, name: str) -> int:
        if name not in self.bits:
            raise error_at(op, f"the bit `{name}` is not declared in the module's `circuit.bits`")
        return self.bits[name]


def _ops(region: Region) -> list[Operation]:
    return [op for block in region.blocks for op in block.ops]
