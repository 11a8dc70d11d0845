"""The base of every op that is a row of a gate table, with the one syntax that they all share.

%a1, %b1 = dialect.gate(parameters) %a, %b -> bit at start : types
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cache
from typing import Self

from xdsl.dialects.builtin import ArrayAttr, IntAttr, StringAttr
from xdsl.ir import Attribute, Operation, SSAValue
from xdsl.irdl import IRDLOperation, opt_prop_def, prop_def, var_operand_def, var_result_def
from xdsl.parser import Parser
from xdsl.printer import Printer

from qir.core.diagnostics import plural
from qir.core.gates import SYMBOLIC, UNITARY, VARIADIC, Gate
from qir.core.limits import MAX_WAIT_CYCLES
from qir.dialects.circuit import operands
from qir.dialects.circuit.literals import (
    AnglesAttr,
    BitAttr,
    parse_angle,
    parse_bit,
    parse_count,
    print_bit,
    spell_angle,
)
from qir.dialects.circuit.locations import error_at

MAX_START_CYCLE = 1 << 62
CONTROLLABLE = {gate.mnemonic: gate for gate in sorted(UNITARY - VARIADIC)}
_NUMBERED = {Gate.WAIT: "cycles", Gate.RX_SYM: "expression", Gate.RZ_SYM: "expression"}


class Instruction(IRDLOperation, ABC):
    """Consumes its qubits, and yields each of them anew in the same order."""

    ins = var_operand_def()
    outs = var_result_def()
    angles_attr = opt_prop_def(AnglesAttr, prop_name="angles")
    bit = opt_prop_def(BitAttr)
    cycles = opt_prop_def(IntAttr)
    expression = opt_prop_def(IntAttr)
    start = opt_prop_def(IntAttr)

    @property
    @abstractmethod
    def head(self) -> Gate:
        """The gate, without any controls that are added to it."""

    @property
    def active_on(self) -> tuple[bool, ...]:
        """For each added control, the value on which it is active."""
        return ()

    @property
    def angles(self) -> tuple[float, ...]:
        """In radians."""
        return self.angles_attr.data if self.angles_attr else ()

    def previous(self) -> Operation | None:
        """The op just before this one on all of its qubits, if it has the same qubits in the same order."""
        owner = self.operands[0].owner
        return owner if isinstance(owner, Operation) and tuple(owner.results) == tuple(self.operands) else None

    @classmethod
    def parse_rest(cls, parser: Parser, gate: Gate, properties: dict[str, Attribute]) -> Self:
        if parser.parse_optional_punctuation("("):
            if gate in _NUMBERED:
                properties[_NUMBERED[gate]] = IntAttr(_parse_number(parser, gate))
            if gate is not Gate.WAIT:
                angles = parser.parse_comma_separated_list(parser.Delimiter.NONE, lambda: parse_angle(parser))
                properties["angles"] = AnglesAttr(tuple(angles))
            parser.parse_punctuation(")")
        qubits = operands.parse_qubits(parser)
        if parser.parse_optional_punctuation("->"):
            properties["bit"] = BitAttr(parse_bit(parser))
        if parser.parse_optional_keyword("at"):
            properties["start"] = IntAttr(parse_count(parser))
        attributes = parser.parse_optional_attr_dict()
        operands.parse_types(parser, qubits)
        types = [qubit.type for qubit in qubits]
        return cls.create(operands=qubits, result_types=types, properties=properties, attributes=attributes)

    def print(self, printer: Printer) -> None:
        parameters = ", ".join(map(spell_angle, self.angles))
        if self.expression is not None:
            parameters = f"expr[{self.expression.data}] * {parameters}"
        if self.cycles is not None:
            parameters = str(self.cycles.data)
        if parameters:
            printer.print_string(f"({parameters})")
        operands.print_qubits(printer, self.operands)
        if self.bit is not None:
            printer.print_string(" -> ")
            print_bit(printer, self.bit.data)
        if self.start is not None:
            printer.print_string(f" at {self.start.data}")
        printer.print_op_attributes(self.attributes)
        operands.print_types(printer, self.operands)

    def verify_(self) -> None:
        gate, given = self.head, len(self.operands)
        wanted = gate.qubit_count + len(self.active_on)
        if given < wanted or (given > wanted and gate not in VARIADIC):
            least = "at least " if gate in VARIADIC else ""
            raise error_at(self, f"`{self.name}` takes {least}{plural(wanted, 'qubit')}, not {given}")
        if len(self.angles) != gate.angle_count:
            raise error_at(self, f"`{self.name}` takes {plural(gate.angle_count, 'angle')}, not {len(self.angles)}")
        needs = {"bit": gate is Gate.MEASURE, "cycles": gate is Gate.WAIT, "expression": gate in SYMBOLIC}
        for name, needed in needs.items():
            if needed != (name in self.properties):
                raise error_at(self, f"`{self.name}` {'needs its' if needed else 'takes no'} {name}")
        for name, limit in (("cycles", MAX_WAIT_CYCLES), ("expression", MAX_WAIT_CYCLES), ("start", MAX_START_CYCLE)):
            if isinstance(number := self.properties.get(name), IntAttr) and not 0 <= number.data <= limit:
                raise error_at(self, f"the {name} of `{self.name}` must lie between 0 and {limit}")
        if self.start is not None and self.dialect_name() != "physical":
            raise error_at(self, f"`{self.name}` has a start cycle, which only physical ops have")
        operands.verify_passed_through(self)
        operands.verify_qubits(self)


class GateOp(Instruction, ABC):
    """An op whose name says what gate it is. `RZOp(qubit, angles=[0.5])` builds one."""

    def __init__(
        self,
        *qubits: SSAValue,
        angles: Sequence[float] = (),
        bit: str | None = None,
        cycles: int | None = None,
        expression: int | None = None,
        start: int | None = None,
    ) -> None:
        numbers = {"cycles": cycles, "expression": expression, "start": start}
        properties: dict[str, Attribute] = {name: IntAttr(n) for name, n in numbers.items() if n is not None}
        if angles:
            properties["angles"] = AnglesAttr(tuple(map(float, angles)))
        if bit is not None:
            properties["bit"] = BitAttr(bit)
        Operation.__init__(self, operands=qubits, result_types=[q.type for q in qubits], properties=properties)

    @property
    def gate(self) -> Gate:
        return gate_of(type(self))

    @property
    def head(self) -> Gate:
        return self.gate

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        return cls.parse_rest(parser, gate_of(cls), {})


class Controlled(Instruction, ABC):
    """A named gate with more controls, which come first among its qubits."""

    target = prop_def(StringAttr)
    controls = prop_def(ArrayAttr[IntAttr])

    @property
    def head(self) -> Gate:
        if self.target.data not in CONTROLLABLE:
            raise error_at(self, f"`{self.target.data}` is not a gate that can be controlled")
        return CONTROLLABLE[self.target.data]

    @property
    def active_on(self) -> tuple[bool, ...]:
        return tuple(bool(value.data) for value in self.controls)

    @staticmethod
    def own_properties(gate: Gate, active_on: Sequence[int]) -> dict[str, Attribute]:
        return {"target": StringAttr(gate.mnemonic), "controls": ArrayAttr(IntAttr(int(value)) for value in active_on)}

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        active_on = parser.parse_comma_separated_list(parser.Delimiter.SQUARE, lambda: parse_count(parser))
        gate = CONTROLLABLE[parser.parse_keyword_in(CONTROLLABLE)]
        return cls.parse_rest(parser, gate, cls.own_properties(gate, active_on))

    def print(self, printer: Printer) -> None:
        printer.print_string(f" {[value.data for value in self.controls]} {self.target.data}")
        super().print(printer)

    def verify_(self) -> None:
        if not self.controls or any(value.data not in (0, 1) for value in self.controls):
            raise error_at(self, f"`{self.name}` needs one or more controls, each active on 0 or on 1")
        super().verify_()


@cache
def gate_of(kind: type[GateOp]) -> Gate:
    return Gate[kind.name.partition(".")[2].upper()]


def _parse_number(parser: Parser, gate: Gate) -> int:
    if gate is Gate.WAIT:
        return parse_count(parser)
    parser.parse_keyword("expr", ", as in `expr[0] * 0.5`")
    with parser.in_square_brackets():
        index = parse_count(parser)
    parser.parse_punctuation("*")
    return index
