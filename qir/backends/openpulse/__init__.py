"""Writes a pulse program as OpenQASM 3 on physical qubits, with an OpenPulse `defcal` for each of its gates."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from qir.backends.openpulse.declarations import Declarations, Defcal, with_leads
from qir.backends.qasm_text.conditions import indented
from qir.backends.qasm_text.names import layout_comments
from qir.core.devices.control import Control
from qir.core.diagnostics import warn
from qir.core.expressions import Apply, spell, spell_delay
from qir.core.feedback import bits_tested
from qir.core.placeholders import warn_of_placeholders
from qir.core.program import For, If, Program
from qir.core.pulses import Pulse, PulseProgram, Run, Score
from qir.core.timing import feedback_cycles

_LEFT_TO_THE_BACKEND = (
    "drive_latency_ns", "flux_latency_ns", "coupler_latency_ns", "readout_latency_ns", "acquire_delay_ns",
    "integration_ns", "threshold", "threshold_degrees",
)  # fmt: skip


def emit(program: PulseProgram, header: Program) -> str:
    """`header` is the program that the pulses came from, for its device, bits and parameters."""
    declared = Declarations(program, header)
    body = _Writer(declared).score(program.score, 0)
    if program.shots > 1 or program.sweeps:
        body = [*(f"{declared.bits[bit]} = 0;" for bit in sorted(bits_tested(program.score))), *body]
    for depth, sweep in reversed(list(enumerate(program.sweeps))):
        body = _loop(declared.sweep_indices[depth], 0, sweep.points - 1, [declared.swept_value(depth), *body])
    if program.shots > 1:
        body = _loop(declared.shot_index, 1, program.shots, body)
    head = ["OPENQASM 3.0;", 'defcalgrammar "openpulse";', *layout_comments(header), *declared.variables()]
    calibration = ["cal {", *indented(list(declared.calibration())), "}", *declared.gates(), *declared.measurements()]
    warn_of_placeholders(program, declared.device)
    _warn_of_unwritten(declared.device.control)
    return "\n".join([*head, *calibration, *body, ""])


def _warn_of_unwritten(control: Control) -> None:
    everywhere = [
        control,
        *(control.of_qubit(q) for q, _ in control.qubits),
        *(control.of_edge(*e) for e, _ in control.edges),
    ]
    if keys := [key for key in _LEFT_TO_THE_BACKEND if any(getattr(figures, key) for figures in everywhere)]:
        warn(f"OpenPulse has no place for {', '.join(keys)}; set them on the ports of the backend that runs it")


def _loop(index: str, first: int, last: int, body: list[str]) -> list[str]:
    return [f"for int {index} in [{first}:{last}] {{", *indented(body), "}"]


class _Writer:
    """A gate starts as soon as its qubits are free. Their clocks agree before and after each part of a score."""

    def __init__(self, declared: Declarations) -> None:
        self.declared = declared
        self.time = cache(declared.time)
        self.all_qubits = ", ".join(f"${qubit}" for qubit in declared.qubits)
        self.feedback = self._delay_all(feedback_cycles(declared.device))

    def score(self, score: Score, depth: int) -> list[str]:
        lines: list[str] = []
        conditions = self.declared.conditions
        for part in score:
            if isinstance(part, Run):
                lines += self._run(part)
            elif isinstance(part, For):
                lines += _loop(self.declared.loop_indices[depth], 1, part.count, self.score(part.body, depth + 1))
            elif isinstance(part, If):
                arms = self.score(part.then, depth), self.score(part.otherwise, depth)
                lines += [*self.feedback, *conditions.branch(part.condition, *arms)]
            else:
                body = indented([*self.score(part.body, depth), *self.feedback])
                lines += [*self.feedback, f"while ({conditions.spell(part.condition)}) {{", *body, "}"]
        return lines

    def _run(self, run: Run) -> Iterator[str]:
        clocks = dict.fromkeys(self.declared.qubits, 0)
        for pulse, leads in with_leads(run.pulses):
            if pulse.kind == "delay":
                # One statement for all qubits would also align them.
                yield from (f"delay[{self._length(pulse)}] ${qubit};" for qubit in clocks)
            for place, defcal in enumerate(self.declared.defcals(pulse, leads)):
                for qubit in defcal.qubits if pulse.cycles else ():
                    if clocks[qubit] < pulse.start:
                        yield f"delay[{self.time(pulse.start - clocks[qubit])}] ${qubit};"
                    clocks[qubit] = pulse.start + pulse.cycles
                target = f"{self.declared.bits[pulse.bits[place]]} = " if pulse.bits else ""
                qubits = ", ".join(f"${qubit}" for qubit in defcal.qubits)
                yield f"{target}{self.declared.gate(defcal)}{self._argument(pulse, defcal)} {qubits};"
        if run.pulses:
            yield f"barrier {self.all_qubits};"
        yield from self._delay_all(run.cycles - max(clocks.values(), default=0))

    def _length(self, delay: Pulse) -> str:
        if delay.expression is None:
            return f"{delay.amount!r}ns"
        return spell_delay(self.declared.expressions[delay.expression], delay.amount, 0)

    def _argument(self, pulse: Pulse, defcal: Defcal) -> str:
        expressions = self.declared.expressions
        if pulse.kind != "shift":
            return "" if defcal.expression is None else f"({spell(expressions[defcal.expression])})"
        if pulse.expression is None:
            return f"({pulse.amount!r})"
        return f"({spell(Apply('*', (pulse.amount, expressions[pulse.expression])))})"

    def _delay_all(self, cycles: int) -> list[str]:
        return [f"delay[{self.time(cycles)}] {self.all_qubits};"] if cycles and self.all_qubits else []
