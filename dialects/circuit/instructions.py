"""The base of every op that is a row of a gate table, with the one syntax that they all share.

%a1, %b1 = dialect.gate(parameters) %a, %b -> bit at start {attributes} : types
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from typing import Self

from xdsl.dialects.builtin import ArrayAttr, IntAttr, StringAttr
from xdsl.ir import Attribute, Operation, OpResult, SSAValue
from xdsl.irdl import IRDLOperation, opt_prop_def, prop_def, var_operand_def, var_result_def
from xdsl.parser import Parser
from xdsl.printer import Printer

from qir.core.diagnostics import plural
from qir.core.gates import PARAMETRIC, SYMBOLIC, UNITARY, VARIADIC, Gate
from qir.core.gates.matrices import Matrix
from qir.core.gates.operation import Operation as Row
from qir.core.gates.operation import inverse_gate
from qir.core.gates.record import Record
from qir.core.limits import MAX_WAIT_CYCLES
from qir.core.unitaries import matrix_of
from qir.dialects.circuit import operands
from qir.dialects.circuit.commutation import commute
from qir.dialects.circuit.literals import (
    AnglesAttr,
    BitAttr,
    parse_angle,
    parse_bit,
    parse_count,
    parse_name,
    spell_angle,
    spell_bit,
)
from qir.dialects.circuit.locations import error_at

MAX_START_CYCLE = 1 << 62
CONTROLLABLE = {gate.mnemonic: gate for gate in sorted(UNITARY - VARIADIC)}
_NUMBERED = {Gate.WAIT: "cycles", **dict.fromkeys(PARAMETRIC, "expression")}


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
    def record(self) -> Record:
        return self.head.record

    @property
    def paulis(self) -> str:
        """Of a Pauli rotation: X, Y or Z for each qubit."""
        return ""

    @property
    def is_fence(self) -> bool:
        """Whether it has an attribute, such as `verbatim`. Our passes then leave it, and move nothing past it."""
        return bool(self.attributes)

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
        owner = self.previous_on(0)
        return owner if owner and owner.results == self._operands else None

    def next(self) -> Operation | None:
        """The op just after this one on all of its qubits, if it has the same qubits in the same order."""
        user = self.next_on(0)
        return user if user and tuple(user.operands) == tuple(self.results) else None

    def next_on(self, index: int) -> Operation | None:
        """The op that takes its qubit number `index` next."""
        return self.results[index].get_user_of_unique_use()

    def previous_on(self, index: int) -> Operation | None:
        """The op that yields its qubit number `index`, unless a region starts there."""
        value = self._operands[index]
        return value.op if type(value) is OpResult else None

    def matrix(self) -> Matrix | None:
        """Its unitary, with the first qubit as the most significant bit. None if that is not known."""
        if self.head not in UNITARY - SYMBOLIC:
            return None
        row = self._row()
        return matrix_of([row], row.qubits)

    def inverse(self, *qubits: SSAValue) -> Instruction | None:
        """A new op on `qubits` that undoes this one. None if there is no such op."""
        if self.head not in UNITARY:
            return None
        row = Row(Gate.SWAP, ()) if self.head is Gate.MOVE else inverse_gate(self._row())
        properties = {name: value for name, value in self.properties.items() if name not in ("angles", "start")}
        if row.angles:
            properties["angles"] = AnglesAttr(row.angles)
        if row.controls:
            properties["target"] = StringAttr(row.gate.mnemonic)
        kind = type(self) if row.controls else import_module(f"qir.dialects.{self.dialect_name()}").GATE_OPS[row.gate]
        return kind.create(operands=qubits, result_types=[qubit.type for qubit in qubits], properties=properties)

    def commutes_with(self, other: Operation) -> bool:
        """Whether this op and another of its block are known to do the same in either order."""
        return isinstance(other, Instruction) and commute(self, other)

    def _row(self) -> Row:
        return Row(
            self.head, tuple(range(len(self.operands))), self.angles, controls=self.active_on, paulis=self.paulis
        )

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
        if gate is Gate.OPAQUE and parser.parse_optional_keyword("lasts"):
            properties["cycles"] = IntAttr(parse_count(parser))
        if parser.parse_optional_keyword("at"):
            properties["start"] = IntAttr(parse_count(parser))
        attributes = parser.parse_optional_attr_dict()
        operands.parse_types(parser, qubits)
        types = [qubit.type for qubit in qubits]
        return cls.create(operands=qubits, result_types=types, properties=properties, attributes=attributes)

    def spelling(self) -> tuple[str, str]:
        """The text before its qubits, and that between them and the attributes."""
        properties, before, after = self.properties, "", ""
        if not properties:
            return before, after
        before = ", ".join(map(spell_angle, self.angles))
        if self.expression is not None:
            before = f"expr[{self.expression.data}] * {before}"
        if self.cycles is not None and self.head is Gate.OPAQUE:
            after = f" lasts {self.cycles.data}"
        elif self.cycles is not None:
            before = str(self.cycles.data)
        if self.bit is not None:
            after = f" -> {spell_bit(self.bit.data)}"
        if self.start is not None:
            after += f" at {self.start.data}"
        return before and f"({before})", after

    def print(self, printer: Printer) -> None:
        before, after = self.spelling()
        printer.print_string(before)
        operands.print_qubits(printer, self.operands)
        printer.print_string(after)
        printer.print_op_attributes(self.attributes)
        operands.print_types(printer, self.operands)

    def verify_(self) -> None:
        self.verify_parameters()
        if self.start is not None and self.operands[0].type.name != "physical.qubit":
            raise error_at(self, f"`{self.name}` has a start cycle, which only physical ops have")
        operands.verify_passed_through(self)
        self.verify_qubits()

    def verify_qubits(self) -> None:
        operands.verify_qubits(self)

    def verify_parameters(self) -> None:
        gate, record, given = self.head, self.record, len(self.operands)
        wanted = record.qubits + len(self.active_on)
        if given < wanted or (given > wanted and not record.variadic):
            least = "at least " if record.variadic else ""
            raise error_at(self, f"`{self.name}` takes {least}{plural(wanted, 'qubit')}, not {given}")
        if len(self.angles) != record.angles and not isinstance(self, Opaque):
            raise error_at(self, f"`{self.name}` takes {plural(record.angles, 'angle')}, not {len(self.angles)}")
        needs = {"bit": gate is Gate.MEASURE, "expression": gate in PARAMETRIC}
        if gate is not Gate.OPAQUE:
            needs["cycles"] = gate is Gate.WAIT
        for name, needed in needs.items():
            if needed != (name in self.properties):
                raise error_at(self, f"`{self.name}` {'needs its' if needed else 'takes no'} {name}")
        for name, limit in (("cycles", MAX_WAIT_CYCLES), ("expression", MAX_WAIT_CYCLES), ("start", MAX_START_CYCLE)):
            if isinstance(number := self.properties.get(name), IntAttr) and not 0 <= number.data <= limit:
                raise error_at(self, f"the {name} of `{self.name}` must lie between 0 and {limit}")


class GateOp(Instruction, ABC):
    """An op whose name says what gate it is. `RZOp(qubit, angles=[0.5])` builds one."""

    def __init__(
        self,
        *qubits: SSAValue | Operation,
        angles: Sequence[float] = (),
        bit: str | None = None,
        cycles: int | None = None,
        expression: int | None = None,
        start: int | None = None,
    ) -> None:
        numbers = {"cycles": cycles, "expression": expression, "start": start}
        properties: dict[str, Attribute] = {name: IntAttr(n) for name, n in numbers.items() if n is not None}
        if len(angles):
            properties["angles"] = AnglesAttr(tuple(map(float, angles)))
        if bit is not None:
            properties["bit"] = BitAttr(bit)
        values = _values(qubits)
        Operation.__init__(self, operands=values, result_types=[q.type for q in values], properties=properties)

    @property
    def gate(self) -> Gate:
        return gate_of(type(self))

    @property
    def head(self) -> Gate:
        return self.gate

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        return cls.parse_rest(parser, gate_of(cls), {})


class PauliRotation(GateOp, ABC):
    """`PauliOp("XZ", a, b, angles=[0.5])` builds one."""

    string = prop_def(StringAttr)

    def __init__(self, paulis: str, *qubits: SSAValue, angles: Sequence[float], start: int | None = None) -> None:
        super().__init__(*qubits, angles=angles, start=start)
        self.properties["string"] = StringAttr(paulis)

    @property
    def paulis(self) -> str:
        return self.string.data

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        return cls.parse_rest(parser, Gate.PAULI, {"string": StringAttr(parse_name(parser))})

    def print(self, printer: Printer) -> None:
        printer.print_string(f" {self.paulis}")
        super().print(printer)

    def verify_(self) -> None:
        if len(self.paulis) != len(self.operands) or self.paulis.strip("XYZ"):
            raise error_at(self, f"`{self.name}` needs one of X, Y and Z for each of its qubits")
        super().verify_()


class Opaque(GateOp, ABC):
    """`OpaqueOp("name", a, b, angles=[0.5])` builds one."""

    callee = prop_def(StringAttr)

    def __init__(
        self,
        name: str,
        *qubits: SSAValue,
        angles: Sequence[float] = (),
        cycles: int | None = None,
        start: int | None = None,
    ) -> None:
        super().__init__(*qubits, angles=angles, cycles=cycles, start=start)
        self.properties["callee"] = StringAttr(name)

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        return cls.parse_rest(parser, Gate.OPAQUE, {"callee": StringAttr(parse_name(parser))})

    def print(self, printer: Printer) -> None:
        printer.print_string(" ")
        printer.print_string_literal(self.callee.data)
        super().print(printer)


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

    @classmethod
    def of(
        cls, gate: Gate, *qubits: SSAValue, angles: Sequence[float] = (), active_on: Sequence[int] | None = None
    ) -> Self:
        """`gate` on the last of `qubits`, controlled by the others. By default each is active on 1."""
        properties = cls.own_properties(
            gate, [1] * (len(qubits) - gate.qubit_count) if active_on is None else active_on
        )
        if len(angles):
            properties["angles"] = AnglesAttr(tuple(map(float, angles)))
        return cls.create(operands=qubits, result_types=[qubit.type for qubit in qubits], properties=properties)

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


def _values(qubits: Sequence[SSAValue | Operation]) -> list[SSAValue]:
    """As elsewhere in xDSL, an op with one result stands for that result."""
    for given in (given for given in qubits if not isinstance(given, SSAValue | Operation)):
        raise TypeError(f"a gate takes qubits, not {type(given).__name__}; pass angles as `angles=[...]`")
    return [SSAValue.get(given) for given in qubits]
