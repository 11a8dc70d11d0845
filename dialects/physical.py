"""Gates on the qubits of a chip. A qubit's type holds its location, and once scheduled each gate has a start cycle.

With a device on the module, the verifier checks edges, and for timed ops every control rule.
"""

from __future__ import annotations

from abc import ABC
from functools import cache

from xdsl.dialects.builtin import IntAttr
from xdsl.ir import Attribute, Dialect, ParametrizedAttribute, TypeAttribute
from xdsl.irdl import irdl_attr_definition, irdl_op_definition
from xdsl.parser import AttrParser
from xdsl.printer import Printer

from qir.core.gates import Gate
from qir.dialects import logical
from qir.dialects.circuit.instructions import Controlled, GateOp, gate_of
from qir.dialects.circuit.literals import parse_count
from qir.dialects.circuit.structure import Branch, ForLoop, Output, WhileLoop, Wire, Yield


@irdl_attr_definition
class QubitType(ParametrizedAttribute, TypeAttribute):
    """The device's qubit with this number: `!physical.qubit<2>`."""

    name = "physical.qubit"

    number: IntAttr

    @classmethod
    def parse_parameters(cls, parser: AttrParser) -> list[Attribute]:
        with parser.in_angle_brackets():
            return [IntAttr(parse_count(parser))]

    def print_parameters(self, printer: Printer) -> None:
        printer.print_string(f"<{self.number.data}>")


@irdl_op_definition
class QubitOp(Wire):
    """The first value of the device's qubit with this number: `qubit 2`."""

    name = "physical.qubit"

    @staticmethod
    @cache
    def type_of(number: int) -> Attribute:
        return QubitType(IntAttr(number))


class PhysicalGate(GateOp, ABC):
    """The gates of routing and the native gates are below. Any other `logical` gate has its twin in `GATE_OPS`."""


@irdl_op_definition
class RXOp(PhysicalGate):
    """A pulse about X."""

    name = "physical.rx"


@irdl_op_definition
class RYOp(PhysicalGate):
    """A pulse about Y."""

    name = "physical.ry"


@irdl_op_definition
class UOp(PhysicalGate):
    """Any one-qubit gate, native on an untimed device."""

    name = "physical.u"


@irdl_op_definition
class CZOp(PhysicalGate):
    """Controlled Z on an edge, native on a timed device."""

    name = "physical.cz"


@irdl_op_definition
class CXOp(PhysicalGate):
    """Controlled X on an edge, native on an untimed device."""

    name = "physical.cx"


@irdl_op_definition
class SwapOp(PhysicalGate):
    """Exchanges the states at the ends of an edge. Each value keeps its location."""

    name = "physical.swap"


@irdl_op_definition
class MoveOp(PhysicalGate):
    """A `swap` whose second qubit is known to hold zero, which takes two CNOTs."""

    name = "physical.move"


@irdl_op_definition
class BridgeOp(PhysicalGate):
    """`cx` from the first qubit to the third, by way of the second."""

    name = "physical.bridge"


@irdl_op_definition
class MeasureOp(PhysicalGate):
    """Measures in the Z basis into a bit."""

    name = "physical.measure"


@irdl_op_definition
class ControlledOp(Controlled):
    """As `logical.controlled`. No device runs it."""

    name = "physical.controlled"


@irdl_op_definition
class IfOp(Branch):
    """As `logical.if`. It starts when all before it has ended, and waits for the feedback delay."""

    name = "physical.if"


@irdl_op_definition
class ForOp(ForLoop):
    """As `logical.for`. Start cycles inside a region, and after it, count from 0 again."""

    name = "physical.for"


@irdl_op_definition
class WhileOp(WhileLoop):
    """As `logical.while`. Each test waits for the feedback delay."""

    name = "physical.while"


@irdl_op_definition
class YieldOp(Yield):
    """As `logical.yield`, so a region leaves the layout as it found it."""

    name = "physical.yield"


@irdl_op_definition
class OutputOp(Output):
    """As `logical.output`."""

    name = "physical.output"


def _twin(op: type[GateOp]) -> type[GateOp]:
    namespace = {"__module__": __name__, "__doc__": op.__doc__, "name": f"physical.{gate_of(op).mnemonic}"}
    return irdl_op_definition(type(op.__name__, (PhysicalGate,), namespace))


GATE_OPS: dict[Gate, type[GateOp]] = {gate_of(op): op for op in PhysicalGate.__subclasses__()}
GATE_OPS |= {gate: _twin(op) for gate, op in logical.GATE_OPS.items() if gate not in GATE_OPS}

Physical = Dialect(
    "physical", [QubitOp, *GATE_OPS.values(), ControlledOp, IfOp, ForOp, WhileOp, YieldOp, OutputOp], [QubitType]
)
