from __future__ import annotations

from dataclasses import dataclass, replace

from xdsl.dialects.builtin import ModuleOp

from qir.core import pulses
from qir.core.diagnostics import QirError
from qir.dialects.packing import read_header
from qir.dialects.pulse import read_pulses, write_pulses
from qir.passes.table_pass import PackedPass


@dataclass(frozen=True)
class Sweep(PackedPass):
    """Makes a pulse program loop over evenly spaced values of a parameter, inside its shots and its earlier sweeps."""

    name = "sweep"

    parameter: str = ""
    """The parameter's name."""
    first: float = 0.0
    """Its first value. A duration is in nanoseconds."""
    last: float = 0.0
    """Its last value."""
    points: int = 1
    """The number of values."""

    def apply_packed(self, module: ModuleOp) -> None:
        program = read_pulses(module, self.name)
        sweep = pulses.Sweep(self.parameter, float(self.first), float(self.last), self.points)
        if cause := pulses.sweep_fault(sweep, program.sweeps, read_header(module).expressions):
            raise QirError(cause)
        write_pulses(module, replace(program, sweeps=(*program.sweeps, sweep)))
