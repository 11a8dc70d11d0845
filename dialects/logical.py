"""Gates on virtual qubits. A qubit is a linear value: an op consumes it and yields its next value."""

from __future__ import annotations

from abc import ABC

from xdsl.ir import Attribute, Dialect, ParametrizedAttribute, TypeAttribute
from xdsl.irdl import irdl_attr_definition, irdl_op_definition, traits_def
from xdsl.pattern_rewriter import RewritePattern
from xdsl.traits import HasCanonicalizationPatternsTrait

from qir.core.gates import Gate
from qir.dialects.circuit.instructions import Controlled, GateOp, Opaque, PauliRotation, gate_of
from qir.dialects.circuit.structure import Branch, ForLoop, Output, WhileLoop, Wire, Yield
from qir.dialects.identities import PATTERNS


@irdl_attr_definition
class QubitType(ParametrizedAttribute, TypeAttribute):
    """A qubit that has no place on a chip yet."""

    name = "logical.qubit"


QUBIT = QubitType()


@irdl_op_definition
class QubitOp(Wire):
    """The first value of the source qubit with this number, counted in order of declaration: `qubit 0`.

    A qubit that only barriers name is marked `unused`, and needs no place.
    """

    name = "logical.qubit"

    @staticmethod
    def type_of(number: int) -> Attribute:
        return QUBIT


class HasGateIdentities(HasCanonicalizationPatternsTrait):
    @classmethod
    def get_canonicalization_patterns(cls) -> tuple[RewritePattern, ...]:
        return PATTERNS


class LogicalGate(GateOp, ABC):
    traits = traits_def(HasGateIdentities())


@irdl_op_definition
class IdOp(LogicalGate):
    """The identity. It gives its qubit a place."""

    name = "logical.id"


@irdl_op_definition
class XOp(LogicalGate):
    """Pauli X."""

    name = "logical.x"


@irdl_op_definition
class YOp(LogicalGate):
    """Pauli Y."""

    name = "logical.y"


@irdl_op_definition
class ZOp(LogicalGate):
    """Pauli Z."""

    name = "logical.z"


@irdl_op_definition
class HOp(LogicalGate):
    """Hadamard."""

    name = "logical.h"


@irdl_op_definition
class SOp(LogicalGate):
    """diag(1, i)."""

    name = "logical.s"


@irdl_op_definition
class SdgOp(LogicalGate):
    """The inverse of `s`."""

    name = "logical.sdg"


@irdl_op_definition
class TOp(LogicalGate):
    """diag(1, exp(iπ/4))."""

    name = "logical.t"


@irdl_op_definition
class TdgOp(LogicalGate):
    """The inverse of `t`."""

    name = "logical.tdg"


@irdl_op_definition
class SXOp(LogicalGate):
    """The square root of X."""

    name = "logical.sx"


@irdl_op_definition
class SXdgOp(LogicalGate):
    """The inverse of `sx`."""

    name = "logical.sxdg"


@irdl_op_definition
class RXOp(LogicalGate):
    """exp(−iθX/2)."""

    name = "logical.rx"


@irdl_op_definition
class RYOp(LogicalGate):
    """exp(−iθY/2)."""

    name = "logical.ry"


@irdl_op_definition
class RZOp(LogicalGate):
    """exp(−iθZ/2)."""

    name = "logical.rz"


@irdl_op_definition
class POp(LogicalGate):
    """diag(1, exp(iλ))."""

    name = "logical.p"


@irdl_op_definition
class UOp(LogicalGate):
    """OpenQASM's U(θ, φ, λ)."""

    name = "logical.u"


@irdl_op_definition
class RXSymOp(LogicalGate):
    """`rx` by a multiple of one of the module's expressions: `rx_sym(expr[0] * 0.5)`."""

    name = "logical.rx_sym"


@irdl_op_definition
class RZSymOp(LogicalGate):
    """`rz` by a multiple of one of the module's expressions: `rz_sym(expr[0] * 0.5)`."""

    name = "logical.rz_sym"


@irdl_op_definition
class RZZSymOp(LogicalGate):
    """`rzz` by a multiple of an expression."""

    name = "logical.rzz_sym"


@irdl_op_definition
class RXXSymOp(LogicalGate):
    """`rxx` by a multiple of an expression."""

    name = "logical.rxx_sym"


@irdl_op_definition
class CXOp(LogicalGate):
    """Controlled X. In every controlled gate, the controls come first."""

    name = "logical.cx"


@irdl_op_definition
class CYOp(LogicalGate):
    """Controlled Y."""

    name = "logical.cy"


@irdl_op_definition
class CZOp(LogicalGate):
    """Controlled Z."""

    name = "logical.cz"


@irdl_op_definition
class CHOp(LogicalGate):
    """Controlled Hadamard."""

    name = "logical.ch"


@irdl_op_definition
class SwapOp(LogicalGate):
    """Exchanges the states of two qubits."""

    name = "logical.swap"


@irdl_op_definition
class CPOp(LogicalGate):
    """Controlled `p`."""

    name = "logical.cp"


