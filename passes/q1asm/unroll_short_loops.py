from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from qir.core.q1asm.expansion import JUMP_NS, slack_ns
from qir.core.q1asm.instructions import Code, Instruction, Loop, Sequencer, Statement
from qir.passes.q1asm.drop_repeated_settings import without_repeats
from qir.passes.q1asm.sequencer_pass import SequencerPass


@dataclass(frozen=True)
class UnrollShortLoops(SequencerPass):
    """Puts several passes into the body of a loop that is over before the classical core has jumped back."""

    name = "unroll-short-loops"

    def transform(self, sequencer: Sequencer) -> Code:
        return tuple(_unrolled(sequencer.code))


def _unrolled(code: Code) -> Iterator[Statement]:
    for statement in code:
        if isinstance(statement, Instruction):
            yield statement
            continue
        body = tuple(_unrolled(statement.body))
        if not isinstance(statement, Loop) or (copies := _copies(body)) == 1:
            yield statement._replace(body=body)
            continue
        passes, rest = divmod(statement.passes, copies)
        yield from [Loop(passes, body * copies, statement.line)] if passes > 1 else body * copies * passes
        yield from body * rest


def _copies(body: Code) -> int:
    """The fewest that outlast their jump, or 1 if no number does. Later copies may need fewer settings."""
    if (first := slack_ns(without_repeats(body))) >= JUMP_NS:
        return 1
    further = slack_ns(without_repeats(body * 2)) - first
    return 1 + math.ceil((JUMP_NS - first) / further) if further > 0 else 1
