"""Writes a pulse program as OpenQASM 3 with OpenPulse blocks for its runs."""

from __future__ import annotations

from functools import cache

from qir.backends.openpulse.declarations import Declarations, readout_frames
from qir.backends.qasm_text.conditions import indented
from qir.backends.qasm_text.names import layout_comments
from qir.core.feedback import bits_tested
from qir.core.program import Program
from qir.core.pulses import Branch, PulseProgram, Repeat, Run, Score
from qir.core.timing import feedback_cycles


def emit(program: PulseProgram, header: Program) -> str:
    """`header` is the program that the pulses came from, for its device, bits and parameters."""
    declared = Declarations(program, header)
    body = _Writer(declared).score(program.score, 0)
    if program.shots > 1:
        cleared = [f"{declared.bits[bit]} = 0;" for bit in sorted(bits_tested(program.score))]
        body = _loop(declared.shot_index, program.shots, [*cleared, *body])
    head = ["OPENQASM 3.0;", 'defcalgrammar "openpulse";', *layout_comments(header), *declared.variables()]
    return "\n".join([*head, *_cal(list(declared.calibration())), *declared.measurements(), *body, ""])


def _cal(statements: list[str]) -> list[str]:
    return ["cal {", *indented(statements), "}"] if statements else []


def _loop(index: str, count: int, body: list[str]) -> list[str]:
    return [f"for int {index} in [1:{count}] {{", *indented(body), "}"]


class _Writer:
    """The clocks of all frames agree before and after each part of a score."""

    def __init__(self, declared: Declarations) -> None:
        self.declared = declared
        self.time = cache(declared.time)
        self.frames = [frame.name for frame in declared.frames]
        self.feedback = _cal(self._delay_all(feedback_cycles(declared.device)))

    def score(self, score: Score, depth: int) -> list[str]:
        lines: list[str] = []
        conditions = self.declared.conditions
        for part in score:
            if isinstance(part, Run):
                lines += self._run(part)
            elif isinstance(part, Repeat):
                lines += _loop(self.declared.loop_indices[depth], part.count, self.score(part.body, depth + 1))
            elif isinstance(part, Branch):
                arms = self.score(part.then, depth), self.score(part.otherwise, depth)
                lines += [*self.feedback, *conditions.branch(part.condition, *arms)]
            else:
                body = indented([*self.score(part.body, depth), *self.feedback])
                lines += [*self.feedback, f"while ({conditions.spell(part.condition)}) {{", *body, "}"]
        return lines

    def _run(self, run: Run) -> list[str]:
        """Each frame has its own clock, so the measurements can follow the plays in the text."""
        clocks = dict.fromkeys(self.frames, 0)
        lines = _cal(self._plays(run, clocks))
        for pulse in (pulse for pulse in run.pulses if pulse.kind == "acquire"):
            for qubit, bit in zip(pulse.qubits, pulse.bits):
                frames = readout_frames(qubit)
                if idle := pulse.start - clocks[frames[0]]:
                    lines.append(f"cal {{ delay[{self.time(idle)}] {', '.join(frames)}; }}")
                lines.append(f"{self.declared.bits[bit]} = measure ${qubit};")
                clocks |= dict.fromkeys(frames, pulse.start + pulse.cycles)
        aligned = [f"barrier {', '.join(self.frames)};"] if run.pulses else []
        return lines + _cal([*aligned, *self._delay_all(run.cycles - max(clocks.values(), default=0))])

    def _plays(self, run: Run, clocks: dict[str, int]) -> list[str]:
        lines = []
        # Where one waveform leaves for several qubits with different lengths, the generator plays only the longest.
        for pulse in sorted(run.pulses, key=lambda pulse: (pulse.start, -pulse.cycles)):
            for frame, envelope in self.declared.plays(pulse) if pulse.kind != "acquire" else ():
                if clocks[frame] < pulse.start:
                    lines.append(f"delay[{self.time(pulse.start - clocks[frame])}] {frame};")
                if clocks[frame] <= pulse.start:
                    lines.append(f"play({frame}, {envelope});")
                    clocks[frame] = pulse.start + pulse.cycles
        return lines

    def _delay_all(self, cycles: int) -> list[str]:
        return [f"delay[{self.time(cycles)}] {', '.join(self.frames)};"] if cycles and self.frames else []
