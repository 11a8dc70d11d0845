"""From regions to the sequencer's own instructions, each with the time that it costs the classical core."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple, TypeAlias

from qir.core.q1asm.instructions import MAX_NS, MIN_NS, REGISTERS, STEPS_PER_TURN, Code, Instruction, Loop, When

CLOCK_NS = 4
JUMP_NS = 24
SCRATCH = "R1"
"""Holds what is left of a long wait. R0 counts bins, sweeps take registers from R2 up, and loops from R63 down."""

_ARITHMETIC_NS = 12
_CHUNK_NS = 1 << 15


class Step(NamedTuple):
    """One instruction. Where a jump may pass it over, its times are those of the worse case."""

    text: str
    core_ns: int = CLOCK_NS
    real_ns: int | None = None  # if it enters the real-time queue, its shortest length
    label: str = ""
    line: int = 0


class Repetition(NamedTuple):
    passes: int
    steps: list[Step | Repetition]  # with the jump back


Steps: TypeAlias = list[Step | Repetition]


def expand(code: Code) -> Steps:
    return [*_Expander().code(code, 0, None), Step("stop", real_ns=0)]


def listing(steps: Steps) -> Iterator[Step]:
    """The program as it stands in memory."""
    for step in steps:
        if isinstance(step, Step):
            yield step
        else:
            yield from listing(step.steps)


def size(code: Code) -> int:
    return sum(1 for _ in listing(expand(code)))


def slack_ns(code: Code) -> int:
    """By how much one pass of `code` lasts longer than the classical core needs for it."""

    def slack(steps: Steps) -> int:
        return sum((s.real_ns or 0) - s.core_ns if isinstance(s, Step) else s.passes * slack(s.steps) for s in steps)

    return slack(expand(code)[:-1])


class _Expander:
    def __init__(self) -> None:
        self.numbers = count()

    def code(self, code: Code, depth: int, guard: When | None) -> Steps:
        """Under a `guard`, an instruction that is skipped waits for its own length, so both outcomes take as long."""
        steps: Steps = []
        condition = ""
        for statement in code:
            if isinstance(statement, Loop):
                steps += self._loop(statement, depth, guard)
                condition = ""
            elif isinstance(statement, When):
                steps += [*self.code(statement.body, depth, statement), Step(f"set_cond 0,0,0,{MIN_NS}")]
            else:
                if guard and (statement.ns is not None or statement.mnemonic == "wait_for"):
                    wanted = f"1,{guard.mask},{guard.operator},{statement.ns}" if statement.ns else f"0,0,0,{MIN_NS}"
                    steps += [Step(f"set_cond {wanted}")] * (wanted != condition)
                    condition = wanted
                steps += self._instruction(statement)
        return steps

    def _loop(self, loop: Loop, depth: int, guard: When | None) -> Steps:
        counter, label = f"R{REGISTERS - 1 - depth}", f"loop{next(self.numbers)}"
        first, *rest = self.code(loop.body, depth + 1, guard) or [Step("nop")]
        # A repetition follows its own `move`, and no expansion opens with a label.
        assert isinstance(first, Step) and not first.label
        body = [first._replace(label=label), *rest, Step(f"loop {counter},@{label}", JUMP_NS, line=loop.line)]
        return [Step(f"move {loop.passes},{counter}"), Repetition(loop.passes, body)]

    def _instruction(self, instruction: Instruction) -> list[Step]:
        mnemonic, operands, line = instruction
        if mnemonic == "wait_for":
            return self._wait_for(str(operands[0]), int(operands[1]), int(operands[2]), line)
        if mnemonic == "add_phase":
            register, label = operands[0], f"turn{next(self.numbers)}"
            return [
                Step(f"add {register},{operands[1]},{register}", _ARITHMETIC_NS),
                Step("nop"),
                Step(f"jlt {register},{STEPS_PER_TURN},@{label}", JUMP_NS),
                Step(f"sub {register},{STEPS_PER_TURN},{register}", 0),
                Step("nop", label=label),
            ]
        core_ns = _ARITHMETIC_NS if mnemonic in ("add", "asr") else CLOCK_NS
        if len(operands) > 1 and mnemonic != "move" and isinstance(operands[0], str) and isinstance(operands[1], str):
            core_ns += CLOCK_NS
        return [Step(f"{mnemonic} {','.join(map(str, operands))}".rstrip(), core_ns, instruction.ns, line=line)]

    def _wait_for(self, register: str, least: int, most: int, line: int) -> list[Step]:
        number = next(self.numbers)
        steps = []
        if most > MAX_NS:
            # Each pass of this loop waits far longer than it takes, so only the way into it counts.
            steps = [
                Step(f"move {register},{SCRATCH}"),
                Step(f"jlt {register},{MAX_NS},@rest{number}", JUMP_NS),
                Step(f"sub {SCRATCH},{_CHUNK_NS},{SCRATCH}", 0, label=f"chunk{number}"),
                Step(f"wait {_CHUNK_NS}", CLOCK_NS),
                Step(f"jge {SCRATCH},{MAX_NS},@chunk{number}", 0),
                Step(f"wait {SCRATCH}", CLOCK_NS, min(least, MAX_NS - _CHUNK_NS), f"rest{number}", line),
            ]
        steps = steps or [Step(f"wait {register}", CLOCK_NS, least, line=line)]
        if least:
            return steps
        return [Step(f"jlt {register},{MIN_NS},@none{number}", JUMP_NS), *steps, Step("nop", label=f"none{number}")]
