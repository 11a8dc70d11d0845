"""The bases of the ops around the gates: the start and end of a circuit, branches and loops."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from importlib import import_module
from typing import Any, Self, TypeAlias

from xdsl.context import Context
from xdsl.dialects.builtin import IntAttr, ModuleOp, UnitAttr
from xdsl.ir import Attribute, Block, Operation, Region, SSAValue
from xdsl.irdl import (
    IRDLOperation,
    opt_prop_def,
    prop_def,
    region_def,
    result_def,
    traits_def,
    var_operand_def,
    var_result_def,
)
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.traits import HasParent, IsTerminator

from qir.core.program import Program
from qir.dialects.circuit import operands
from qir.dialects.circuit.conditions import ConditionAttr, parse_condition, print_condition
from qir.dialects.circuit.literals import parse_count
from qir.dialects.circuit.locations import error_at
from qir.dialects.circuit.validation import validate

Builder: TypeAlias = Callable[..., Operation | Iterable[Operation]]
"""From the qubits that a region takes, its ops. The `yield` is added to them."""


class Wire(IRDLOperation, ABC):
    """Yields the first value of one qubit. The qubit needs a place, even with no gate, unless it is `unused`."""

    number = prop_def(IntAttr)
    unused = opt_prop_def(UnitAttr)
    qubit = result_def()

    traits = traits_def(HasParent(ModuleOp))

    @staticmethod
    @abstractmethod
    def type_of(number: int) -> Attribute: ...

    def __init__(self, number: int, unused: bool = False) -> None:
        properties = {"number": IntAttr(number), "unused": UnitAttr() if unused else None}
        super().__init__(result_types=[self.type_of(number)], properties=properties)

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        op = cls(parse_count(parser), bool(parser.parse_optional_keyword("unused")))
        op.attributes = parser.parse_optional_attr_dict()
        return op

    def print(self, printer: Printer) -> None:
        printer.print_string(f" {self.number.data}{' unused' if self.unused else ''}")
        printer.print_op_attributes(self.attributes)

    def verify_(self) -> None:
        if self.qubit.type != self.type_of(self.number.data):
            raise error_at(self, f"qubit {self.number.data} has the type `{self.type_of(self.number.data)}`")
        operands.verify_qubits(self)


class Terminator(IRDLOperation, ABC):
    """Consumes the qubits that are left at the end of a block."""

    ins = var_operand_def()

    traits = traits_def(IsTerminator())

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        qubits, attributes = operands.parse_qubits(parser), parser.parse_optional_attr_dict()
        operands.parse_types(parser, qubits)
        return cls.create(operands=qubits, attributes=attributes)

    def print(self, printer: Printer) -> None:
        operands.print_qubits(printer, self.operands)
        printer.print_op_attributes(self.attributes)


class Output(Terminator, ABC):
    """Ends a circuit. It is verified last, so its verifier checks the circuit as a whole."""

    def verify_(self) -> None:
        from qir.dialects.packing import read_program

        operands.verify_qubits(self)
        if not isinstance(module := self.parent_op(), ModuleOp):
            raise error_at(self, f"`{self.name}` ends a module; a region ends in `{self.dialect_name()}.yield`")
        validate(program := read_program(module), module)
        vars(self)["verified"] = program

    def take_verified(self) -> Program | None:
        """Hands over the program that the verifier has just read, which spares reading it again."""
        program: Program | None = vars(self).pop("verified", None)
        return program


class Yield(Terminator, ABC):
    def verify_(self) -> None:
        operands.verify_qubits(self)
        if not isinstance(self.parent_op(), ControlFlow):
            raise error_at(self, f"`{self.name}` ends a region; a module ends in `{self.dialect_name()}.output`")


class ControlFlow(IRDLOperation, ABC):
    """Hands its qubits to a region, which sees no others, and yields what the region gives back."""

    ins = var_operand_def()
    outs = var_result_def()

    @classmethod
    def build_regions(cls, qubits: Sequence[SSAValue], builders: Sequence[Builder | None], **given: Attribute) -> Self:
        types = [qubit.type for qubit in qubits]
        end = import_module(f"qir.dialects.{cls.dialect_name()}").YieldOp
        regions = [_built_region(builder, types, end) if builder else Region() for builder in builders]
        return cls.create(operands=qubits, result_types=types, properties=given, regions=regions)

    @classmethod
    def parse_regions(cls, parser: Parser, properties: dict[str, Attribute], branch: bool = False) -> Self:
        def binding() -> tuple[Parser.UnresolvedArgument, SSAValue]:
            name = parser.parse_argument(expect_type=False)
            parser.parse_punctuation("=")
            return name, operands.parse_qubit(parser)

        parser.parse_keyword("with")
        bindings = parser.parse_comma_separated_list(parser.Delimiter.PAREN, binding)
        qubits = [qubit for _, qubit in bindings]
        types = [qubit.type for qubit in qubits]
        regions = [_parse_region(parser, [name for name, _ in bindings], types)]
        if branch and parser.parse_optional_keyword("else"):
            names = parser.parse_comma_separated_list(
                parser.Delimiter.PAREN, lambda: parser.parse_argument(expect_type=False)
            )
            if len(names) != len(types):
                parser.raise_error(f"`else` must name the same {len(types)} qubits as `with`, not {len(names)}")
            regions.append(_parse_region(parser, names, types))
        elif branch:
            regions.append(Region())
        extra = parser.parse_optional_attr_dict_with_keyword()
        attributes = extra.data if extra else {}
        return cls.create(
            operands=qubits, result_types=types, properties=properties, attributes=attributes, regions=regions
        )

    def print_regions(self, printer: Printer) -> None:
        def binding(pair: tuple[SSAValue, SSAValue]) -> None:
            printer.print_list(pair, printer.print_operand, " = ")

        first, *others = self.regions
        with printer.delimited(" with (", ") "):
            printer.print_list(zip(first.block.args, self.operands), binding)
        printer.print_region(first, print_entry_block_args=False, print_empty_block=False)
        for region in (region for region in others if region.blocks):
            with printer.delimited(" else (", ") "):
                printer.print_list(region.block.args, printer.print_operand)
            printer.print_region(region, print_entry_block_args=False, print_empty_block=False)
        printer.print_op_attributes(self.attributes, print_keyword=True)

    def verify_(self) -> None:
        operands.verify_passed_through(self)
        operands.verify_qubits(self)
        for region in (region for region in self.regions if region.blocks):
            if len(region.blocks) > 1 or not isinstance(region.block.last_op, Yield):
                raise error_at(self, f"a region of `{self.name}` is one block that ends in a `yield`")
            if tuple(region.block.arg_types) != self.operand_types:
                raise error_at(self, f"a region of `{self.name}` takes the same qubits as the op")
            operands.verify_linear(self, region.block.args)


class Conditional(ControlFlow, ABC):
    condition = prop_def(ConditionAttr)

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        return cls.parse_regions(parser, {"condition": ConditionAttr(parse_condition(parser))}, issubclass(cls, Branch))

    def print(self, printer: Printer) -> None:
        printer.print_string(" ")
        print_condition(printer, self.condition.data)
        self.print_regions(printer)


class Branch(Conditional, ABC):
    then = region_def("single_block")
    otherwise = region_def()

    @classmethod
    def of(cls, condition: str, qubits: Sequence[SSAValue], then: Builder, otherwise: Builder | None = None) -> Self:
        """As in `IfOp.of("c[0] eq 1", [qubit], XOp)`."""
        return cls.build_regions(qubits, [then, otherwise], condition=_condition(condition))


class WhileLoop(Conditional, ABC):
    body = region_def("single_block")

    @classmethod
    def of(cls, condition: str, qubits: Sequence[SSAValue], body: Builder) -> Self:
        return cls.build_regions(qubits, [body], condition=_condition(condition))


class ForLoop(ControlFlow, ABC):
    count = prop_def(IntAttr)
    body = region_def("single_block")

    @classmethod
    def of(cls, count: int, qubits: Sequence[SSAValue], body: Builder) -> Self:
        """As in `ForOp.of(10, [a, b], CXOp)`."""
        return cls.build_regions(qubits, [body], count=IntAttr(count))

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        return cls.parse_regions(parser, {"count": IntAttr(parse_count(parser))})

    def print(self, printer: Printer) -> None:
        printer.print_string(f" {self.count.data}")
        self.print_regions(printer)

    def verify_(self) -> None:
        if not 0 < self.count.data < 1 << 63:
            raise error_at(self, f"`{self.name}` runs at least once, and fewer than 2^63 times")
        super().verify_()


def _condition(text: str) -> ConditionAttr:
    parser = Parser(Context(), f"<{text}>")
    return ConditionAttr(ConditionAttr.parse_parameter(parser))


def _built_region(builder: Builder, types: Sequence[Attribute], end: type[Yield]) -> Region:
    block = Block(arg_types=types)
    built = builder(*block.args)
    block.add_ops([built] if isinstance(built, Operation) else built)
    latest: dict[SSAValue, int] = {value: index for index, value in enumerate(block.args)}
    for op in block.ops:
        for taken, result in operands.passed_through(op):
            if taken not in latest:
                raise error_at(op, f"`{op.name}` takes a qubit that is consumed already, or outside its region")
            latest[result] = latest.pop(taken)
    block.add_op(end.create(operands=sorted(latest, key=latest.__getitem__)))
    return Region(block)


class _RegionScope(dict[str, tuple[SSAValue, ...]]):
    """The values that a region sees: its own, and those outside that are not qubits. It copies none of the latter."""

    def __init__(self, outer: dict[str, tuple[SSAValue, ...]]) -> None:
        self.outer = outer

    def __contains__(self, name: Any) -> bool:
        return super().__contains__(name) or (name in self.outer and not any(map(operands.is_qubit, self.outer[name])))

    def __missing__(self, name: str) -> tuple[SSAValue, ...]:
        return self.outer[name]

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default  # noqa: SIM401

    def keys(self) -> Any:
        """The parser only looks names up in it."""
        return self

    def copy(self) -> _RegionScope:
        copied = _RegionScope(self.outer)
        copied.update(self.items())
        return copied


def _parse_region(parser: Parser, names: Sequence[Parser.UnresolvedArgument], types: Sequence[Attribute]) -> Region:
    outer, parser.ssa_values = parser.ssa_values, _RegionScope(parser.ssa_values)
    region = parser.parse_region([name.resolve(type) for name, type in zip(names, types)])
    parser.ssa_values = outer
    return region
