"""The type of an ion, and the attributes for a fabric and a place in it."""

from __future__ import annotations

from dataclasses import asdict, fields

from xdsl.ir import Data, ParametrizedAttribute, TypeAttribute
from xdsl.irdl import irdl_attr_definition
from xdsl.parser import AttrParser
from xdsl.printer import Printer

from qir.core.diagnostics import QirError
from qir.core.ion.fabric import Fabric
from qir.dialects.circuit.literals import parse_count


@irdl_attr_definition
class IonType(ParametrizedAttribute, TypeAttribute):
    """One state of an ion, which exactly one op consumes."""

    name = "ion.ion"


@irdl_attr_definition
class PointAttr(Data[tuple[int, int]]):
    """A well, or a port in percent of the block's side: `#ion.point<0, 50>`."""

    name = "ion.point"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> tuple[int, int]:
        with parser.in_angle_brackets():
            x = parse_count(parser)
            parser.parse_punctuation(",")
            return x, parse_count(parser)

    def print_parameter(self, printer: Printer) -> None:
        printer.print_string(f"<{self.data[0]}, {self.data[1]}>")


@irdl_attr_definition
class FabricAttr(Data[Fabric]):
    """A block's size, and any parameter that differs from the paper's: `#ion.fabric<size = 8, capacity = 3>`."""

    name = "ion.fabric"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> Fabric:
        def entry() -> tuple[str, int]:
            key = parser.parse_identifier()
            parser.parse_punctuation("=")
            return key, parse_count(parser)

        start, keys = parser.pos, [field.name for field in fields(Fabric)]
        entries = parser.parse_comma_separated_list(parser.Delimiter.ANGLE, entry)
        values = dict(entries)
        if "size" not in values or not values.keys() <= set(keys) or len(values) < len(entries):
            parser.raise_error(f"a fabric has a size, and may have {', '.join(keys[1:])}, once each", start)
        try:
            return Fabric(**values)
        except QirError as error:
            parser.raise_error(error.cause, start)

    def print_parameter(self, printer: Printer) -> None:
        shown = (f"{key} = {value}" for key, value in asdict(self.data).items() if value != getattr(Fabric, key, None))
        printer.print_string(f"<{', '.join(shown)}>")
