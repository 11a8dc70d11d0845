"""Moves eQASM between its two forms: one op for each statement, and one op that holds them all."""

from __future__ import annotations

from xdsl.dialects.builtin import IntegerAttr, ModuleOp, StringAttr, i64
from xdsl.ir import Attribute, Block, Operation, Region
from xdsl.irdl import irdl_op_definition

from qir.core.diagnostics import QirError
from qir.core.eqasm.addresses import addresses_of
from qir.core.eqasm.checks import check_statement, check_targets
from qir.core.eqasm.instructions import Bundle, Code, Instruction, Label, Statement, is_instruction, label_places
from qir.core.eqasm.opcodes import FIXED_OPCODES
from qir.dialects.circuit.locations import error_at, line_of, location
from qir.dialects.eqasm import ops
from qir.dialects.lowered import HeldAttr, LoweredOp, only_op, replace_body
from qir.dialects.packing import read_header


@irdl_op_definition
class PackedCodeOp(LoweredOp):
    name = "eqasm.packed"

    def expand(self) -> list[Operation]:
        file = self.header.source_name
        return [ops.ProgramOp.create(regions=[Region(Block(_op(statement, file) for statement in self.held.data))])]


def holds_code(module: ModuleOp) -> bool:
    return isinstance(only_op(module), PackedCodeOp | ops.ProgramOp)


def read_code(module: ModuleOp, needed_by: str) -> Code:
    op = only_op(module)
    if isinstance(op, ops.ProgramOp):
        return code_of(op)
    if not isinstance(op, PackedCodeOp):
        raise QirError(f"`{needed_by}` needs a module with one `eqasm.program`; run it after `lower-to-eqasm`")
    code: Code = op.held.data
    return code


def write_code(module: ModuleOp, code: Code) -> None:
    replace_body(module, PackedCodeOp.create(properties={"held": HeldAttr(tuple(code))}))


def code_of(program: ops.ProgramOp) -> Code:
    """Reading the ops is also what verifies them."""
    module = program.parent_op()
    assert isinstance(module, ModuleOp)
    if not (device := read_header(module).device):
        raise error_at(program, "eQASM needs a device in the module's `circuit.device`")
    code = [_statement(op) for op in program.body.ops]
    labels = label_places(code)
    for place, (op, statement) in enumerate(zip(program.body.ops, code)):
        try:
            check_statement(statement, addresses_of(device))
            _check_names(statement, place, labels)
        except QirError as error:
            raise error_at(op, error.cause) from None
    return code


def _check_names(statement: Statement, place: int, labels: dict[str, int]) -> None:
    if isinstance(statement, Bundle):
        for slot in statement.slots:
            check_targets(slot, FIXED_OPCODES[slot.gate].file if slot.gate in FIXED_OPCODES else "s")
    elif isinstance(statement, Label):
        if labels[statement.name] != place:
            raise QirError(f"the label `{statement.name}` is defined again further down")
    elif is_instruction(statement, "br") and statement.operands[1] not in labels:
        raise QirError(f"there is no label `{statement.operands[1]}`")


def _statement(op: Operation) -> Statement:
    if isinstance(op, ops.BundleOp):
        return Bundle(op.interval.value.data, op.slots.data, line_of(op))
    if isinstance(op, ops.LabelOp):
        return Label(op.sym_name.data, op.repeats.value.data if op.repeats else 0, line_of(op))
    if isinstance(op, ops.InstructionOp):
        fields = op.fields.data if isinstance(op, ops.FieldsOp) else ()
        return Instruction(op.name.removeprefix("eqasm."), fields, line_of(op))
    raise error_at(op, f"an `eqasm.program` holds only statements, and `{op.name}` is not one")


def _op(statement: Statement, file: str) -> Operation:
    kind: type[Operation]
    properties: dict[str, Attribute]
    if isinstance(statement, Bundle):
        kind = ops.BundleOp
        properties = {"interval": IntegerAttr(statement.interval, i64), "slots": ops.SlotsAttr(statement.slots)}
    elif isinstance(statement, Label):
        kind, properties = ops.LabelOp, {"sym_name": StringAttr(statement.name)}
        if statement.repeats:
            properties["repeats"] = IntegerAttr(statement.repeats, i64)
    else:
        kind = ops.INSTRUCTION_OPS[statement.mnemonic]
        properties = {"fields": ops.OperandsAttr(statement.operands)} if statement.operands else {}
    return kind.create(properties=properties, location=location(file, statement.line))
