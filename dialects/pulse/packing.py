"""The packed form of a pulse program, and its expansion into ops."""

from __future__ import annotations

from functools import cache

from xdsl.dialects.builtin import (
    ArrayAttr,
    DenseArrayBase,
    FloatAttr,
    IntegerAttr,
    ModuleOp,
    StringAttr,
    SymbolRefAttr,
    f64,
    i64,
)
from xdsl.ir import Attribute, Block, Operation, Region
from xdsl.irdl import irdl_op_definition

from qir.core.diagnostics import QirError
from qir.core.program import For, If, Program
from qir.core.pulses import CHANNELS, Part, Pulse, PulseProgram, Run, Sweep, Waveform, scores_in
from qir.dialects.circuit.conditions import ConditionAttr, to_names
from qir.dialects.circuit.locations import location
from qir.dialects.lowered import HeldAttr, LoweredOp, only_op, region_of, replace_body
from qir.dialects.pulse import ops
from qir.dialects.pulse.from_ops import program_of


@irdl_op_definition
class PackedPulsesOp(LoweredOp):
    name = "pulse.packed"

    def expand(self) -> list[Operation]:
        return [_Expander(self.header).program(self.held.data)]


def holds_pulses(module: ModuleOp) -> bool:
    return isinstance(only_op(module), PackedPulsesOp | ops.ProgramOp)


def read_pulses(module: ModuleOp, needed_by: str) -> PulseProgram:
    op = only_op(module)
    if isinstance(op, ops.ProgramOp):
        return program_of(op)
    if not isinstance(op, PackedPulsesOp):
        raise QirError(f"`{needed_by}` needs a module with one `pulse.program`; run it after `lower-to-pulse`")
    program: PulseProgram = op.held.data
    return program


def write_pulses(module: ModuleOp, program: PulseProgram) -> None:
    replace_body(module, PackedPulsesOp.create(properties={"held": HeldAttr(program)}))


@cache
def _integer(value: int) -> Attribute:
    return IntegerAttr(value, i64)


class _Expander:
    def __init__(self, header: Program) -> None:
        self.file = header.source_name
        self.bit_names = header.bit_names

    def program(self, program: PulseProgram) -> Operation:
        waveforms = (_waveform(*entry) for entry in program.waveforms.items())
        body = [*map(_sweep, program.sweeps), *waveforms, *map(self._part, program.score)]
        return ops.ProgramOp.create(properties={"shots": _integer(program.shots)}, regions=[Region(Block(body))])

    def _part(self, part: Part) -> Operation:
        if isinstance(part, Run):
            region = region_of(map(self._pulse, part.pulses))
            return ops.RunOp.create(properties={"cycles": _integer(part.cycles)}, regions=[region])
        inner, place = [region_of(map(self._part, score)) for score in scores_in(part)], location(self.file, part.line)
        if isinstance(part, For):
            return ops.ForOp.create(properties={"count": _integer(part.count)}, regions=inner, location=place)
        kind = ops.IfOp if isinstance(part, If) else ops.WhileOp
        condition = ConditionAttr(to_names(part.condition, self.bit_names))
        return kind.create(properties={"condition": condition}, regions=inner, location=place)

    def _pulse(self, pulse: Pulse) -> Operation:
        properties = {"start": _integer(pulse.start)}
        if pulse.kind in CHANNELS:
            properties |= {"waveform": SymbolRefAttr(pulse.waveform), "cycles": _integer(pulse.cycles)}
            if pulse.kind != "couple":
                properties["channel"] = _integer(pulse.channel)
        else:
            properties["amount"] = FloatAttr(pulse.amount, f64)
            if pulse.expression is not None:
                properties["expression"] = _integer(pulse.expression)
        if pulse.kind == "cz":
            properties["partner"] = _integer(pulse.qubits[1])
        elif pulse.kind not in ("park", "reset"):
            properties["qubits"] = DenseArrayBase.from_list(i64, pulse.qubits)
        if pulse.kind == "acquire":
            properties["bits"] = ArrayAttr(StringAttr(self.bit_names[bit]) for bit in pulse.bits)
        kind = next(kind for kind in ops.PULSE_OPS if pulse.kind == kind.KIND)
        return kind.create(properties=properties, location=location(self.file, pulse.line))


def _sweep(sweep: Sweep) -> Operation:
    ends = {"first": FloatAttr(sweep.first, f64), "last": FloatAttr(sweep.last, f64)}
    return ops.SweepOp.create(
        properties={"parameter": StringAttr(sweep.name), **ends, "points": _integer(sweep.points)}
    )


def _waveform(name: str, waveform: Waveform) -> Operation:
    kind = next(kind for kind in ops.WAVEFORM_OPS if waveform.shape == kind.SHAPE)
    properties: dict[str, Attribute] = {"sym_name": StringAttr(name)}
    for key in ("amplitude", "phase", "sigma_ns", "beta"):
        if key in kind.get_irdl_definition().properties:
            properties[key] = FloatAttr(getattr(waveform, key), f64)
    if waveform.shape == "samples":
        properties["samples"] = DenseArrayBase.from_list(f64, waveform.samples)
    if waveform.corrections:
        properties["corrections"] = DenseArrayBase.from_list(f64, waveform.corrections)
    if waveform.expression is not None:
        properties["expression"] = _integer(waveform.expression)
    return kind.create(properties=properties)
