"""Qubit values: their rule of use, and their text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from xdsl.ir import Operation, ParametrizedAttribute, SSAValue
from xdsl.parser import Parser
from xdsl.printer import Printer

from qir.dialects.circuit.locations import error_at

QUBIT_TYPES = ("logical.qubit", "physical.qubit")


def is_qubit(value: SSAValue) -> bool:
    return value.type.name in QUBIT_TYPES


def passed_through(op: Operation) -> Iterator[tuple[SSAValue, SSAValue]]:
    """Each qubit that an op of any dialect takes, with the one that it yields in its place."""
    return zip(filter(is_qubit, op.operands), filter(is_qubit, op.results))


def verify_foreign(op: Operation) -> None:
    """Checks that each qubit which an op of any dialect yields, or hands to its regions, is used exactly once."""
    arguments = (value for region in op.regions for block in region.blocks for value in block.args)
    verify_linear(op, [value for value in (*op.results, *arguments) if is_qubit(value)])


def verify_qubits(op: Operation) -> None:
    """Checks that `op` takes qubits of its own dialect, and that each qubit it yields is used exactly once."""
    for value in (*op.operands, *op.results):
        if value.type.name != f"{op.dialect_name()}.qubit":
            raise error_at(op, f"`{op.name}` works on `!{op.dialect_name()}.qubit`, not on `{value.type}`")
    verify_linear(op, op.results)


def verify_linear(owner: Operation, values: Sequence[SSAValue]) -> None:
    for value in values:
        if value.has_one_use():
            continue
        # A value lists its uses from the latest to the first.
        if users := [use.operation for use in value.uses]:
            cause = f"the qubit {label(value)} is used twice; use the result of the op that consumed it first"
            raise error_at(users[-2], cause)
        raise error_at(owner, f"the qubit {label(value)} is never used; hand it to the `output` or `yield` at the end")


def verify_passed_through(op: Operation) -> None:
    if op.operand_types != op.result_types:
        raise error_at(op, f"`{op.name}` must yield one qubit for each that it takes, of the same type")


def label(value: SSAValue) -> str:
    return f"%{value.name_hint}" if value.name_hint else f"of type `{value.type}`"


def parse_optional_qubit(parser: Parser) -> SSAValue | None:
    """Reads a value that is already defined, whatever its type."""
    if (operand := parser.parse_optional_unresolved_operand()) is None:
        return None
    values = parser.ssa_values.get(operand.operand_name, ())
    if operand.index >= len(values):
        cause = f"{operand.span.text} is not defined before this op; a region sees only the qubits that it takes"
        parser.raise_error(cause, operand.span)
    return values[operand.index]


def parse_qubit(parser: Parser) -> SSAValue:
    return parser.expect(lambda: parse_optional_qubit(parser), "expected a qubit, such as `%q0`")


def parse_qubits(parser: Parser) -> list[SSAValue]:
    found = parser.parse_optional_undelimited_comma_separated_list(
        lambda: parse_optional_qubit(parser), lambda: parse_qubit(parser)
    )
    return found or []


def print_qubits(printer: Printer, qubits: Sequence[SSAValue]) -> None:
    if qubits:
        printer.print_string(" ")
        printer.print_list(qubits, printer.print_operand)


def parse_types(parser: Parser, qubits: Sequence[SSAValue]) -> None:
    """Checks the list of types, if there is one."""
    if not parser.parse_optional_punctuation(":"):
        return
    start = parser.pos
    if parser.parse_comma_separated_list(parser.Delimiter.NONE, parser.parse_type) != [q.type for q in qubits]:
        parser.raise_error(f"the operands have the types {', '.join(str(q.type) for q in qubits)}", start)


def print_types(printer: Printer, qubits: Sequence[SSAValue]) -> None:
    """Only a type with a location says more than the op's dialect does."""
    if qubits and isinstance(first := qubits[0].type, ParametrizedAttribute) and first.parameters:
        printer.print_string(" : ")
        printer.print_list((qubit.type for qubit in qubits), printer.print_attribute)
