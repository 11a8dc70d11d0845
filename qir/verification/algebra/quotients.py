"""Two ways to show that a compiled run after the inverse of the source's does nothing that can be seen."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Protocol, TypeAlias

from qir.verification.algebra.paths import PathSum
from qir.verification.algebra.paulis import Signed
from qir.verification.algebra.segments import Record, Segment, SegmentStep, Side
from qir.verification.steps import Controlled, Entangle, Local, inverted

Places: TypeAlias = dict[int, int]
"""For each source wire that holds a qubit, its compiled wire."""


class Unmatched(Exception):
    """A run is not shown to equal its counterpart."""


class Quotient(Protocol):
    """Its methods raise `Unmatched`. The bits have been compared by the time that it exists."""

    def find(self, wires: Collection[int]) -> Places:
        """A guess at where the compiled run leaves what the source leaves on these wires."""

    def check_outputs(self, outputs: Collection[tuple[int, int]]) -> None: ...

    def check_zeros(self, places: Places) -> None:
        """Every wire that is not among `places` must be back in |0⟩ for the next run."""

    def error(self) -> float: ...


class ByRotations:
    """If each operator that is looked at commutes with the rotations that are left, those do not matter."""

    def __init__(self, segment: Segment, negligible: float) -> None:
        self._segment = segment
        self._source = segment.product(segment.source)
        self._rest = segment.quotient(self._source, negligible).settled()
        self._looked_at: list[int] = []
        for wire, place in segment.observed():
            self._match(self._source.frame.z(wire), self._rest.frame.z(place))

    def find(self, wires: Collection[int]) -> Places:
        source, compiled, simplified = self._segment.source, self._segment.compiled, self._source.simplified
        with_x = {simplified(self._rest.frame.x(number)): place for place, number in compiled.number_of.items()}
        try:
            return {wire: with_x[simplified(self._source.frame.x(source.number_of[wire]))] for wire in wires}
        except KeyError:
            raise Unmatched from None

    def check_outputs(self, outputs: Collection[tuple[int, int]]) -> None:
        source, compiled = self._segment.source, self._segment.compiled
        for wire, place in ((source.number_of[wire], compiled.number_of[place]) for wire, place in outputs):
            self._match(self._source.frame.x(wire), self._rest.frame.x(place))
            self._match(self._source.frame.z(wire), self._rest.frame.z(place))

    def check_zeros(self, places: Places) -> None:
        for number in _spare(self._segment.compiled, places.values()):
            self._match(Signed(0, 1), self._rest.frame.z(number))
        for number in _spare(self._segment.source, places):
            if self._source.simplified(self._source.frame.z(number)) != Signed(0, 1):
                raise Unmatched

    def error(self) -> float:
        duals = [self._segment.space.dual(pauli) for pauli in self._looked_at] if self._rest.axes else []
        disturbing = (angle for pauli, angle in self._rest.word if any((pauli & d).bit_count() & 1 for d in duals))
        return self._source.error + self._rest.error + sum(map(abs, disturbing))

    def _match(self, in_source: Signed, in_compiled: Signed) -> None:
        if self._source.simplified(in_source) != self._source.simplified(in_compiled):
            raise Unmatched
        self._looked_at.append(in_compiled.pauli)


class ByPaths:
    """Starts from each basis state of the source's outputs, and must come back to it without a telling phase."""

    def __init__(self, segment: Segment) -> None:
        self._segment = segment
        source, compiled = segment.steps(segment.source), segment.steps(segment.compiled)
        # Wires that work together should be neighbours in the diagrams.
        in_order_of_use = (wire for step in source if not isinstance(step, Local) for wire in _wires(step))
        wires = dict.fromkeys([*in_order_of_use, *segment.source.number_of.values()])
        self._variables = {wire: variable for variable, wire in enumerate(wires)}
        self._sum = PathSum(self._variables)
        self._measured: list[int] = []
        self._spread = 0.0
        for step in reversed(source):
            self._undo(step)
        for step in compiled:
            self._do(step)
        self._sum.settle()
        self._compare_values(segment.observed())

    def find(self, wires: Collection[int]) -> Places:
        source, compiled = self._segment.source, self._segment.compiled
        with_value = {self._sum.values[number]: place for place, number in compiled.number_of.items()}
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
            if not self._sum.variables_of(self._sum.values[wire]).isdisjoint(variables):
                raise Unmatched
        self._spread = self._sum.phase_spread(variables, self._measured)

    def check_zeros(self, places: Places) -> None:
        spare = _spare(self._segment.compiled, places.values())
        if _spare(self._segment.source, places) or any(self._sum.values[number] for number in spare):
            raise Unmatched

    def error(self) -> float:
        return self._sum.error + self._spread

    def _compare_values(self, numbers: Iterable[tuple[int, int]]) -> None:
        if any(self._sum.inputs[wire] != self._sum.values[place] for wire, place in numbers):
            raise Unmatched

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


def _wires(step: Entangle | Controlled | Record) -> Iterable[int]:
    if isinstance(step, Record):
        return [wire for cnot in step.cnots for wire in cnot]
    return step[:2] if isinstance(step, Entangle) else (*dict(step.controls), step.wire)


def _spare(side: Side, occupied: Iterable[int]) -> list[int]:
    return [side.number_of[wire] for wire in side.number_of.keys() - set(occupied)]