@irdl_op_definition
class CRXOp(LogicalGate):
    """Controlled `rx`."""

    name = "logical.crx"


@irdl_op_definition
class CRYOp(LogicalGate):
    """Controlled `ry`."""

    name = "logical.cry"


@irdl_op_definition
class CRZOp(LogicalGate):
    """Controlled `rz`."""

    name = "logical.crz"


@irdl_op_definition
class RXXOp(LogicalGate):
    """exp(−iθXX/2)."""

    name = "logical.rxx"


@irdl_op_definition
class RYYOp(LogicalGate):
    """exp(−iθYY/2)."""

    name = "logical.ryy"


@irdl_op_definition
class RZZOp(LogicalGate):
    """exp(−iθZZ/2)."""

    name = "logical.rzz"


@irdl_op_definition
class PRXOp(LogicalGate):
    """A rotation by θ about the axis cos φ · X + sin φ · Y: `prx(θ, φ)`."""

    name = "logical.prx"


@irdl_op_definition
class ECROp(LogicalGate):
    """The echoed cross-resonance gate, (XI − YX)/√2."""

    name = "logical.ecr"


@irdl_op_definition
class ISwapOp(LogicalGate):
    """Exchanges two qubits, with a phase of i where they differ."""

    name = "logical.iswap"


@irdl_op_definition
class CCXOp(LogicalGate):
    """Toffoli."""

    name = "logical.ccx"


@irdl_op_definition
class CCZOp(LogicalGate):
    """Z with two controls."""

    name = "logical.ccz"


@irdl_op_definition
class CSwapOp(LogicalGate):
    """Fredkin."""

    name = "logical.cswap"


@irdl_op_definition
class CanOp(LogicalGate):
    """`rxx` · `ryy` · `rzz`, the core of a KAK decomposition."""

    name = "logical.can"


@irdl_op_definition
class PhasesOp(LogicalGate):
    """Z rotations of the parities a⊕b, a⊕c, b⊕c and a⊕b⊕c."""

    name = "logical.phases"


@irdl_op_definition
class ParityOp(LogicalGate):
    """A Z rotation of the parity of any number of qubits."""

    name = "logical.parity"


@irdl_op_definition
class PauliOp(PauliRotation, LogicalGate):
    """exp(−iθP/2) for a string of Paulis P: `pauli XZ(0.5) %a, %b`."""

    name = "logical.pauli"


@irdl_op_definition
class OpaqueOp(Opaque, LogicalGate):
    """An operation known only by its name and parameters: `opaque "ms"(0.5) %a, %b`."""

    name = "logical.opaque"


@irdl_op_definition
class MeasureOp(LogicalGate):
    """Measures in the Z basis into a bit: `measure %q -> c[0]`."""

    name = "logical.measure"


@irdl_op_definition
class ResetOp(LogicalGate):
    """Sets a qubit to zero."""

    name = "logical.reset"


@irdl_op_definition
class BarrierOp(LogicalGate):
    """Nothing crosses it on its qubits."""

    name = "logical.barrier"


@irdl_op_definition
class WaitOp(LogicalGate):
    """Keeps its qubits idle for a number of cycles: `wait(5)`."""

    name = "logical.wait"


@irdl_op_definition
class WaitSymOp(LogicalGate):
    """Keeps its qubits idle for an expression times so many nanoseconds and cycles: `wait_sym(expr[0] * 1.0, 0.0)`."""

    name = "logical.wait_sym"


@irdl_op_definition
class WaitNsOp(LogicalGate):
    """Keeps its qubits idle for a time in nanoseconds, until `set-device` counts its cycles."""

    name = "logical.wait_ns"


@irdl_op_definition
class ControlledOp(Controlled):
    """A named gate with more controls, each active on 1 or on 0: `controlled [1, 0] rz(pi/4) %a, %b, %target`."""

    name = "logical.controlled"


@irdl_op_definition
class IfOp(Branch):
    """Runs one of two regions: `if c[0] eq 1 with (%a = %q) {…} else (%b) {…}`. The `else` is optional."""

    name = "logical.if"


@irdl_op_definition
class ForOp(ForLoop):
    """Runs its region a fixed number of times: `for 10 with (%a = %q) {…}`."""

    name = "logical.for"


@irdl_op_definition
class WhileOp(WhileLoop):
    """Runs its region for as long as the condition holds: `while c[0] eq 1 with (%a = %q) {…}`."""

    name = "logical.while"


@irdl_op_definition
class YieldOp(Yield):
    """Ends a region, and gives its qubits back in the order in which it took them."""

    name = "logical.yield"


@irdl_op_definition
class OutputOp(Output):
    """Ends the circuit, and consumes the last value of every qubit."""

    name = "logical.output"


GATE_OPS: dict[Gate, type[GateOp]] = {gate_of(op): op for op in LogicalGate.__subclasses__()}

Logical = Dialect(
    "logical", [QubitOp, *GATE_OPS.values(), ControlledOp, IfOp, ForOp, WhileOp, YieldOp, OutputOp], [QubitType]
)
