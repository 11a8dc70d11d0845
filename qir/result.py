"""What a compilation gives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from qir.core.diagnostics import QirError, warn
from qir.core.gates import Gate
from qir.core.program import For, Program, tables, walk
from qir.core.source import Source
from qir.dialects.packing import build_module, unpack
from qir.driver import formats
from qir.driver.binding import bound_program
from qir.driver.inputs import located
from qir.driver.options import Options
from qir.driver.report import Report, report
from qir.driver.runner import Run
from qir.driver.stages import MAPPING_STAGES, in_order
from qir.passes.setup.bind import Values, bind, by_name, parameter_names
from qir.passes.setup.keep_order import KeepOrder
from qir.passes.setup.verbatim import Verbatim

if TYPE_CHECKING:
    from qir.verification import Verdict

_USUAL_PROMISES = {"order": "reused", "verbatim": False, "initially_zero": True}
"""What `qir-verify` holds a program to if its report says nothing else."""


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A compiled program. Its report and its module are worked out when they are first asked for."""

    program: Program
    """The compiled circuit, as gate tables."""
    original: Program
    """The circuit as it was read."""
    source: Source
    options: Options
    passes: tuple[ModulePass, ...]
    seconds: Mapping[str, float]
    """The time spent in each pass."""
    lowered: ModuleOp | None = None
    """What the pipeline made of `program` in the `pulse` or `eqasm` dialect, if it went that far."""
    unrounded: Program | None = None
    """The circuit just before `round-angles`, if that ran."""
    qiskit_circuit: Any = None
    """The circuit, if it came from Qiskit."""
    qiskit_target: Any = None
    """The device, if it came from Qiskit."""
    pulse_passes: tuple[str, ...] = ()
    """The names of the user's passes that changed `lowered`. `program` does not show their work."""

    @cached_property
    def report(self) -> Report:
        """The figures and layouts that `--report` writes."""
        found = report(self.program)
        if self.options.bind:
            found["parameters"] = dict(self.options.bind)
        if self.options.shots:
            found["shots"] = self.options.shots
        promises = {
            "order": self._kept_order,
            "verbatim": self._is_verbatim,
            "initially_zero": self.program.initially_zero,
        }
        found |= {name: value for name, value in promises.items() if value != _USUAL_PROMISES[name]}
        if self.options.sweep:
            found["sweep"] = [sweep._asdict() for sweep in self.options.sweep]
        if figures := formats.FORMATS[self.format].figures:
            found |= figures(self._module_for(self.format))
        return found | {"seconds": dict(self.seconds)}

    @cached_property
    def module(self) -> ModuleOp:
        """The compiled circuit as IR, with one op for each gate. Changing it does not change the result."""
        module = build_module(self.program)
        unpack(module)
        return module

    @property
    def pipeline(self) -> str:
        """The passes, as `qir-opt -p` takes them."""
        from qir.driver.spelling import spell

        return spell(self.passes)

    @property
    def format(self) -> str:
        """The format that the options name, or else the device's own."""
        if self.options.emit:
            return self.options.emit
        if "pulse" in self.options.edited_stages:
            return "openpulse"
        if self.program.timed:
            return "cqasm" if self.program.require_device("format").runs_xy_pulses else "qasm3"
        return "qasm3" if self.program.expressions else "qasm2"

    def emit(self, format: str | None = None) -> str:
        """The program as text."""
        if isinstance(output := self._emit(format), bytes):
            raise QirError(f"`{format or self.format}` is not text; use `emit_bytes`")
        return output

    def emit_bytes(self, format: str | None = None) -> bytes:
        """The program as the bytes of a file, in a binary format or as UTF-8."""
        output = self._emit(format)
        return output if isinstance(output, bytes) else output.encode()

    def side_files(self, format: str | None = None) -> dict[str, str]:
        """By suffix, the files that a hardware format needs beside the program."""
        format = formats.check_format(format or self.format)
        with located(self.source):
            return formats.side_files(self._module_for(format), format)

    def timeline(self, svg: bool = False) -> str:
        """The schedule as a page of HTML, or as a picture."""
        from qir.backends import timeline

        return timeline.emit(self._traced, self.source, svg, self.original)

    @cached_property
    def _traced(self) -> Program:
        from qir.driver.tracing import traced

        return traced(self.original, self.passes, self.program)

    def to_qiskit(self, delays: bool = False) -> Any:
        """The program as a `QuantumCircuit` with a `layout`. With `delays`, these spell out its schedule."""
        from qir.qiskit import to_qiskit

        return to_qiskit(self.program, self.qiskit_circuit, self.qiskit_target, delays, self.options.bind)

    def verify(self) -> Verdict:
        """Checks that the program is legal on its device, and equivalent to the original."""
        from qir.verification import verify

        original, compiled = (
            bind(program, self.options.bind) if self.options.bind and program.expressions else program
            for program in (self.original, self.unrounded or self.program)
        )
        verdict = verify(
            original, compiled, self.options.fixed_angles, order=self._kept_order, verbatim=self._is_verbatim
        )
        if self.pulse_passes and verdict.ok:
            cause = f"the schedule is verified, but `{self.pulse_passes[0]}` then ran on the pulses, which are not read"
            return replace(verdict, status="not proven", reason=cause)
        if self.unrounded and verdict.ok:
            return replace(verdict, reason=f"{verdict.reason}; angles were then rounded, within `rounding_error_bound`")
        return verdict

    @property
    def _is_verbatim(self) -> bool:
        return any(isinstance(a_pass, Verbatim) for a_pass in self.passes)

    @property
    def _kept_order(self) -> Literal["all", "reused", "any"]:
        """The gates whose order the passes were told to keep."""
        keeping = [a_pass.everything for a_pass in self.passes if isinstance(a_pass, KeepOrder)]
        if self._is_verbatim or any(keeping):
            return "all"
        return "reused" if keeping and "reordered_checks" not in self.program.statistics else "any"

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the symbolic angles that are still to be bound."""
        return parameter_names(self.program)

    def bind(self, values: Values) -> Result:
        """The same placement and schedule with values for all parameters, by name or in the order of `parameters`."""
        named = by_name(self.parameters, values)
        if not named:
            return self
        if self.pulse_passes:
            raise QirError(f"`{self.pulse_passes[0]}` ran on symbolic pulses; compile with `bind` instead")
        with located(self.source):
            bound = bound_program(self.program, named, self.options)
        return replace(self, program=bound, options=replace(self.options, bind=named), lowered=None)

    def _emit(self, format: str | None) -> str | bytes:
        format = formats.check_format(format or self.format)
        with located(self.source):
            if self.program.detectors and format not in ("stim", "mlir"):
                _warn_of_rounds(self.program, format)
            return formats.emit(self._module_for(format), format)

    def _module_for(self, format: str) -> ModuleOp:
        lowering = formats.FORMATS[format].lowering
        if self.lowered and (format == self.options.emit or (lowering and self.pulse_passes)):
            return self.lowered
        run = Run(self.program)
        if lowering:
            # The program is mapped already, so only what the format adds from the schedule on can run.
            stages = lowering(replace(self.options, emit=format))
            for a_pass in in_order({name: passes for name, passes in stages.items() if name not in MAPPING_STAGES}):
                run.apply(a_pass)
        elif self.pulse_passes:
            warn(f"`{format}` holds gates, and does not show what `{self.pulse_passes[0]}` did to the pulses")
        return run.module

    def _repr_html_(self) -> str:
        from qir.backends.timeline import embedded

        return embedded(self.timeline())

    def _repr_svg_(self) -> str:
        return self.timeline(svg=True)

    def __repr__(self) -> str:
        shown = ("device", "latency_cycles", "gates", "two_qubit_gates", "depth")
        return f"<qir.Result {' '.join(f'{name}={self.report[name]}' for name in shown if name in self.report)}>"


def _warn_of_rounds(program: Program, format: str) -> None:
    for loop in (node for node in walk(program.body) if isinstance(node, For) and node.count > 1):
        if any(Gate.MEASURE in table.gate for table in tables(loop.body)):
            cause = f"in `{format}` each round of this loop overwrites the results of the one before; `stim` keeps them"
            return warn(cause, program.source_name, loop.line)
