"""The ops of the `ion` dialect."""

from __future__ import annotations

from typing import ClassVar, TypeAlias

from xdsl.dialects.builtin import I64, BytesAttr, IntegerAttr, ModuleOp, StringAttr
from xdsl.irdl import (
    AnyInt,
    IntVarConstraint,
    IRDLOperation,
    RangeOf,
    eq,
    irdl_op_definition,
    operand_def,
    opt_prop_def,
    prop_def,
    region_def,
    result_def,
    traits_def,
    var_operand_def,
    var_result_def,
)
from xdsl.traits import HasParent, IsolatedFromAbove, NoTerminator

from qir.core.diagnostics import QirError
from qir.core.ion.rules import check
from qir.dialects.circuit.locations import InvalidIR, error_at
from qir.dialects.ion.attributes import FabricAttr, IonType, PointAttr

Label: TypeAlias = StringAttr | BytesAttr
"""xDSL prints a string beyond ASCII with escapes, and reads that back as bytes."""


@irdl_op_definition
class BlockOp(IRDLOperation):
    """A circuit and the block that runs it. Its verifier checks every rule of the fabric."""

    name = "ion.block"

    fabric = opt_prop_def(FabricAttr)
    body = region_def("single_block")

    traits = traits_def(HasParent(ModuleOp), IsolatedFromAbove(), NoTerminator())
    assembly_format = "(`on` $fabric^)? attr-dict-with-keyword $body"

    def verify_(self) -> None:
        from qir.dialects.ion.from_ops import read_block

        try:
            check(read_block(self))
        except InvalidIR:
            raise
        except QirError as error:
            raise (
                InvalidIR(error.cause, error.file, error.line) if error.line else error_at(self, error.cause)
            ) from None


@irdl_op_definition
class CreateOp(IRDLOperation):
    """An ancilla, with its name and initial value, appears in a creation well at time 0."""

    name = "ion.create"

    label = prop_def(Label)
    value = prop_def(IntegerAttr[I64])
    well = opt_prop_def(PointAttr)
    ion = result_def(IonType)

    traits = traits_def(HasParent(BlockOp))
    assembly_format = "$label `=` $value (`in` $well^)? attr-dict"


@irdl_op_definition
class EnterOp(IRDLOperation):
    """A data ion appears at its entry."""

    name = "ion.enter"

    label = prop_def(Label)
    value = prop_def(IntegerAttr[I64])
    port = prop_def(PointAttr)
    time = opt_prop_def(IntegerAttr[I64])
    ion = result_def(IonType)

    traits = traits_def(HasParent(BlockOp))
    assembly_format = "$label `=` $value `port` $port (`at` $time^)? attr-dict"


@irdl_op_definition
class MoveOp(IRDLOperation):
    """An ion runs straight along a channel, without a pause."""

    name = "ion.move"

    ion = operand_def(IonType)
    goal = prop_def(PointAttr)
    time = prop_def(IntegerAttr[I64])
    moved = result_def(IonType)

    traits = traits_def(HasParent(BlockOp))
    assembly_format = "$ion `to` $goal `at` $time attr-dict"


@irdl_op_definition
class ApplyOp(IRDLOperation):
    """An instruction, with its number in the source, acts on a target and perhaps a control."""

    name = "ion.apply"

    IONS: ClassVar = RangeOf(eq(IonType())).of_length(IntVarConstraint("count", AnyInt()))

    number = prop_def(IntegerAttr[I64])
    label = prop_def(Label)
    level = opt_prop_def(IntegerAttr[I64])
    well = opt_prop_def(PointAttr)
    time = opt_prop_def(IntegerAttr[I64])
    ins = var_operand_def(IONS)
    outs = var_result_def(IONS)

    traits = traits_def(HasParent(BlockOp))
    assembly_format = "$number $label $ins (`level` $level^)? (`in` $well^)? (`at` $time^)? attr-dict"


@irdl_op_definition
class LeaveOp(IRDLOperation):
    """An ion leaves: at its exit if it has one, and otherwise from where it is."""

    name = "ion.leave"

    ion = operand_def(IonType)
    port = opt_prop_def(PointAttr)
    time = opt_prop_def(IntegerAttr[I64])

    traits = traits_def(HasParent(BlockOp))
    assembly_format = "$ion (`port` $port^)? (`at` $time^)? attr-dict"
