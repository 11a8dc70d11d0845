"""Ops that stand for many: a million gates cost too much as one op each."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, TypeVar

from xdsl.dialects.builtin import ArrayAttr, IntAttr, ModuleOp
from xdsl.ir import Data, Operation
from xdsl.irdl import IRDLOperation, irdl_attr_definition, irdl_op_definition, prop_def, traits_def
from xdsl.parser import AttrParser
from xdsl.printer import Printer
from xdsl.traits import HasParent

from qir.core.program import Body, Program, tables
from qir.core.tags import Tag
from qir.dialects.circuit.bit_order import remember_bit_order
from qir.dialects.circuit.header import read_header
from qir.dialects.circuit.validation import validate

Held = TypeVar("Held")


class PackedOp(IRDLOperation, ABC):
    """An op at the top of a module that holds arrays. It is expanded before a pattern or the printer sees it."""

    @abstractmethod
    def expand(self) -> list[Operation]:
        """The plain ops that take its place."""


class InMemoryAttr(Data[Held], ABC):
    """What a packed op holds. It prints only a summary, and cannot be parsed."""

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> Held:
        parser.raise_error("the packed form has no text; call `unpack` on a module before printing it")


@irdl_attr_definition
class BodyAttr(InMemoryAttr[Body]):
    """Gate tables, with the branches and loops between them. It exists in memory only."""

    name = "circuit.tables"

    def print_parameter(self, printer: Printer) -> None:
        printer.print_string(f"<{sum(map(len, tables(self.data)))} rows>")


@irdl_attr_definition
class TagsAttr(InMemoryAttr[tuple[tuple[Tag, ...], Any]]):
    """The tags that rows refer to, and what else the program carries. It exists in memory only."""

    name = "circuit.tags"

    def print_parameter(self, printer: Printer) -> None:
        printer.print_string(f"<{len(self.data[0])} tags>")


@irdl_op_definition
class BodyOp(PackedOp):
    """A whole circuit in packed form. Only the pipeline runner and passes on tables meet it."""

    name = "circuit.body"

    body = prop_def(BodyAttr)
    tags = prop_def(TagsAttr)
    idle_qubits = prop_def(ArrayAttr[IntAttr])

    traits = traits_def(HasParent(ModuleOp))

    def __init__(self, program: Program) -> None:
        idle_qubits = ArrayAttr(IntAttr(int(qubit)) for qubit in program.idle_qubits)
        tags = TagsAttr((program.tags, program.carried))
        super().__init__(properties={"body": BodyAttr(program.body), "tags": tags, "idle_qubits": idle_qubits})

    @property
    def program(self) -> Program:
        module = self.parent_op()
        assert isinstance(module, ModuleOp)
        idle_qubits = tuple(qubit.data for qubit in self.idle_qubits)
        tags, carried = self.tags.data
        return replace(read_header(module), body=self.body.data, tags=tags, carried=carried, idle_qubits=idle_qubits)

    def expand(self) -> list[Operation]:
        # Defining an op class for every gate takes time that the default pipeline does not need to spend.
        from qir.dialects.unpacking import ops_of

        program = self.program
        remember_bit_order(self.parent_op(), program)
        return ops_of(program)

    def verify_(self) -> None:
        module = self.parent_op()
        assert isinstance(module, ModuleOp)
        validate(self.program, module)
