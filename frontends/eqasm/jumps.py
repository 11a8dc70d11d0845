"""The shape of a program's jumps."""

from __future__ import annotations

from bisect import bisect
from itertools import accumulate

from qir.core.diagnostics import QirError
from qir.core.eqasm.instructions import (
    NOP,
    Code,
    Instruction,
    Label,
    branch_targets,
    is_instruction,
    word_count,
)


class Jumps:
    """Places are indices of statements, and the program's length is the place at which it has stopped."""

    def __init__(self, code: Code) -> None:
        self.code = code
        self.targets = branch_targets(code) | _offset_targets(code)
        self.backward = sorted((place, head) for place, head in self.targets.items() if head <= place)
        self.closing = {head: place for place, head in self.backward if not self.is_unconditional(place)}
        """For the head of each loop that tests at its end, the place of that branch."""

    def is_unconditional(self, place: int) -> bool:
        statement = self.code[place]
        return place in self.targets and isinstance(statement, Instruction) and statement.operands[0] == "always"

    def successors(self, place: int) -> list[int]:
        onward = [] if self.is_unconditional(place) or is_instruction(self.code[place], "stop") else [place + 1]
        return [*onward, self.targets[place]] if place in self.targets else onward

    def is_endless(self, place: int) -> bool:
        loop = range(self.targets[place], place + 1)
        leaves = (
            self.targets.get(inner, place) not in loop or is_instruction(self.code[inner], "stop") for inner in loop
        )
        return bool(loop) and self.is_unconditional(place) and not any(leaves)

    def leaves_loop(self, place: int) -> bool:
        """Whether a forward branch is the exit of a loop that tests before its end."""
        passed = self.backward[bisect(self.backward, (place,)) : bisect(self.backward, (self.targets[place],))]
        return any(head <= place and self.is_unconditional(end) for end, head in passed)

    def meeting(self, place: int) -> int:
        """Where the arms of a forward branch meet: at its target, unless the first arm ends by jumping further."""
        target = self.targets[place]
        for last in range(target - 1, place, -1):
            statement = self.code[last]
            if is_instruction(statement, "stop"):
                return len(self.code)
            if not isinstance(statement, Label) and statement[:2] != NOP[:2]:
                return max(self.targets[last], target) if self.is_unconditional(last) else target
        return target


def _offset_targets(code: Code) -> dict[int, int]:
    addresses = [0, *accumulate(map(word_count, code))]
    targets = {}
    for place, statement in enumerate(code):
        if is_instruction(statement, "br") and isinstance(statement, Instruction):
            if not isinstance(offset := statement.operands[1], int):
                continue
            targets[place] = bisect(addresses, addresses[place] + offset) - 1
            if addresses[targets[place]] != addresses[place] + offset:
                raise QirError(f"no instruction starts {offset} words from here", line=statement.line)
    return targets
