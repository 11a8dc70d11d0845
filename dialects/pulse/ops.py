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

_CORRECTIONS = "(`corrections` $corrections^)? attr-dict"
_TIMING = "`at` $start `for` $cycles attr-dict"


@irdl_op_definition
class ProgramOp(IRDLOperation):
    """Sweeps and waveforms, then runs, branches and loops that follow one another. It is played `shots` times."""

    name = "pulse.program"

    shots = prop_def(IntegerAttr[I64])
    body = region_def("single_block")

    traits = traits_def(HasParent(ModuleOp), NoTerminator())
    assembly_format = "`shots` $shots attr-dict-with-keyword $body"

    def verify_(self) -> None:
        from qir.dialects.pulse.from_ops import program_of

        self.body.verify()
        program_of(self)


@irdl_op_definition
class SweepOp(IRDLOperation):
    """Plays each shot at every one of a parameter's evenly spaced values. A later sweep is an inner loop."""

    name = "pulse.sweep"

    parameter = prop_def(StringAttr)
    first = prop_def(FloatAttr[Float64Type])
    last = prop_def(FloatAttr[Float64Type])
    points = prop_def(IntegerAttr[I64])

    traits = traits_def(HasParent(ProgramOp))
    assembly_format = "$parameter `from` $first `to` $last `points` $points attr-dict"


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
    """A square with Gaussian edges. A CZ's `corrections` are the virtual Z rotations that follow on its qubits."""

    name = "pulse.flux"
    SHAPE: ClassVar[Shape] = "flux"

    sigma_ns = prop_def(FloatAttr[Float64Type])
    corrections = opt_prop_def(DenseArrayBase[Float64Type])

    assembly_format = f"$sym_name `amplitude` $amplitude `sigma_ns` $sigma_ns {_CORRECTIONS}"


@irdl_op_definition
class SamplesOp(WaveformOp):
    """One sample a nanosecond, times the amplitude, and then zeros to the end of the pulse."""

    name = "pulse.samples"
    SHAPE: ClassVar[Shape] = "samples"

    samples = prop_def(DenseArrayBase[Float64Type])
    corrections = opt_prop_def(DenseArrayBase[Float64Type])

    assembly_format = f"$sym_name `amplitude` $amplitude `of` $samples {_CORRECTIONS}"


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
    """Plays a waveform on a drive line, with the switches to `qubits` closed."""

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
class CoupleOp(IRDLOperation):
    """A CZ by a flux pulse on the coupler between two qubits."""

    name = "pulse.couple"
    KIND: ClassVar[Kind] = "couple"

    waveform = prop_def(FlatSymbolRefAttrConstr)
    qubits = prop_def(DenseArrayBase[I64])
    start = prop_def(IntegerAttr[I64])
    cycles = prop_def(IntegerAttr[I64])

    traits = traits_def(HasParent(RunOp))
    assembly_format = f"$waveform `on` `coupler` $qubits {_TIMING}"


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


class InstantOp(IRDLOperation, ABC):
    """Takes no cycles. Its amount may be multiplied by one of the expressions."""

    KIND: ClassVar[Kind]

    amount = prop_def(FloatAttr[Float64Type])
    expression = opt_prop_def(IntegerAttr[I64])
    qubits = prop_def(DenseArrayBase[I64])
    start = prop_def(IntegerAttr[I64])

    traits = traits_def(HasParent(RunOp))
    assembly_format = "$amount (`times` `expression` $expression^)? `on` $qubits `at` $start attr-dict"


@irdl_op_definition
class ShiftOp(InstantOp):
    """A virtual Z rotation, in radians: it lowers the phase of the qubits' frames, and so of their later plays."""

    name = "pulse.shift"
    KIND: ClassVar[Kind] = "shift"


@irdl_op_definition
class DelayOp(InstantOp):
    """Puts off all pulses that start with it or after it, on every channel, by so many nanoseconds."""

    name = "pulse.delay"
    KIND: ClassVar[Kind] = "delay"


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


WAVEFORM_OPS = (DragOp, FluxOp, SquareOp, SamplesOp)
PULSE_OPS = (PlayOp, CZOp, ParkOp, ResetOp, AcquireOp, CoupleOp, ShiftOp, DelayOp)

Pulse = Dialect("pulse", [ProgramOp, SweepOp, *WAVEFORM_OPS, RunOp, *PULSE_OPS, IfOp, ForOp, WhileOp], [])
