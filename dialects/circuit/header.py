"""A module's attributes: all of a program but its body. With them an IR file stands alone."""

from __future__ import annotations

import json
from dataclasses import fields
from typing import Any

from xdsl.dialects.builtin import ModuleOp, UnitAttr
from xdsl.ir import Attribute, Data
from xdsl.irdl import irdl_attr_definition
from xdsl.parser import AttrParser
from xdsl.printer import Printer

from qir.core.devices.device import Device
from qir.core.devices.loading import device_from_json, device_to_json, named_device, short_name
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.limits import MAX_BITS, MAX_QUBITS
from qir.core.program import Layout, Program, Register, tables
from qir.dialects.circuit.expressions import ExpressionsAttr
from qir.dialects.circuit.literals import parse_count, parse_index, parse_json, parse_name, print_indexed
from qir.dialects.circuit.locations import error_at, file_of
from qir.dialects.circuit.values import ValueAttr


@irdl_attr_definition
class RegistersAttr(Data[tuple[Register, ...]]):
    """Registers with their sizes, and lone qubits or bits, in order of declaration: `#circuit.registers<q[3], a>`."""

    name = "circuit.registers"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> tuple[Register, ...]:
        def register() -> Register:
            return Register(parse_name(parser), parse_index(parser))

        return tuple(parser.parse_comma_separated_list(parser.Delimiter.ANGLE, register))

    def print_parameter(self, printer: Printer) -> None:
        with printer.in_angle_brackets():
            printer.print_list(self.data, lambda register: print_indexed(printer, *register))


@irdl_attr_definition
class LayoutAttr(Data[Layout]):
    """For each source qubit its place, or `_` if it has none: `#circuit.layout<3, _, 5>`."""

    name = "circuit.layout"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> Layout:
        def place() -> int | None:
            return None if parser.parse_optional_keyword("_") else parse_count(parser)

        return tuple(parser.parse_comma_separated_list(parser.Delimiter.ANGLE, place))

    def print_parameter(self, printer: Printer) -> None:
        printer.print_string(f"<{', '.join('_' if place is None else str(place) for place in self.data)}>")


@irdl_attr_definition
class CountAttr(Data[int]):
    """A number of wires: `#circuit.count<2>`."""

    name = "circuit.count"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> int:
        with parser.in_angle_brackets():
            return parse_count(parser)

    def print_parameter(self, printer: Printer) -> None:
        printer.print_string(f"<{self.data}>")


@irdl_attr_definition
class DeviceAttr(Data[Device]):
    """A built-in device or a family by name, `#circuit.device<"grid:4x5">`, or else the JSON of a device file."""

    name = "circuit.device"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> Device:
        with parser.in_angle_brackets():
            start = parser.pos
            value = parser.parse_optional_identifier() or parse_json(parser)
        try:
            return named_device(value) if isinstance(value, str) else device_from_json(json.dumps(value))
        except QirError as error:
            parser.raise_error(error.cause, start)

    def print_parameter(self, printer: Printer) -> None:
        name = short_name(self.data)
        printer.print_string(f"<{json.dumps(name) if name else device_to_json(self.data, compact=True).strip()}>")


@irdl_attr_definition
class StatisticsAttr(Data[tuple[tuple[str, float], ...]]):
    """What passes have counted for the report: `#circuit.statistics<{"swaps": 2}>`."""

    name = "circuit.statistics"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> tuple[tuple[str, float], ...]:
        with parser.in_angle_brackets():
            start, figures = parser.pos, parse_json(parser)
        if not isinstance(figures, dict) or not all(isinstance(value, int | float) for value in figures.values()):
            parser.raise_error('statistics are names with numbers, as in `{"swaps": 2}`', start)
        return tuple(figures.items())

    def print_parameter(self, printer: Printer) -> None:
        printer.print_string(f"<{json.dumps(dict(self.data), default=lambda scalar: scalar.item())}>")


PREFIX = "circuit."
# For each attribute of a module: the field of `Program` that it holds, and its class.
FIELDS: dict[str, tuple[str, type[Attribute]]] = {
    "circuit.qubits": ("qubit_registers", RegistersAttr),
    "circuit.bits": ("bit_registers", RegistersAttr),
    "circuit.expressions": ("expressions", ExpressionsAttr),
    "circuit.scratch": ("scratch", CountAttr),
    "circuit.device": ("device", DeviceAttr),
    "circuit.physical": ("physical", UnitAttr),
    "circuit.timed": ("timed", UnitAttr),
    "circuit.initial_layout": ("initial_layout", LayoutAttr),
    "circuit.final_layout": ("final_layout", LayoutAttr),
    "circuit.final_wires": ("final_wires", LayoutAttr),
    "circuit.statistics": ("statistics", StatisticsAttr),
}
_IN_THE_BODY = ("body", "idle_qubits", "tags", "carried", "source_name")
_NAMED = {*_IN_THE_BODY, *(field for field, _ in FIELDS.values())}
FIELDS |= {PREFIX + field.name: (field.name, ValueAttr) for field in fields(Program) if field.name not in _NAMED}
UNORIENTED = "circuit.unoriented"
"""Marks a routed program whose CNOTs may still point against their edges. Without it, the verifier rejects those."""
_BLANK = Program((), (), ())


def read_header(module: ModuleOp) -> Program:
    """The program that the attributes of `module` describe, with an empty body."""
    values: dict[str, Any] = {"qubit_registers": (), "bit_registers": ()}
    for key, attribute in module.attributes.items():
        if not key.startswith(PREFIX) or key == UNORIENTED:
            continue
        if key not in FIELDS:
            raise error_at(module, f"`{key}` is not an attribute of a circuit; choose from {', '.join(FIELDS)}")
        field, kind = FIELDS[key]
        if not isinstance(attribute, kind):
            raise error_at(module, f"`{key}` takes {'no value' if kind is UnitAttr else f'a `#{kind.name}`'}")
        values[field] = attribute.data if isinstance(attribute, Data) else True
        if isinstance(attribute, ValueAttr):
            try:
                values[field] = attribute.field_of(Program, field)
            except ValueError as error:
                raise error_at(module, f"`{key}`: {error}") from error
    values["statistics"] = dict(values.get("statistics", ()))
    header = Program(body=(), source_name=file_of(module), **values)
    if max(header.qubit_count, header.scratch) > MAX_QUBITS or header.bit_count > MAX_BITS:
        raise error_at(module, f"the registers exceed the limit of {MAX_QUBITS} qubits or of {MAX_BITS} bits")
    return header


def write_header(module: ModuleOp, program: Program) -> None:
    """Sets the attributes for the fields that differ from their defaults, and leaves other people's alone."""
    attributes: dict[str, Attribute] = {}
    for key, (field, kind) in FIELDS.items():
        value = getattr(program, field)
        if value != getattr(_BLANK, field):
            data = tuple(value.items()) if kind is StatisticsAttr else value
            attributes[key] = kind.new(data) if issubclass(kind, Data) else UnitAttr()
    if _has_backward_cnot(program):
        attributes[UNORIENTED] = UnitAttr()
    others = {key: attribute for key, attribute in module.attributes.items() if not key.startswith(PREFIX)}
    module.attributes = attributes | others


def _has_backward_cnot(program: Program) -> bool:
    if not (program.physical and program.device and program.device.directed):
        return False
    cnots = (table.qubits[table.gate == Gate.CX, :2].tolist() for table in tables(program.body))
    return not {(control, target) for pairs in cnots for control, target in pairs} <= set(program.device.edges)
