"""Gates on the qubits of a chip. A qubit's type holds its location, and once scheduled each gate has a start cycle.

Every op of `logical` has a twin here, with the same class name. With a device on the module, the
verifier checks edges, and for timed ops every control rule.
"""

from __future__ import annotations

from abc import ABC
from functools import cache
from typing import TYPE_CHECKING

from xdsl.dialects.builtin import IntAttr
from xdsl.ir import Attribute, Dialect, ParametrizedAttribute, TypeAttribute
from xdsl.irdl import irdl_attr_definition, irdl_op_definition
from xdsl.parser import AttrParser
from xdsl.printer import Printer

from qir.core.gates import Gate
from qir.dialects import classes_of, logical
from qir.dialects.circuit.instructions import Controlled, GateOp, Opaque, PauliRotation, gate_of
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
    """Below are the gates that differ from their twins in `logical`."""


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
class OpaqueOp(Opaque, PhysicalGate):
    """As `logical.opaque`, with its cycles: `opaque "ms" %a, %b lasts 2 at 0`."""

    name = "physical.opaque"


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
    bases = (PauliRotation, PhysicalGate) if issubclass(op, PauliRotation) else (PhysicalGate,)
    return irdl_op_definition(type(op.__name__, bases, namespace))


GATE_OPS: dict[Gate, type[GateOp]] = {gate_of(op): op for op in PhysicalGate.__subclasses__()}
GATE_OPS |= {gate: _twin(op) for gate, op in logical.GATE_OPS.items() if gate not in GATE_OPS}

if TYPE_CHECKING:

    def __getattr__(name: str) -> type[GateOp]: ...


Physical = Dialect(
    "physical", [QubitOp, *GATE_OPS.values(), ControlledOp, IfOp, ForOp, WhileOp, YieldOp, OutputOp], [QubitType]
)
globals().update(classes_of(Physical))
