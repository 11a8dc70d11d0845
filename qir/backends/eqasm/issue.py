"""How fast the processor must issue words. The timeline does not wait for it, so a late word is a late pulse."""

from __future__ import annotations

from typing import Any, NamedTuple

from qir.core.eqasm.instructions import Bundle, Code, Instruction, Label, branch_targets, number, word_count

DELAY_SLOTS = 2


class Point(NamedTuple):
    """The words issued so far and the cycles by which they have advanced the timeline, or a difference of those."""

    words: int = 0
    cycles: int = 0

    def since(self, earlier: Point) -> Point:
        return Point(self.words - earlier.words, self.cycles - earlier.cycles)


class _Way(NamedTuple):
    """One way through the branches to a statement."""

    now: Point = Point()
    on_time: Point = Point()  # the last bundle that was not behind
    bundle: Point = Point()  # the last bundle


def issue_figures(code: Code, words_per_cycle: float) -> dict[str, Any]:
    """The worst run is the stretch of the program over which the processor falls furthest behind the timeline.

    The peak is the highest rate from one bundle to the next. The words before the timeline starts count in neither.
    """
    scan = _Scan(words_per_cycle)
    scan.follow(code)
    worst = scan.worst or Point()
    return {
        "words": sum(map(word_count, code)),
        "issue_words_per_cycle": words_per_cycle,
        "peak_words_per_cycle": round(scan.peak, 3),
        "worst_run": {
            "words": worst.words,
            "cycles": worst.cycles,
            "words_per_cycle": round(worst.words / max(worst.cycles, 1), 3),
            "words_behind": max(scan.behind(worst), 0.0),
        },
    }


class _Scan:
    """Kadane's search for the stretch of greatest sum. Where ways meet, it goes on with the one further behind."""

    def __init__(self, words_per_cycle: float) -> None:
        self.rate = words_per_cycle
        self.worst: Point | None = None
        self.peak = 0.0

    def behind(self, stretch: Point) -> float:
        return stretch.words - self.rate * stretch.cycles

    def follow(self, code: Code) -> None:
        targets = branch_targets(code)
        arriving: dict[int, list[_Way]] = {}
        way: _Way | None = _Way()
        for place, statement in enumerate(code):
            if isinstance(statement, Label):
                ways = [*arriving.get(place, ()), *([way] if way else ())]
                way = max(ways, key=lambda way: self.behind(way.now.since(way.on_time)), default=None)
                arriving[place] = [way] if way else []
            elif way and isinstance(statement, Bundle):
                way = self._deadline(_advanced(way, word_count(statement), statement.interval))
            elif way and isinstance(statement, Instruction):
                way = _advanced(way, word_count(statement), number(statement) if statement.mnemonic == "qwait" else 0)
                if (target := targets.get(place)) is None:
                    continue
                taken = _advanced(way, DELAY_SLOTS, 0)
                if target > place:
                    arriving.setdefault(target, []).append(taken)
                elif arriving[target] and isinstance(head := code[target], Label):
                    way = self._further_passes(way, taken.now.since(arriving[target][0].now), head.repeats - 1)
                way = None if statement.operands[0] == "always" else way

    def _further_passes(self, way: _Way, one_pass: Point, count: int) -> _Way:
        """A loop that falls behind in each pass adds up what it loses."""
        if count < 1 or self.behind(one_pass) <= 0:
            return way
        later = _advanced(way, count * one_pass.words, count * one_pass.cycles)
        self._note(later.now.since(way.on_time))
        self.peak = max(self.peak, one_pass.words / max(one_pass.cycles, 1))
        return later._replace(bundle=later.now.since(way.now.since(way.bundle)))

    def _deadline(self, way: _Way) -> _Way:
        step, run = way.now.since(way.bundle), way.now.since(way.on_time)
        self.peak = max(self.peak, step.words / max(step.cycles, 1))
        self._note(run)
        return _Way(way.now, way.on_time if self.behind(run) > 0 else way.now, way.now)

    def _note(self, run: Point) -> None:
        if self.worst is None or self.behind(run) > self.behind(self.worst):
            self.worst = run


def _advanced(way: _Way, words: int, cycles: int) -> _Way:
    if not cycles and not way.now.cycles:
        return way
    return _Way(Point(way.now.words + words, way.now.cycles + cycles), way.on_time, way.bundle)
