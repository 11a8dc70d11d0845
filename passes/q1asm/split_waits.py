from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from qir.core.q1asm.instructions import MAX_NS, MIN_NS, Code, Instruction, Loop, Sequencer, Statement
from qir.passes.q1asm.sequencer_pass import SequencerPass

_LOOP_INSTRUCTIONS = 3


@dataclass(frozen=True)
class SplitWaits(SequencerPass):
    """Follows an instruction that lasts longer than its 16 bits can say with waits, in a loop if that is shorter."""

    name = "split-waits"

    def transform(self, sequencer: Sequencer) -> Code:
        return tuple(_split(sequencer.code))


def _split(code: Code) -> Iterator[Statement]:
    for statement in code:
        if not isinstance(statement, Instruction):
            yield statement._replace(body=tuple(_split(statement.body)))
        elif (ns := statement.ns) is None or ns <= MAX_NS:
            yield statement
        else:
            full, first = divmod(ns, MAX_NS)
            wait = Instruction("wait", (MAX_NS,), statement.line)
            if first < MIN_NS:
                # Too little is left for an instruction, so one full wait is shared out.
                yield from (statement.lasting(first + MIN_NS), wait.lasting(MAX_NS - MIN_NS))
                full -= 1
            else:
                yield statement.lasting(first)
            yield from [wait] * full if full <= _LOOP_INSTRUCTIONS else [Loop(full, (wait,), statement.line)]
