"""Moves Q1ASM between its two forms: one op for each statement, and one op that holds all sequencers."""

from __future__ import annotations

import json
from collections.abc import Iterable
from itertools import chain

from xdsl.dialects.builtin import DenseArrayBase, IntegerAttr, ModuleOp, StringAttr, f64, i64
from xdsl.ir import Attribute, Operation
from xdsl.irdl import irdl_op_definition

from qir.core.diagnostics import QirError
from qir.core.limits import MAX_NESTING
from qir.core.q1asm import instructions as q1
from qir.core.q1asm.instructions import Instruction, Loop, Record, Sequencer, Statement, When
from qir.dialects.circuit.locations import error_at, line_of, location
from qir.dialects.lowered import HeldAttr, LoweredOp, only_op, ops_in, region_of, replace_body
from qir.dialects.q1asm import ops


@irdl_op_definition
class PackedSequencersOp(LoweredOp):
    name = "q1asm.packed"

    def expand(self) -> list[Operation]:
        file = self.header.source_name
        return [ops.ProgramOp.create(regions=[region_of(_sequencer_op(each, file) for each in self.held.data)])]


def holds_sequencers(module: ModuleOp) -> bool:
    return isinstance(only_op(module), PackedSequencersOp | ops.ProgramOp)


def read_sequencers(module: ModuleOp, needed_by: str) -> tuple[Sequencer, ...]:
    op = only_op(module)
    if isinstance(op, ops.ProgramOp):
        return sequencers_of(op)
    if not isinstance(op, PackedSequencersOp):
        raise QirError(f"`{needed_by}` needs a module with one `q1asm.program`; run it after `lower-to-q1asm`")
    sequencers: tuple[Sequencer, ...] = op.held.data
    return sequencers


def write_sequencers(module: ModuleOp, sequencers: Iterable[Sequencer]) -> None:
    replace_body(module, PackedSequencersOp.create(properties={"held": HeldAttr(tuple(sequencers))}))


def sequencers_of(program: ops.ProgramOp) -> tuple[Sequencer, ...]:
    """Reading the ops is also what verifies them."""
    found: dict[str, Sequencer] = {}
    for op in ops_in(program.body):
        if not isinstance(op, ops.SequencerOp):
            raise error_at(op, f"a `q1asm.program` holds only sequencers, and `{op.name}` is not one")
        if op.line.data in found:
            raise error_at(op, f"there are two sequencers named `{op.line.data}`")
        found[op.line.data] = _sequencer(op)
    return tuple(found.values())


def _sequencer(op: ops.SequencerOp) -> Sequencer:
    try:
        settings = json.loads(op.settings.data)
    except (ValueError, RecursionError):
        settings = None
    if not isinstance(settings, dict) or op.bins.value.data < 0:
        raise error_at(op, "a sequencer needs a JSON object as its settings, and 0 or more bins")
    waveforms: dict[str, tuple[float, ...]] = {}
    records, code = [], []
    for inner in ops_in(op.body):
        if isinstance(inner, ops.WaveformOp):
            if inner.label.data in waveforms:
                raise error_at(inner, f"the waveform `{inner.label.data}` is defined twice")
            waveforms[inner.label.data] = tuple(inner.samples.get_values())
        elif isinstance(inner, ops.RecordOp):
            if len(numbers := inner.strides.get_values()) % 2:
                raise error_at(inner, "each loop of a record has two numbers: its passes and its stride")
            records.append(Record(inner.bit.data, inner.first.value.data, tuple(zip(numbers[::2], numbers[1::2]))))
        else:
            code.append(_statement(inner, 0))
    return Sequencer(op.line.data, tuple(code), waveforms, settings, op.bins.value.data, tuple(records))


def _statement(op: Operation, depth: int) -> Statement:
    if isinstance(op, ops.InstructionOp):
        fields = op.fields.data if isinstance(op, ops.FieldsOp) else ()
        instruction = Instruction(op.name.removeprefix("q1asm."), fields, line_of(op))
        if cause := q1.operand_fault(instruction):
            raise error_at(op, cause)
        return instruction
    if not isinstance(op, ops.LoopOp | ops.WhenOp):
        raise error_at(op, f"expected an instruction, `q1asm.loop` or `q1asm.when`, and found `{op.name}`")
    if depth == MAX_NESTING:
        raise error_at(op, f"conditions and loops nest deeper than the limit of {MAX_NESTING}")
    body = tuple(_statement(inner, depth + 1) for inner in ops_in(op.body))
    if isinstance(op, ops.LoopOp):
        if op.passes.value.data < 1:
            raise error_at(op, "`q1asm.loop` runs at least once")
        return Loop(op.passes.value.data, body, line_of(op))
    if op.operator.data not in q1.CONDITIONS or not 0 < op.mask.value.data < 1 << q1.TRIGGER_ADDRESSES:
        raise error_at(
            op, f"a condition is one of {', '.join(q1.CONDITIONS)}, of a mask of {q1.TRIGGER_ADDRESSES} bits"
        )
    return When(op.mask.value.data, q1.CONDITIONS.index(op.operator.data), body, line_of(op))


def _sequencer_op(sequencer: Sequencer, file: str) -> Operation:
    body: list[Operation] = []
    for name, samples in sequencer.waveforms.items():
        data = DenseArrayBase.from_list(f64, samples)
        body.append(ops.WaveformOp.create(properties={"label": StringAttr(name), "samples": data}))
    for bit, first, strides in sequencer.records:
        place = {"first": IntegerAttr(first, i64), "strides": DenseArrayBase.from_list(i64, list(chain(*strides)))}
        body.append(ops.RecordOp.create(properties={"bit": StringAttr(bit), **place}))
    body += (_op(statement, file) for statement in sequencer.code)
    texts = {"line": StringAttr(sequencer.name), "settings": StringAttr(json.dumps(sequencer.settings))}
    properties = {**texts, "bins": IntegerAttr(sequencer.bins, i64)}
    return ops.SequencerOp.create(properties=properties, regions=[region_of(body)])


def _op(statement: Statement, file: str) -> Operation:
    place = location(file, statement.line)
    properties: dict[str, Attribute]
    if isinstance(statement, Instruction):
        properties = {"fields": ops.OperandsAttr(statement.operands)} if statement.operands else {}
        return ops.INSTRUCTION_OPS[statement.mnemonic].create(properties=properties, location=place)
    regions = [region_of(_op(inner, file) for inner in statement.body)]
    if isinstance(statement, Loop):
        return ops.LoopOp.create(
            properties={"passes": IntegerAttr(statement.passes, i64)}, regions=regions, location=place
        )
    properties = {"operator": StringAttr(q1.CONDITIONS[statement.operator]), "mask": IntegerAttr(statement.mask, i64)}
    return ops.WhenOp.create(properties=properties, regions=regions, location=place)
