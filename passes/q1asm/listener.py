"""One line's share of a program, and how its sequencer tells from its counts of triggers which arm to play."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple, TypeAlias

from qir.core.conditions import bits_read, holds
from qir.core.diagnostics import QirError
from qir.core.program import For, If, While, walk
from qir.core.pulses import Pulse, Run, Score, scores_in
from qir.core.q1asm.instructions import CONDITIONS
from qir.core.q1asm.outputs import Line
from qir.core.timing import feedback_cycles
from qir.passes.q1asm.lines import Lines, Send

_TRUTHS: dict[str, Callable[[list[bool]], bool]] = {"or": any, "and": all, "xor": lambda values: sum(values) % 2 == 1}


class Stretch(NamedTuple):
    """What one line does in a run."""

    cycles: int
    pulses: tuple[Pulse, ...] = ()
    clearing: Send | None = None  # the result before which the counts of triggers must be cleared


class Repeated(NamedTuple):
    passes: int
    body: Part
    line: int


class Guarded(NamedTuple):
    mask: int
    operator: int
    body: Part
    line: int


Part: TypeAlias = "tuple[Stretch | Repeated | Guarded, ...]"


class _Counts(NamedTuple):
    """What a sequencer's counts of triggers say at some point of the program, whichever way it came."""

    held: frozenset[tuple[int, int]]  # each bit that is the count of a qubit's address, with that qubit
    unwritten: frozenset[int]  # the bits that are still 0
    dirty: frozenset[int]  # the qubits whose counts may not be 0

    def either(self, other: _Counts) -> _Counts:
        def holds_in(counts: _Counts, bit: int, qubit: int) -> bool:
            return (bit, qubit) in counts.held or (bit in counts.unwritten and qubit not in counts.dirty)

        held = {pair for pair in self.held | other.held if holds_in(self, *pair) and holds_in(other, *pair)}
        return _Counts(frozenset(held), self.unwritten & other.unwritten, self.dirty | other.dirty)


