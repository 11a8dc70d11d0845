"""The symbolic angles of a module."""

from __future__ import annotations

from xdsl.ir import Data
from xdsl.irdl import irdl_attr_definition
from xdsl.parser import AttrParser
from xdsl.printer import Printer

from qir.core.expressions import OPERATORS, Apply, Expression
from qir.dialects.circuit.literals import parse_name, spell_float

_FUNCTIONS = [name for name in OPERATORS if name.isalpha()]


@irdl_attr_definition
class ExpressionsAttr(Data[tuple[Expression, ...]]):
    """The expressions that symbolic rotations refer to by position: `#circuit.expressions<theta, (2.0 * sin(phi))>`.

    Every use of `+`, `-`, `*`, `/` and `**` stands in parentheses of its own, and `neg(x)` is −x.
    """

    name = "circuit.expressions"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> tuple[Expression, ...]:
        return tuple(parser.parse_comma_separated_list(parser.Delimiter.ANGLE, lambda: _parse(parser)))

    def print_parameter(self, printer: Printer) -> None:
        with printer.in_angle_brackets():
            printer.print_list(self.data, lambda expression: _print(printer, expression))


def _parse(parser: AttrParser) -> Expression:
    if (number := parser.parse_optional_number()) is not None:
        return float(number)
    start = parser.pos
    if parser.parse_optional_punctuation("("):
        left, operator = _parse(parser), _parse_operator(parser)
        applied = Apply(operator, (left, _parse(parser)))
    else:
        name = parse_name(parser)
        if not parser.parse_optional_punctuation("("):
            return name
        if name not in _FUNCTIONS:
            parser.raise_error(f"`{name}` is not a function; choose one of {', '.join(_FUNCTIONS)}", start)
        applied = Apply(name, (_parse(parser),))
    parser.parse_punctuation(")")
    return applied


def _parse_operator(parser: AttrParser) -> str:
    for symbol in ("+", "-", "/"):
        if parser.parse_optional_characters(symbol):
            return symbol
    parser.parse_punctuation("*", " or another operator")
    return "**" if parser.parse_optional_punctuation("*") else "*"


def _print(printer: Printer, expression: Expression) -> None:
    if isinstance(expression, str):
        printer.print_identifier_or_string_literal(expression)
    elif not isinstance(expression, Apply):
        printer.print_string(spell_float(expression))
    else:
        function = expression.operator if expression.operator in _FUNCTIONS else ""
        with printer.delimited(f"{function}(", ")"):
            printer.print_list(expression.operands, lambda term: _print(printer, term), f" {expression.operator} ")
