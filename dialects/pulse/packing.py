"""The packed form of a pulse program, and its expansion into ops."""

from __future__ import annotations

from collections.abc import Iterable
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
from qir.core.program import Program
from qir.core.pulses import Branch, Part, Pulse, PulseProgram, Repeat, Run, Score, Waveform
from qir.dialects.circuit.conditions import ConditionAttr, to_names
from qir.dialects.circuit.locations import location
from qir.dialects.lowered import HeldAttr, LoweredOp, only_op, replace_body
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
        body = [*(_waveform(*entry) for entry in program.waveforms.items()), *map(self._part, program.score)]
        return ops.ProgramOp.create(properties={"shots": _integer(program.shots)}, regions=[Region(Block(body))])

    def _part(self, part: Part) -> Operation:
        if isinstance(part, Run):
            region = _region(map(self._pulse, part.pulses))
            return ops.RunOp.create(properties={"cycles": _integer(part.cycles)}, regions=[region])
        scores: tuple[Score, ...] = (part.then, part.otherwise) if isinstance(part, Branch) else (part.body,)
        regions, place = [_region(map(self._part, score)) for score in scores], location(self.file, part.line)
        if isinstance(part, Repeat):
            return ops.ForOp.create(properties={"count": _integer(part.count)}, regions=regions, location=place)
        kind = ops.IfOp if isinstance(part, Branch) else ops.WhileOp
        condition = ConditionAttr(to_names(part.condition, self.bit_names))
        return kind.create(properties={"condition": condition}, regions=regions, location=place)

    def _pulse(self, pulse: Pulse) -> Operation:
        properties = {key: _integer(getattr(pulse, key)) for key in ("channel", "start", "cycles")}
        properties["waveform"] = SymbolRefAttr(pulse.waveform)
        if pulse.kind == "cz":
            properties["partner"] = _integer(pulse.qubits[1])
        if pulse.kind in ("play", "acquire"):
            properties["qubits"] = DenseArrayBase.from_list(i64, pulse.qubits)
        if pulse.kind == "acquire":
            properties["bits"] = ArrayAttr(StringAttr(self.bit_names[bit]) for bit in pulse.bits)
        kind = next(kind for kind in ops.PULSE_OPS if pulse.kind == kind.KIND)
        return kind.create(properties=properties, location=location(self.file, pulse.line))


def _waveform(name: str, waveform: Waveform) -> Operation:
    kind = next(kind for kind in ops.WAVEFORM_OPS if waveform.shape == kind.SHAPE)
    properties: dict[str, Attribute] = {"sym_name": StringAttr(name)}
    for key in ("amplitude", "phase", "sigma_ns", "beta"):
        if key in kind.get_irdl_definition().properties:
            properties[key] = FloatAttr(getattr(waveform, key), f64)
    if waveform.expression is not None:
        properties["expression"] = _integer(waveform.expression)
    return kind.create(properties=properties)


def _region(body: Iterable[Operation]) -> Region:
    inner = list(body)
    return Region(Block(inner)) if inner else Region()
