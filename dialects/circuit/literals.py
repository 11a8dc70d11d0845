"""Numbers, angles, names and JSON in IR text. Each reads back exactly as it was."""

from __future__ import annotations

import json
import math
import re
from functools import lru_cache
from io import StringIO
from typing import Any

from xdsl.ir import Data
from xdsl.irdl import irdl_attr_definition
from xdsl.parser import AttrParser
from xdsl.printer import Printer

_DENOMINATORS = (1, 2, 3, 4, 6, 8, 12, *(1 << power for power in range(4, 21)))
_MAX_NUMERATOR = 99
_INDEXED = re.compile(r"(.*)\[(0|[1-9][0-9]*)\]", re.DOTALL)


def spell_float(value: float) -> str:
    """The shortest exact digits, with the decimal point that MLIR requires."""
    text = repr(float(value))
    return text if "." in text else text.replace("e", ".0e")


def spell_angle(radians: float) -> str:
    """A simple multiple of pi if it reads back bit for bit, and else the number."""
    return _spell_turn(radians) if radians else spell_float(radians)  # A cache cannot tell the two zeros apart.


@lru_cache(1024)
def _spell_turn(radians: float) -> str:
    for denominator in _DENOMINATORS:
        multiple = abs(radians) / math.pi * denominator
        if not multiple <= _MAX_NUMERATOR:
            break
        numerator = round(multiple)
        if numerator and numerator * math.pi / denominator == abs(radians):
            sign, times = "-" if radians < 0 else "", f"{numerator}*" if numerator > 1 else ""
            return f"{sign}{times}pi/{denominator}".removesuffix("/1")
    return spell_float(radians)


def parse_angle(parser: AttrParser) -> float:
    """Reads `0.25`, `pi` or `-3*pi/4`."""
    sign = -1.0 if parser.parse_optional_punctuation("-") else 1.0
    factor = 1.0
    if not parser.parse_optional_keyword("pi"):
        factor = float(parser.expect(parser.parse_optional_number, "expected an angle, such as `0.25` or `3*pi/4`"))
        if not parser.parse_optional_punctuation("*"):
            return sign * factor
        parser.parse_keyword("pi")
    denominator = parser.parse_number() if parser.parse_optional_punctuation("/") else 1
    if not denominator:
        parser.raise_error("an angle divides by zero")
    return sign * factor * math.pi / denominator


@irdl_attr_definition
class AnglesAttr(Data[tuple[float, ...]]):
    """A gate's angles in radians: `#circuit.angles<pi/2, 0.25>`."""

    name = "circuit.angles"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> tuple[float, ...]:
        return tuple(parser.parse_comma_separated_list(parser.Delimiter.ANGLE, lambda: parse_angle(parser)))

    def print_parameter(self, printer: Printer) -> None:
        printer.print_string(f"<{', '.join(map(spell_angle, self.data))}>")


def parse_name(parser: AttrParser) -> str:
    """Reads an identifier or a string. The lexer takes a string with escapes beyond ASCII for bytes."""
    if (data := parser.parse_optional_bytes_literal()) is not None:
        return data.decode("utf-8", "replace")
    return parser.expect(parser.parse_optional_identifier_or_str_literal, "expected a name")


def parse_index(parser: AttrParser) -> int | None:
    if not parser.parse_optional_punctuation("["):
        return None
    index = parse_count(parser)
    parser.parse_punctuation("]")
    return index


def parse_count(parser: AttrParser) -> int:
    return parser.parse_integer(allow_boolean=False, allow_negative=False, context_msg=" that is not negative")


def parse_bit(parser: AttrParser, register: str | None = None) -> str:
    """Reads `flag` or `c[0]`, or the rest of it if the caller has read the `register`."""
    register = parse_name(parser) if register is None else register
    index = parse_index(parser)
    return register if index is None else f"{register}[{index}]"


def split_bit(bit: str) -> tuple[str, int | None]:
    match = _INDEXED.fullmatch(bit)
    return (match[1], int(match[2])) if match else (bit, None)


def print_bit(printer: Printer, bit: str) -> None:
    print_indexed(printer, *split_bit(bit))


@lru_cache(1024)
def spell_bit(bit: str) -> str:
    text = StringIO()
    print_bit(Printer(text), bit)
    return text.getvalue()


def print_indexed(printer: Printer, name: str, index: int | None) -> None:
    printer.print_identifier_or_string_literal(name)
    if index is not None:
        printer.print_string(f"[{index}]")


@irdl_attr_definition
class BitAttr(Data[str]):
    """A classical bit, by name: `#circuit.bit<c[0]>`."""

    name = "circuit.bit"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> str:
        with parser.in_angle_brackets():
            return parse_bit(parser)

    def print_parameter(self, printer: Printer) -> None:
        with printer.in_angle_brackets():
            print_bit(printer, self.data)


def parse_json(parser: AttrParser) -> Any:
    try:
        value, end = json.JSONDecoder().raw_decode(parser.lexer.input.content, parser.pos)
    except json.JSONDecodeError as error:
        parser.raise_error(f"malformed JSON: {error.msg}", error.pos)
    parser._resume_from(end)
    return value
