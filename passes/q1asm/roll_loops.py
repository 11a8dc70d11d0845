from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qir.core.q1asm.expansion import JUMP_NS, size, slack_ns
from qir.core.q1asm.instructions import Code, Instruction, Loop, Sequencer, Statement
from qir.passes.q1asm.sequencer_pass import SequencerPass

_WINDOWS = (4, 32, 256, 2048)
_PERIODS_PER_WINDOW = 3
_ROUNDS = 8
_LOOP_INSTRUCTIONS = 2


@dataclass(frozen=True)
class RollLoops(SequencerPass):
    """Turns stretches that repeat back to back into loops, where a sequencer's instructions would not fit otherwise.

    That serves circuits that come unrolled, such as the rounds of a memory experiment.
    """

    name = "roll-loops"

    always: bool = False
    """Whether to do so for a sequencer that fits, too."""

    def transform(self, sequencer: Sequencer) -> Code:
        code = sequencer.code
        for _ in range(_ROUNDS):
            if (before := size(code)) <= sequencer.max_instructions and not self.always:
                break
            if size(rolled := _rolled(code)) >= before:
                break
            code = rolled
        return code


def _rolled(code: Code) -> Code:
    """With the stretches of one period rolled: that which saves the most."""
    code = tuple(s if isinstance(s, Instruction) else s._replace(body=_rolled(s.body)) for s in code)
    numbers: dict[Hashable, int] = {}
    text = np.array([numbers.setdefault(_key(statement), len(numbers)) for statement in code], np.int64)
    choices = (list(_repeats(code, text, period)) for period in _periods(text))
    best = max(choices, key=lambda found: sum(period * (passes - 1) for _, period, passes in found), default=[])
    rolled: list[Statement] = []
    done = 0
    for first, period, passes in best:
        rolled += [*code[done:first], Loop(passes, code[first : first + period], code[first].line)]
        done = first + period * passes
    return (*rolled, *code[done:])


def _key(statement: Statement) -> Hashable:
    """All but the source lines."""
    if isinstance(statement, Instruction):
        return statement[:-1]
    return statement[:-2], tuple(map(_key, statement.body))


def _periods(text: NDArray[np.int64]) -> list[int]:
    """The commonest distances from a window of statements to the next that equals it."""
    periods: set[int] = set()
    windows, width = text, 1
    while width < min(_WINDOWS[-1], len(windows)):
        windows = np.unique(windows[:-width] * len(text) + windows[width:], return_inverse=True)[1]
        width *= 2
        if width in _WINDOWS:
            order = np.argsort(windows, kind="stable")
            distances, counts = np.unique(np.diff(order)[np.diff(windows[order]) == 0], return_counts=True)
            periods.update(distances[np.argsort(-counts, kind="stable")[:_PERIODS_PER_WINDOW]].tolist())
    return sorted(periods)


def _repeats(code: Code, text: NDArray[np.int64], period: int) -> Iterator[tuple[int, int, int]]:
    """Each stretch that is worth a loop: its start, the length of a pass that outlasts the jump, and the passes."""
    edges = np.flatnonzero(np.diff(text[:-period] == text[period:], prepend=False, append=False)).reshape(-1, 2)
    done = 0
    for first, last in edges[edges[:, 1] - edges[:, 0] >= period].tolist():
        first = max(first, done)
        if (slack := slack_ns(code[first : first + period])) > 0:
            length = period * -(-JUMP_NS // slack)
            passes = (last + period - first) // length
            if length * (passes - 1) > _LOOP_INSTRUCTIONS:
                done = first + length * passes
                yield first, length, passes
