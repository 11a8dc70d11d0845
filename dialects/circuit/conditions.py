"""A condition as an attribute. It names its bits, where `qir.core.conditions` numbers them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple, TypeAlias

from xdsl.ir import Data
from xdsl.irdl import irdl_attr_definition
from xdsl.parser import AttrParser
from xdsl.printer import Printer

from qir.core.conditions import Combine, Compare, Condition, Relation
from qir.dialects.circuit.literals import parse_bit, parse_name, print_bit

Rule: TypeAlias = Literal["all", "any", "odd"]

# MLIR's lexer has no `!=`, so the relations are words, as in `arith.cmpi`.
_RELATIONS: dict[str, Relation] = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
_WORDS = {relation: word for word, relation in _RELATIONS.items()}
_RULES: dict[str, Rule] = {"all": "all", "any": "any", "odd": "odd"}


class NamedCompare(NamedTuple):
    bits: tuple[str, ...]
    relation: Relation
    value: int


class NamedCombine(NamedTuple):
    rule: Rule
    terms: tuple[NamedCondition, ...]


NamedCondition: TypeAlias = NamedCompare | NamedCombine


@irdl_attr_definition
class ConditionAttr(Data[NamedCondition]):
    """A test of measured bits: `c[0] eq 1`, `[c[0], c[1]] lt 3` with the lowest bit first, or `all(…)`, `any(…)` or
    `odd(…)` of such tests. The relations are `eq`, `ne`, `lt`, `le`, `gt` and `ge`.
    """

    name = "circuit.condition"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> NamedCondition:
        with parser.in_angle_brackets():
            return parse_condition(parser)

    def print_parameter(self, printer: Printer) -> None:
        with printer.in_angle_brackets():
            print_condition(printer, self.data)


def to_names(condition: Condition, bit_names: Sequence[str]) -> NamedCondition:
    if isinstance(condition, Compare):
        return NamedCompare(tuple(bit_names[bit] for bit in condition.bits), condition.relation, condition.value)
    return NamedCombine(condition.rule, tuple(to_names(term, bit_names) for term in condition.terms))


def to_numbers(condition: NamedCondition, bit_number: Callable[[str], int]) -> Condition:
    if isinstance(condition, NamedCompare):
        return Compare(tuple(map(bit_number, condition.bits)), condition.relation, condition.value)
    return Combine(condition.rule, tuple(to_numbers(term, bit_number) for term in condition.terms))


def bits_named(condition: NamedCondition) -> list[str]:
    if isinstance(condition, NamedCompare):
        return list(condition.bits)
    return [bit for term in condition.terms for bit in bits_named(term)]


def parse_condition(parser: AttrParser) -> NamedCondition:
    bits = parser.parse_optional_comma_separated_list(parser.Delimiter.SQUARE, lambda: parse_bit(parser))
    if bits is None:
        name = parse_name(parser)
        if name in _RULES and parser.parse_optional_punctuation("("):
            terms = parser.parse_comma_separated_list(parser.Delimiter.NONE, lambda: parse_condition(parser))
            parser.parse_punctuation(")")
            return NamedCombine(_RULES[name], tuple(terms))
        bits = [parse_bit(parser, name)]
    return NamedCompare(tuple(bits), _RELATIONS[parser.parse_keyword_in(_RELATIONS)], parser.parse_integer())


def print_condition(printer: Printer, condition: NamedCondition) -> None:
    if isinstance(condition, NamedCombine):
        with printer.delimited(f"{condition.rule}(", ")"):
            printer.print_list(condition.terms, lambda term: print_condition(printer, term))
        return
    with printer.delimited(*(("", "") if len(condition.bits) == 1 else ("[", "]"))):
        printer.print_list(condition.bits, lambda bit: print_bit(printer, bit))
    # Python refuses to convert very long integers to decimal.
    value = str(condition.value) if abs(condition.value) < 1 << 64 else hex(condition.value)
    printer.print_string(f" {_WORDS[condition.relation]} {value}")
