"""Two ways to show that a compiled run after the inverse of the source's does nothing that can be seen."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Collection, Iterable, Iterator
from functools import reduce
from operator import or_
from typing import Protocol, TypeAlias

from qir.verification.algebra.means import telling_product
from qir.verification.algebra.paths import PathSum
from qir.verification.algebra.paulis import Frame, Pauli, Signed
from qir.verification.algebra.segments import Dropped, Record, Segment, SegmentStep, Side
from qir.verification.steps import Controlled, Entangle, inverted
from qir.verification.tracking import follow

Places: TypeAlias = dict[int, int]
"""For each source wire that holds a qubit, its compiled wire."""

_STEPS_BETWEEN_SUMS = 2000


class Unmatched(Exception):
    """A run is not shown to equal its counterpart."""


class Quotient(Protocol):
    """Its methods raise `Unmatched`. Nothing is shown, of the bits either, until `error` has returned."""

    def find(self, wires: Collection[int]) -> Places:
        """A guess at where the compiled run leaves what the source leaves on these wires."""

    def check_outputs(self, outputs: Collection[tuple[int, int]]) -> None: ...

    def check_zeros(self, places: Places) -> None:
        """Every wire that is not among `places` must be back in |0⟩ for the next run."""

    def error(self) -> float: ...


class ByRotations:
    """If each operator that is looked at commutes with the rotations that are left, those do not matter."""

    def __init__(self, segment: Segment, negligible: float, dropped: Dropped) -> None:
        self._segment = segment
        self._source = segment.product(segment.source, dropped)
        self._rest = segment.quotient(self._source, negligible, dropped).settled()
        # The wires that are in |0⟩ where the quotient starts.
        self._zeros = self._source.undisturbed | segment.fresh & ~reduce(or_, self._source.axes, 0)
        self._pairs = [(self._source.frame.z(wire), self._rest.frame.z(place)) for wire, place in segment.observed()]

    def find(self, wires: Collection[int]) -> Places:
        source, compiled = self._segment.source, self._segment.compiled
        telling = ~(self._zeros << self._segment.space.wires)

        def origin(frame: Frame, number: int) -> tuple[Pauli, Pauli]:
            """Neither X nor Z alone tells apart the qubits that start with a reset."""
            return frame.x(number).pauli & telling, frame.z(number).pauli & telling

        places = {origin(self._rest.frame, number): place for place, number in compiled.number_of.items()}
        try:
            return {wire: places[origin(self._source.frame, source.number_of[wire])] for wire in wires}
        except KeyError:
            raise Unmatched from None

    def check_outputs(self, outputs: Collection[tuple[int, int]]) -> None:
        source, compiled = self._segment.source, self._segment.compiled
        for wire, place in outputs:
            number, twin = source.number_of[wire], compiled.number_of[place]
            self._pairs.append((self._source.frame.z(number), self._rest.frame.z(twin)))
            if not self._segment.is_measured(wire, place):
                self._pairs.append((self._source.frame.x(number), self._rest.frame.x(twin)))

    def check_zeros(self, places: Places) -> None:
        one = Signed(0, 1)
        self._pairs += [(one, self._rest.frame.z(n)) for n in _spare(self._segment.compiled, places.values())]
        for number in _spare(self._segment.source, places):
            if self._source.simplified(self._source.frame.z(number)) != one:
                raise Unmatched

    def error(self) -> float:
        if telling_product(self._pairs, self._segment.space, self._zeros):
            raise Unmatched
        disturbing = self._rest.noncommuting([second.pauli for _, second in self._pairs])
        return self._source.error + self._rest.error + sum(map(abs, disturbing))


class ByPaths:
    """Starts from each basis state of the source's outputs, and must come back to it without a telling phase."""

    def __init__(self, segment: Segment, is_cutting: bool, steps: int, by_lines: bool) -> None:
        """With `by_lines`, each line of the source is undone just before the compiled rows that name it are done."""
        self._segment = segment
        source, compiled = segment.steps(segment.source), segment.steps(segment.compiled)
        inputs = {
            *segment.source.number_of.values(),
            *(w for step in source if isinstance(step, Record) for cnot in step.cnots for w in cnot),
        }
        wires = [wire for wire in dict.fromkeys([*_depth_first(segment.compiled), *sorted(inputs)]) if wire in inputs]
        self._variables = {wire: variable for variable, wire in enumerate(wires)}
        self._sum = PathSum(self._variables, is_cutting, steps)
        self._measured: list[int] = []
        self._spread = 0.0
        if by_lines:
            self._alternate()
        else:
            for step in reversed(source):
                self._undo(step)
            for step in compiled:
                self._do(step)
        self._sum.settle()
        self._compare_values(segment.observed())

    def find(self, wires: Collection[int]) -> Places:
        source, compiled = self._segment.source, self._segment.compiled
        with_value = {self._sum.value(number): place for place, number in compiled.number_of.items()}
        try:
            return {wire: with_value[self._sum.inputs[source.number_of[wire]]] for wire in wires}
        except KeyError:
            raise Unmatched from None

    def check_outputs(self, outputs: Collection[tuple[int, int]]) -> None:
        source, compiled = self._segment.source, self._segment.compiled
        numbers = {source.number_of[wire]: compiled.number_of[place] for wire, place in outputs}
        self._compare_values(numbers.items())
        # A measured qubit is left in the state that its bit gives, so it has no coherence to keep.
        variables = {self._variables[wire] for wire in numbers.keys() - dict(self._segment.observed()).keys()}
        for wire in self._sum.values.keys() - numbers.values():
            if self._sum.depends_on(wire, variables):
                raise Unmatched
        self._spread = self._sum.phase_spread(variables, self._measured)

    def check_zeros(self, places: Places) -> None:
        spare = _spare(self._segment.compiled, places.values())
        if _spare(self._segment.source, places) or any(self._sum.value(number) for number in spare):
            raise Unmatched

    def error(self) -> float:
        return self._sum.error + self._spread

    def _compare_values(self, numbers: Iterable[tuple[int, int]]) -> None:
        if any(self._sum.inputs[wire] != self._sum.value(place) for wire, place in numbers):
            raise Unmatched

    def _alternate(self) -> None:
        source = deque(self._segment.lines(self._segment.source))
        for line, steps in (*self._segment.lines(self._segment.compiled), (math.inf, [])):
            self._sum.is_undoing = True
            while source and source[0][0] <= line:
                for step in source.popleft()[1]:
                    self._do(step)
            self._sum.is_undoing = False
            for first in range(0, len(steps), _STEPS_BETWEEN_SUMS):
                for step in steps[first : first + _STEPS_BETWEEN_SUMS]:
                    self._do(step)
                self._sum.gather_phases()
        # Undoing has given the variables another meaning.
        self._measured.clear()

    def _do(self, step: SegmentStep) -> None:
        paths = self._sum
        if isinstance(step, Entangle):
            paths.turn(step.first, step.first_turn)
            paths.turn(step.second, step.second_turn)
            paths.cz(step.first, step.second)
        elif isinstance(step, Controlled):
            paths.controlled(*step)
        else:
            paths.turn(step.wire, step.turn)
        if isinstance(step, Record):
            self._measured.append(paths.values[step.wire])
            for control, target in step.cnots:
                paths.cx(control, target)

    def _undo(self, step: SegmentStep) -> None:
        paths = self._sum
        if isinstance(step, Record):
            for control, target in reversed(step.cnots):
                paths.cx(control, target)
        if isinstance(step, Entangle):
            paths.cz(step.first, step.second)
            paths.turn(step.second, inverted(step.second_turn))
            paths.turn(step.first, inverted(step.first_turn))
        elif isinstance(step, Controlled):
            paths.controlled(step.controls, step.wire, step.matrix.conj().T)
        else:
            paths.turn(step.wire, inverted(step.turn))


def _depth_first(side: Side) -> Iterator[int]:
    """The wires as a search back from the last gates meets them. Those that work together are then neighbours."""
    latest = {wire: ~wire for wire in side.number_of.values()}  # a gate's index, or the complement of a wire
    before: list[list[int]] = []
    depths: dict[int, int] = dict.fromkeys(latest.values(), 0)
    for kind, wires in follow(side.table, dict(side.number_of)):
        if len(wires) > 1 and kind != "swap":
            before.append(sorted((latest[wire] for wire in wires), key=depths.__getitem__))
            depths[len(before) - 1] = depths[before[-1][-1]] + 1
            latest |= dict.fromkeys(wires, len(before) - 1)
    waiting, seen = sorted(latest.values(), key=depths.__getitem__), set()
    while waiting:
        if (node := waiting.pop()) < 0:
            yield ~node
        elif node not in seen:
            seen.add(node)
            waiting += before[node]


def _spare(side: Side, occupied: Iterable[int]) -> list[int]:
    return [side.number_of[wire] for wire in side.number_of.keys() - set(occupied)]