class Listener:
    def __init__(self, lines: Lines, line: Line) -> None:
        self.lines, self.line = lines, line
        branches = [part for part in walk(lines.program.score) if isinstance(part, If)]
        own = [branch for branch in branches if self._plays(branch.then + branch.otherwise)]
        self.tested = frozenset(bit for branch in own for bit in bits_read(branch.condition))
        self.inverted: dict[int, bool] = {}  # by the addresses that the line tests
        self._loop_heads: dict[tuple[int, _Counts], _Counts] = {}
        repeats = lines.program.shots > 1 or bool(lines.program.sweeps)
        counts = _Counts(frozenset(), self.tested, frozenset(lines.addresses if repeats else ()))
        self.part = self._score(lines.program.score, counts, True)[0]

    def _plays(self, score: Score) -> bool:
        runs = (id(part) for part in walk(score) if isinstance(part, Run))
        return any(self.line in self.lines.dealt[run] or self.lines.delays[run] for run in runs)

    def _cycles(self, score: Score) -> int:
        def cycles(part: Run | If[Run] | For[Run] | While[Run]) -> int:
            if isinstance(part, Run):
                return part.cycles
            longest = max(map(self._cycles, scores_in(part)))
            return part.count * longest if isinstance(part, For) else feedback_cycles(self.lines.device) + longest

        return sum(map(cycles, score))

    def _score(self, score: Score, counts: _Counts, final: bool) -> tuple[Part, _Counts]:
        """Unless it is the `final` walk, only the counts are wanted, and they may yet prove too hopeful."""
        found: list[Stretch | Repeated | Guarded] = []
        for part in score:
            if isinstance(part, Run):
                clearing, counts = self._count(part, counts)
                own = [*self.lines.delays[id(part)], *self.lines.dealt[id(part)].get(self.line, ())]
                found.append(Stretch(part.cycles, tuple(sorted(own, key=lambda pulse: pulse.start)), clearing))
            elif isinstance(part, For):
                body, counts = self._score(part.body, self._loop_head(part, counts), final)
                if all(isinstance(inner, Stretch) and inner == Stretch(inner.cycles) for inner in body):
                    found.append(Stretch(self._cycles((part,))))
                else:
                    found.append(Repeated(part.count, body, part.line))
            elif isinstance(part, If):
                (then, one), (otherwise, other) = (self._score(arm, counts, final) for arm in scores_in(part))
                found += self._branch(part, then, otherwise, counts) if final else ()
                counts = one.either(other)
        return tuple(found), counts

    def _loop_head(self, loop: For[Run], entry: _Counts) -> _Counts:
        """The counts at the start of any pass."""
        if self.tested and (id(loop), entry) not in self._loop_heads:
            head = entry
            while (merged := head.either(self._score(loop.body, head, False)[1])) != head:
                head = merged
            self._loop_heads[id(loop), entry] = head
        return self._loop_heads.get((id(loop), entry), entry)

    def _count(self, run: Run, counts: _Counts) -> tuple[Send | None, _Counts]:
        """Counts are cleared before the first result that the line needs, unless it still needs an earlier one."""
        if not self.tested:
            return None, counts
        written, clearing = self.lines.results[id(run)].keys(), None
        held, dirty = {bit: qubit for bit, qubit in counts.held if bit not in written}, set(counts.dirty)
        for send in sorted(self.lines.sends[id(run)]):
            needed = send.bit in self.tested and self.lines.feeds(run, send)
            if needed and dirty and not self.lines.live[id(run)] & self.tested & held.keys():
                clearing, held, dirty = send._replace(ns=send.ns - self.lines.skew_ns // 2), {}, set()
            held = {bit: qubit for bit, qubit in held.items() if qubit != send.qubit}
            if needed and send.qubit not in dirty:
                held[send.bit] = send.qubit
            dirty.add(send.qubit)
        return clearing, _Counts(frozenset(held.items()), counts.unwritten.difference(written), frozenset(dirty))

    def _branch(self, branch: If[Run], then: Part, otherwise: Part, counts: _Counts) -> Part:
        wait, whole = Stretch(feedback_cycles(self.lines.device)), self._cycles((branch,))
        playing = [self._plays(arm) for arm in scores_in(branch)]
        if any(isinstance(s, Stretch) and s.clearing for s in _flat(then + otherwise)):
            raise self._lost(branch, "a result that was itself measured in a branch")
        if not any(playing):
            return (Stretch(whole),)
        if all(playing):
            raise self._lost(branch, "a branch with pulses in both arms, of which the first measures a tested bit")
        body, arm = (then, branch.then) if playing[0] else (otherwise, branch.otherwise)
        rest = Stretch(whole - wait.cycles - self._cycles(arm))
        bits, source = sorted(bits_read(branch.condition) - counts.unwritten), dict(counts.held)
        for bit in (bit for bit in bits if bit not in source):
            raise self._lost(branch, f"`{self.lines.bit_names[bit]}` apart from other results of its qubit")
        truths = {}
        values = [0] * len(self.lines.bit_names)
        for row in product((False, True), repeat=len(bits)):
            for bit, value in zip(bits, row):
                values[bit] = value
            truths[row] = holds(branch.condition, values) == playing[0]
        if len(set(truths.values())) == 1:
            return (wait, *body, rest) if all(truths.values()) else (Stretch(whole),)
        remeasured = {s.qubit for run in walk(arm) if isinstance(run, Run) for s in self.lines.sends[id(run)]}
        if remeasured & {source[bit] for bit in bits}:
            raise self._lost(branch, "its condition while the arm measures a tested qubit again")
        addresses = [self.lines.addresses[source[bit]] for bit in bits]
        mask = sum(1 << address - 1 for address in addresses)
        return wait, Guarded(mask, self._operator(truths, addresses, branch), body, branch.line), rest

    def _operator(self, truths: dict[tuple[bool, ...], bool], addresses: list[int], branch: If[Run]) -> int:
        """A sequencer may invert an address, but only for its whole program."""
        lone = [row for row, truth in truths.items() if sum(truths.values()) == (1 if truth else len(truths) - 1)]
        for pattern in [(False,) * len(addresses), *lone, *(tuple(not value for value in row) for row in lone)]:
            flips = [self.inverted.get(address, flip) for address, flip in zip(addresses, pattern)]
            for name, truth in _TRUTHS.items():
                agree = {truth([a != b for a, b in zip(row, flips)]) == wanted for row, wanted in truths.items()}
                if len(agree) == 1:
                    self.inverted.update(zip(addresses, flips))
                    return CONDITIONS.index(name) + (False in agree)
        raise QirError(
            f"this condition is past the limit of the trigger network: {self.line.name} can test all, any or the "
            "parity of some bits, each always the same way round; branch on one bit at a time",
            line=branch.line,
        )

    def _lost(self, branch: If[Run], what: str) -> QirError:
        return QirError(
            f"{self.line.name} cannot hold {what}, a limit of the trigger network, whose counts are only cleared "
            "all at once; test each result right after its measurement",
            line=branch.line,
        )


def _flat(part: Part) -> Iterator[Stretch | Repeated | Guarded]:
    for item in part:
        yield item
        if not isinstance(item, Stretch):
            yield from _flat(item.body)
