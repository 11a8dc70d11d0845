"""The ops of the `eqasm` dialect: a program, labels, bundles, and one op for each instruction of `FORMATS`."""

from __future__ import annotations

from abc import ABC
from types import new_class

from xdsl.dialects.builtin import I64, IntegerAttr, ModuleOp, SymbolNameConstraint
from xdsl.ir import Data, Dialect
from xdsl.irdl import (
    IRDLOperation,
    irdl_attr_definition,
    irdl_op_definition,
    opt_prop_def,
    prop_def,
    region_def,
    traits_def,
)
from xdsl.parser import AttrParser
from xdsl.printer import Printer
from xdsl.traits import HasParent, NoTerminator

from qir.core.eqasm.instructions import FORMATS, Mask, Operand, Slot, spell_operand, spell_slot


def _parse_mask(parser: AttrParser) -> Mask | None:
    def target() -> tuple[int, ...]:
        pair = parser.parse_optional_comma_separated_list(parser.Delimiter.PAREN, parser.parse_integer)
        return (parser.parse_integer(),) if pair is None else tuple(pair)

    targets = parser.parse_optional_comma_separated_list(parser.Delimiter.BRACES, target)
    return None if targets is None else tuple(targets)


@irdl_attr_definition
class OperandsAttr(Data[tuple[Operand, ...]]):
    """Registers, numbers, conditions, labels and masks, as eQASM spells them: `<s0, {0, 2}>`."""

    name = "eqasm.operands"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> tuple[Operand, ...]:
        def operand() -> Operand:
            mask = _parse_mask(parser)
            return mask if mask is not None else parser.parse_optional_identifier() or parser.parse_integer()

        return tuple(parser.parse_comma_separated_list(parser.Delimiter.ANGLE, operand))

    def print_parameter(self, printer: Printer) -> None:
        printer.print_string(f"<{', '.join(map(spell_operand, self.data))}>")


@irdl_attr_definition
class SlotsAttr(Data[tuple[Slot, ...]]):
    """Gates, each with its register or, before allocation, its mask: `<x90 s0 | cz {(2, 0)}>`."""

    name = "eqasm.slots"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> tuple[Slot, ...]:
        slots: list[Slot] = []
        with parser.in_angle_brackets():
            while not slots or parser.parse_optional_punctuation("|"):
                gate = parser.parse_identifier()
                if conditional := gate == "c" and bool(parser.parse_optional_punctuation(",")):
                    gate = parser.parse_identifier()
                mask = _parse_mask(parser)
                slots.append(Slot(gate, parser.parse_optional_identifier() if mask is None else mask, conditional))
        return tuple(slots)

    def print_parameter(self, printer: Printer) -> None:
        printer.print_string(f"<{' | '.join(map(spell_slot, self.data))}>")


@irdl_op_definition
class ProgramOp(IRDLOperation):
    """Statements in the order of the processor's memory."""

    name = "eqasm.program"

    body = region_def("single_block")

    traits = traits_def(HasParent(ModuleOp), NoTerminator())
    assembly_format = "attr-dict-with-keyword $body"

    def verify_(self) -> None:
        from qir.dialects.eqasm.packing import code_of

        self.body.verify()
        code_of(self)


class StatementOp(IRDLOperation, ABC):
    traits = traits_def(HasParent(ProgramOp))


@irdl_op_definition
class LabelOp(StatementOp):
    """The target of a branch. At the head of a counted loop it notes the count, for the report's figures."""

    name = "eqasm.label"

    sym_name = prop_def(SymbolNameConstraint())
    repeats = opt_prop_def(IntegerAttr[I64])

    assembly_format = "$sym_name (`repeats` $repeats^)? attr-dict"


@irdl_op_definition
class BundleOp(StatementOp):
    """Quantum operations that start together, `interval` cycles after the previous timing point."""

    name = "eqasm.bs"

    interval = prop_def(IntegerAttr[I64])
    slots = prop_def(SlotsAttr)

    assembly_format = "$interval $slots attr-dict"


class InstructionOp(StatementOp, ABC):
    """An instruction other than a bundle. The op's name is its mnemonic."""

    assembly_format = "attr-dict"


class FieldsOp(InstructionOp, ABC):
    """An instruction that has operands."""

    fields = prop_def(OperandsAttr)

    assembly_format = "$fields attr-dict"


def _instruction(mnemonic: str) -> type[InstructionOp]:
    base = FieldsOp if FORMATS[mnemonic].fields else InstructionOp
    namespace = {"__module__": __name__, "__doc__": f"The instruction `{mnemonic}`.", "name": f"eqasm.{mnemonic}"}
    return irdl_op_definition(new_class(f"{mnemonic.title()}Op", (base,), {}, lambda body: body.update(namespace)))


INSTRUCTION_OPS = {mnemonic: _instruction(mnemonic) for mnemonic in FORMATS}

Eqasm = Dialect("eqasm", [ProgramOp, LabelOp, BundleOp, *INSTRUCTION_OPS.values()], [OperandsAttr, SlotsAttr])
