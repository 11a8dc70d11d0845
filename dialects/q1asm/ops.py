"""The ops of the `q1asm` dialect: sequencers with their data, two regions, and an op for each entry of `FORMATS`."""

from __future__ import annotations

from abc import ABC
from types import new_class

from xdsl.dialects.builtin import I64, DenseArrayBase, Float64Type, IntegerAttr, ModuleOp, StringAttr
from xdsl.ir import Data, Dialect
from xdsl.irdl import IRDLOperation, irdl_attr_definition, irdl_op_definition, prop_def, region_def, traits_def
from xdsl.parser import AttrParser
from xdsl.printer import Printer
from xdsl.traits import HasParent, NoTerminator

from qir.core.q1asm.instructions import FORMATS, Operand


@irdl_attr_definition
class OperandsAttr(Data[tuple[Operand, ...]]):
    """Registers and numbers, as Q1ASM spells them: `<0, R0, 20>`."""

    name = "q1asm.operands"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> tuple[Operand, ...]:
        def operand() -> Operand:
            return parser.parse_optional_identifier() or parser.parse_integer()

        return tuple(parser.parse_comma_separated_list(parser.Delimiter.ANGLE, operand))

    def print_parameter(self, printer: Printer) -> None:
        printer.print_string(f"<{', '.join(map(str, self.data))}>")


@irdl_op_definition
class ProgramOp(IRDLOperation):
    """Sequencers that start together."""

    name = "q1asm.program"

    body = region_def()

    traits = traits_def(HasParent(ModuleOp), NoTerminator())
    assembly_format = "attr-dict-with-keyword $body"

    def verify_(self) -> None:
        from qir.dialects.q1asm.packing import sequencers_of

        self.body.verify()
        sequencers_of(self)


@irdl_op_definition
class SequencerOp(IRDLOperation):
    """The waveforms, records and instructions of one line, with its number of bins and its settings as JSON."""

    name = "q1asm.sequencer"

    line = prop_def(StringAttr)
    bins = prop_def(IntegerAttr[I64])
    settings = prop_def(StringAttr)
    body = region_def()

    traits = traits_def(HasParent(ProgramOp), NoTerminator())
    assembly_format = "$line `bins` $bins `settings` $settings attr-dict-with-keyword $body"


@irdl_op_definition
class WaveformOp(IRDLOperation):
    """One sample a nanosecond. A sequencer's waveforms are numbered in order, from 0."""

    name = "q1asm.waveform"

    label = prop_def(StringAttr)
    samples = prop_def(DenseArrayBase[Float64Type])

    traits = traits_def(HasParent(SequencerOp))
    assembly_format = "$label $samples attr-dict"


@irdl_op_definition
class RecordOp(IRDLOperation):
    """For the report: the first bin of a measured bit, and the passes and stride of each loop around it, in pairs."""

    name = "q1asm.record"

    bit = prop_def(StringAttr)
    first = prop_def(IntegerAttr[I64])
    strides = prop_def(DenseArrayBase[I64])

    traits = traits_def(HasParent(SequencerOp))
    assembly_format = "$bit `bin` $first `loops` $strides attr-dict"


@irdl_op_definition
class LoopOp(IRDLOperation):
    """Runs its region `passes` times. It is written as `move` and `loop`, on a register of its own."""

    name = "q1asm.loop"

    passes = prop_def(IntegerAttr[I64])
    body = region_def()

    traits = traits_def(NoTerminator())
    assembly_format = "$passes attr-dict-with-keyword $body"


@irdl_op_definition
class WhenOp(IRDLOperation):
    """Plays its region if an operator holds of the trigger addresses in a mask, and else waits as long: `set_cond`."""

    name = "q1asm.when"

    operator = prop_def(StringAttr)
    mask = prop_def(IntegerAttr[I64])
    body = region_def()

    traits = traits_def(NoTerminator())
    assembly_format = "$operator `of` $mask attr-dict-with-keyword $body"


class InstructionOp(IRDLOperation, ABC):
    """The op's name is its mnemonic."""

    assembly_format = "attr-dict"


class FieldsOp(InstructionOp, ABC):
    """An instruction that has operands."""

    fields = prop_def(OperandsAttr)

    assembly_format = "$fields attr-dict"


_MEANINGS = {
    "wait_for": "Waits for the nanoseconds in a register, which lie between the two numbers. A long wait is a loop.",
    "add_phase": "Adds a number to the phase in a register, modulo a turn.",
}


def _instruction(mnemonic: str) -> type[InstructionOp]:
    meaning = _MEANINGS.get(mnemonic, f"The instruction `{mnemonic}`.")
    namespace = {"__module__": __name__, "__doc__": meaning, "name": f"q1asm.{mnemonic}"}
    base, name = FieldsOp if FORMATS[mnemonic] else InstructionOp, f"{mnemonic.title().replace('_', '')}Op"
    return irdl_op_definition(new_class(name, (base,), {}, lambda body: body.update(namespace)))


INSTRUCTION_OPS = {mnemonic: _instruction(mnemonic) for mnemonic in FORMATS}

Q1Asm = Dialect(
    "q1asm", [ProgramOp, SequencerOp, WaveformOp, RecordOp, LoopOp, WhenOp, *INSTRUCTION_OPS.values()], [OperandsAttr]
)
