"""Routes ions to their instructions, one instruction at a time, on a space-time reservation table.

It cannot deadlock. At every moment the table holds a legal future for every ion: after its last routed instruction,
a way to a parking place, where it stays for ever. That is never an interaction well, and parked ions never fill a
well. So once all that is booked has happened, any ion can go anywhere, and a later start always succeeds.
An ion's way to its parking place is cancelled when its next instruction is routed.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from qir.core.diagnostics import QirError
from qir.core.ion.fabric import Fabric, Well
from qir.core.ion.program import MAX_MOVES, Instruction, Ion, IonProgram, Move
from qir.passes.ion.kernels.distances import distance
from qir.passes.ion.kernels.pathfinder import Pathfinder
from qir.passes.ion.kernels.reservations import FOREVER

_OUTSIDE = -1


class _Journey(NamedTuple):
    well: int
    since: int  # ticks, as are all times here
    hops: list[tuple[int, int]]  # when each move starts, and where it goes

    @property
    def arrival(self) -> int:
        return self.hops[-1][0] + 1 if self.hops else self.since

    @property
    def goal(self) -> int:
        return self.hops[-1][1] if self.hops else self.well


class Router:
    """Takes a program whose ancillas have creation wells. Call `run` for each instruction, and then `finish`."""

    def __init__(self, program: IonProgram, fabric: Fabric) -> None:
        self._program, self._fabric = program, fabric
        self._paths = Pathfinder(fabric)
        self._wells: list[Well] = self._paths.wells
        self._origins = [self._paths.numbers[ion.origin(fabric)] for ion in program.ions]
        self._visits_left = Counter(ion for instruction in program.instructions for ion in instruction.ions)
        self._visits_left.update(index for index, ion in enumerate(program.ions) if ion.exit)
        self._hops: list[list[tuple[int, int]]] = [[] for _ in program.ions]
        self._parking = [_Journey(_OUTSIDE if ion.entry else at, 0, []) for ion, at in zip(program.ions, self._origins)]
        self._moves = 0
        self._routed: list[Instruction] = []
        self._undo: list[tuple[_Journey, int, int]] = []
        self._well_free: dict[Well, int] = defaultdict(int)
        for ion in self._visits_left:
            self._book(self._parking[ion], FOREVER)

    def hold(self, ion: int, tick: int) -> None:
        """Keeps the ion from setting out for its next instruction before `tick`."""
        parking = self._parking[ion]
        if tick > parking.since:
            self._commit(ion, parking)
            self._parking[ion] = _Journey(parking.goal, max(tick, parking.arrival), [])

    def run(self, instruction: Instruction, well: Well) -> int:
        """Starts the instruction as soon as it can, after those already in `well`, and returns when it ends."""
        number, length = self._paths.numbers[well], self._fabric.duration_ticks(len(instruction.ions))
        start = max(self._well_free[well], *(self._earliest_arrival(ion, well) for ion in instruction.ions))
        while True:
            start = self._paths.first_window(number, start, length, 0)
            self._undo.clear()
            retry = self._try(instruction.ions, number, start, start + length)
            if retry is None:
                break
            for journey, end, ions in reversed(self._undo):
                self._paths.reserve(*journey, end, -ions)
            start = retry
        self._routed.append(replace(instruction, well=well, start_us=start * self._fabric.move_us))
        self._well_free[well] = start + length
        return start + length

    def finish(self) -> IonProgram:
        """Takes the ions to their exits, the latest first."""
        ions = self._program.ions
        leaves = [journey.since for journey in self._parking]
        goals = {n: self._place_of(n) for n, journey in enumerate(self._parking) if journey.well == _OUTSIDE}
        goals |= {n: self._fabric.well_at(ion.exit) for n, ion in enumerate(ions) if ion.exit}
        for ion in sorted(goals, key=lambda ion: -self._earliest_arrival(ion, goals[ion])):
            journey = self._set_out(ion, self._paths.numbers[goals[ion]], 0)
            self._book(journey, journey.arrival)
            self._commit(ion, journey)
            leaves[ion] = journey.arrival
        routed = tuple(self._with_route(*each) for each in zip(ions, self._hops, leaves))
        return replace(self._program, ions=routed, instructions=tuple(self._routed))

    def _try(self, ions: tuple[int, ...], well: int, start: int, end: int) -> int | None:
        """Books an instruction with the ways to it and from it, or else returns the next start worth trying."""
        approaches = []
        for ion in ions:
            approaches.append(self._set_out(ion, well, end))
            if approaches[-1].arrival > start:
                return approaches[-1].arrival
            self._book(approaches[-1], end)
        self._book(_Journey(well, start, []), end, self._fabric.capacity)
        departures = []
        for ion in ions:
            hops = self._paths.park(well, end) if self._visits_left[ion] > 1 else []
            if hops is None:
                return start + 1
            departures.append(_Journey(well, end, hops))
            self._book(departures[-1], FOREVER if hops else end)
        for ion, approach, departure in zip(ions, approaches, departures):
            self._commit(ion, approach)
            self._parking[ion] = departure
            self._visits_left[ion] -= 1
        return None

    def _set_out(self, ion: int, goal: int, until: int) -> _Journey:
        """Cancels the ion's parking, and finds its quickest way to a stay in `goal` that lasts to `until`."""
        well, since, _ = parking = self._parking[ion]
        self._book(parking, FOREVER, -1)
        outside = well == _OUTSIDE
        hops = self._paths.route(self._origins[ion] if outside else well, since, outside, goal, until)
        assert hops is not None, "an ion can always park, wait until the fabric is still, and then go"
        return _Journey(well, since, hops)

    def _book(self, journey: _Journey, end: int, ions: int = 1) -> None:
        self._paths.reserve(*journey, end, ions)
        self._undo.append((journey, end, ions))

    def _commit(self, ion: int, journey: _Journey) -> None:
        self._hops[ion] += journey.hops
        self._moves += len(journey.hops)
        if self._moves > MAX_MOVES:
            raise QirError(f"the ions would make more than the limit of {MAX_MOVES:,} moves; map the circuit in parts")

    def _place_of(self, ion: int) -> Well:
        """Where the ion's next journey starts."""
        well = self._parking[ion].well
        return self._wells[self._origins[ion] if well == _OUTSIDE else well]

    def _earliest_arrival(self, ion: int, well: Well) -> int:
        return self._parking[ion].since + distance(self._place_of(ion), well)

    def _with_route(self, ion: Ion, hops: list[tuple[int, int]], leaves: int) -> Ion:
        tick_us = self._fabric.move_us
        steps = [(tick, self._wells[well]) for tick, well in hops]
        appears = steps.pop(0)[0] if ion.entry else 0
        moves = tuple(Move(goal, tick * tick_us) for tick, goal in _runs(ion.origin(self._fabric), steps))
        return replace(ion, appears_us=appears * tick_us, moves=moves, leaves_us=leaves * tick_us)


def _runs(here: Well, steps: list[tuple[int, Well]]) -> Iterator[tuple[int, Well]]:
    """Joins steps that go on in one direction without a pause, and yields each run's first tick and last well."""
    first = 0
    for index, (tick, (x, y)) in enumerate(steps):
        straight_on = tick + 1, (2 * x - here[0], 2 * y - here[1])
        here = x, y
        if steps[index + 1 : index + 2] != [straight_on]:
            yield steps[first][0], here
            first = index + 1
