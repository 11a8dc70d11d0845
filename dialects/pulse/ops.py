"""The ops of the `pulse` dialect."""

from __future__ import annotations

from abc import ABC
from typing import ClassVar

from xdsl.dialects.builtin import (
    I64,
    ArrayAttr,
    DenseArrayBase,
    FlatSymbolRefAttrConstr,
    Float64Type,
    FloatAttr,
    IntegerAttr,
    ModuleOp,
    StringAttr,
    SymbolNameConstraint,
)
from xdsl.ir import Dialect
from xdsl.irdl import IRDLOperation, irdl_op_definition, opt_prop_def, prop_def, region_def, traits_def
from xdsl.traits import HasParent, NoTerminator

from qir.core.pulses import Kind, Shape
from qir.dialects.circuit.conditions import ConditionAttr

_TIMING = "`at` $start `for` $cycles attr-dict"


@irdl_op_definition
class ProgramOp(IRDLOperation):
    """Waveforms, then runs, branches and loops that follow one another. It is played `shots` times."""

    name = "pulse.program"

    shots = prop_def(IntegerAttr[I64])
    body = region_def("single_block")

    traits = traits_def(HasParent(ModuleOp), NoTerminator())
    assembly_format = "`shots` $shots attr-dict-with-keyword $body"

    def verify_(self) -> None:
        from qir.dialects.pulse.from_ops import program_of

        self.body.verify()
        program_of(self)


class WaveformOp(IRDLOperation, ABC):
    """An envelope. Its amplitude is a fraction of the channel's full scale, and each pulse gives its length."""

    SHAPE: ClassVar[Shape]

    sym_name = prop_def(SymbolNameConstraint())
    amplitude = prop_def(FloatAttr[Float64Type])

    traits = traits_def(HasParent(ProgramOp))


@irdl_op_definition
class DragOp(WaveformOp):
    """A Gaussian with its derivative in quadrature. The amplitude may be multiplied by one of the expressions."""

    name = "pulse.drag"
    SHAPE: ClassVar[Shape] = "drag"

    expression = opt_prop_def(IntegerAttr[I64])
    phase = prop_def(FloatAttr[Float64Type])
    sigma_ns = prop_def(FloatAttr[Float64Type])
    beta = prop_def(FloatAttr[Float64Type])

    assembly_format = (
        "$sym_name `amplitude` $amplitude (`times` `expression` $expression^)? `phase` $phase `sigma_ns` $sigma_ns "
        "`beta` $beta attr-dict"
    )


@irdl_op_definition
class FluxOp(WaveformOp):
    """A square with Gaussian edges."""

    name = "pulse.flux"
    SHAPE: ClassVar[Shape] = "flux"

    sigma_ns = prop_def(FloatAttr[Float64Type])

    assembly_format = "$sym_name `amplitude` $amplitude `sigma_ns` $sigma_ns attr-dict"


@irdl_op_definition
class SquareOp(WaveformOp):
    """A constant envelope."""

    name = "pulse.square"
    SHAPE: ClassVar[Shape] = "square"

    assembly_format = "$sym_name `amplitude` $amplitude attr-dict"


@irdl_op_definition
class RunOp(IRDLOperation):
    """Holds all channels for `cycles`. Its pulses are in order of start, and count from its own."""

    name = "pulse.run"

    cycles = prop_def(IntegerAttr[I64])
    body = region_def()

    traits = traits_def(NoTerminator())
    assembly_format = "$cycles attr-dict-with-keyword $body"


class PulseOp(IRDLOperation, ABC):
    KIND: ClassVar[Kind]

    waveform = prop_def(FlatSymbolRefAttrConstr)
    channel = prop_def(IntegerAttr[I64])
    start = prop_def(IntegerAttr[I64])
    cycles = prop_def(IntegerAttr[I64])

    traits = traits_def(HasParent(RunOp))


@irdl_op_definition
class PlayOp(PulseOp):
    """Plays a waveform on a generator, with the switches to `qubits` closed."""

    name = "pulse.play"
    KIND: ClassVar[Kind] = "play"

    qubits = prop_def(DenseArrayBase[I64])

    assembly_format = f"$waveform `on` `drive` $channel `to` $qubits {_TIMING}"


@irdl_op_definition
class CZOp(PulseOp):
    """Lowers a qubit to the frequency of its partner."""

    name = "pulse.cz"
    KIND: ClassVar[Kind] = "cz"

    partner = prop_def(IntegerAttr[I64])

    assembly_format = f"$waveform `on` `flux` $channel `with` $partner {_TIMING}"


@irdl_op_definition
class ParkOp(PulseOp):
    """Moves a qubit out of the way of a neighbour's CZ."""

    name = "pulse.park"
    KIND: ClassVar[Kind] = "park"

    assembly_format = f"$waveform `on` `flux` $channel {_TIMING}"


@irdl_op_definition
class ResetOp(PulseOp):
    """Returns a qubit to |0⟩."""

    name = "pulse.reset"
    KIND: ClassVar[Kind] = "reset"

    assembly_format = f"$waveform `on` `flux` $channel {_TIMING}"


@irdl_op_definition
class AcquireOp(PulseOp):
    """Probes the resonators of `qubits` on one feedline, and writes a bit for each."""

    name = "pulse.acquire"
    KIND: ClassVar[Kind] = "acquire"

    qubits = prop_def(DenseArrayBase[I64])
    bits = prop_def(ArrayAttr[StringAttr])

    assembly_format = f"$waveform `on` `feedline` $channel `from` $qubits `into` $bits {_TIMING}"


@irdl_op_definition
class IfOp(IRDLOperation):
    """Waits for the device's feedback latency, then takes one arm."""

    name = "pulse.if"

    condition = prop_def(ConditionAttr)
    then = region_def()
    otherwise = region_def()

    traits = traits_def(NoTerminator())
    assembly_format = "$condition attr-dict-with-keyword $then (`else` $otherwise^)?"


@irdl_op_definition
class ForOp(IRDLOperation):
    """Plays its region `count` times."""

    name = "pulse.for"

    count = prop_def(IntegerAttr[I64])
    body = region_def()

    traits = traits_def(NoTerminator())
    assembly_format = "$count attr-dict-with-keyword $body"


@irdl_op_definition
class WhileOp(IRDLOperation):
    """Waits for the device's feedback latency before each test."""

    name = "pulse.while"

    condition = prop_def(ConditionAttr)
    body = region_def()

    traits = traits_def(NoTerminator())
    assembly_format = "$condition attr-dict-with-keyword $body"


WAVEFORM_OPS = (DragOp, FluxOp, SquareOp)
PULSE_OPS = (PlayOp, CZOp, ParkOp, ResetOp, AcquireOp)

Pulse = Dialect("pulse", [ProgramOp, *WAVEFORM_OPS, RunOp, *PULSE_OPS, IfOp, ForOp, WhileOp], [])
