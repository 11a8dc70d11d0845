"""Proves two programs equivalent run by run, which needs them to have the same branches and loops.

A loop is thus proven in the time of one round. Where each qubit is after a run need not be known, since the Clifford
gate that is left of the quotient shows it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import product as all_cases

from qir.core.conditions import Condition, bits_read, holds
from qir.core.program import Body, For, If, While, regions
from qir.core.table import GateTable
from qir.verification.algebra.paulis import Signed
from qir.verification.algebra.product import Product
from qir.verification.algebra.segments import Segment, Side
from qir.verification.pairing import Pairing
from qir.verification.verdict import OutOfReach

Places = dict[int, int]
"""For each source wire that holds a qubit, its compiled wire."""

_MAX_CONDITION_BITS = 12
# The fine one keeps the tiny angles of a Fourier transform, and the coarse one forgives a compiler's rounding.
_SNAPS = (1e-9, 2e-6)


def prove(pairing: Pairing, tolerance: float) -> None:
    """Raises `OutOfReach` unless the programs are equivalent."""
    places = {link.source: link.compiled for link in pairing.inputs}
    outputs = [(link.source, link.compiled) for link in pairing.outputs]
    for snap in _SNAPS:
        proof = _Proof(pairing.bits, snap)
        with suppress(_Unmatched):
            proof.bodies(pairing.source.body, pairing.compiled.body, places, outputs, 1)
            if proof.error <= tolerance:
                return
    raise OutOfReach("its rotations do not all cancel against the source's")


class _Unmatched(Exception):
    """A run is not shown to equal its counterpart."""


class _Proof:
    def __init__(self, bits: Mapping[int, int], snap: float) -> None:
        self._bits = bits
        self._snap = snap
        self.error = 0.0

    def bodies(
        self, source: Body, compiled: Body, places: Places, outputs: list[tuple[int, int]] | None, rounds: int
    ) -> Places:
        """With `outputs` these are whole programs, and else regions that run `rounds` times."""
        parts = list(_parts(source)), list(_parts(compiled))
        if len(parts[0]) != len(parts[1]):
            raise _other_control_flow()
        for (run, node), (compiled_run, compiled_node) in zip(*parts):
            is_last = node is None and outputs is not None
            ends = outputs if outputs and is_last else []
            quotient = _Quotient(Segment(run, compiled_run, places, self._bits, ends, self._snap))
            if is_last:
                quotient.check_outputs(ends)
            else:
                places = places | quotient.find_places()
            self.error += rounds * quotient.error()
            if node and compiled_node:
                self._nodes(node, compiled_node, places, rounds)
        return places

    def _nodes(self, source: If | For | While, compiled: If | For | While, places: Places, rounds: int) -> None:
        if isinstance(source, For) and isinstance(compiled, For) and source.count == compiled.count:
            rounds *= source.count
        elif (
            isinstance(source, For)
            or isinstance(compiled, For)
            or type(source) is not type(compiled)
            or not self._same(source.condition, compiled.condition)
        ):
            raise _other_control_flow()
        for region, compiled_region in zip(regions(source), regions(compiled)):
            if self.bodies(region, compiled_region, places, None, rounds) != places:
                raise _Unmatched

    def _same(self, source: Condition, compiled: Condition) -> bool:
        if source == compiled and all(self._bits.get(bit) == bit for bit in bits_read(source)):
            return True
        read = sorted(bits_read(source))
        twins = [self._bits.get(bit, -1) for bit in read]
        if len(read) > _MAX_CONDITION_BITS or not bits_read(compiled) <= set(twins):
            return False
        return all(
            holds(source, _bit_values(read, case)) == holds(compiled, _bit_values(twins, case))
            for case in all_cases((0, 1), repeat=len(read))
        )


class _Quotient:
    """If each operator that is looked at commutes with the rotations that are left, those do not matter."""

    def __init__(self, segment: Segment) -> None:
        self._segment = segment
        self._source = segment.product(segment.source)
        self._rest = segment.quotient(self._source).settled()
        self._looked_at: list[int] = []
        for wire, place in segment.observed():
            self._match(self._source.frame.z(wire), self._rest.frame.z(place))

    def check_outputs(self, outputs: Iterable[tuple[int, int]]) -> None:
        source, compiled = self._segment.source, self._segment.compiled
        for wire, place in ((source.number_of[wire], compiled.number_of[place]) for wire, place in outputs):
            self._match(self._source.frame.x(wire), self._rest.frame.x(place))
            self._match(self._source.frame.z(wire), self._rest.frame.z(place))

    def find_places(self) -> Places:
        """Where the run leaves each qubit. Every other wire must be back in |0⟩ for the next run."""
        source, compiled = self._segment.source, self._segment.compiled
        measured = {wire: compiled.closing_wires[bit] for bit, wire in source.closing_wires.items()}
        with_x = {self._at_start(self._rest.frame.x(number)): place for place, number in compiled.number_of.items()}
        found = {}
        for wire in self._segment.places.keys() - measured.keys():
            wanted = self._source.simplified(self._source.frame.x(source.number_of[wire]))
            if wanted not in with_x:
                raise _Unmatched
            found[wire] = with_x[wanted]
        self.check_outputs(found.items())
        found |= measured
        for number in _spare(compiled, found.values()):
            self._match(Signed(0, 1), self._rest.frame.z(number))
        if not all(_is_zero(self._source, number) for number in _spare(source, found)):
            raise _Unmatched
        return found

    def error(self) -> float:
        duals = [self._segment.space.dual(pauli) for pauli in self._looked_at]
        disturbing = (angle for pauli, angle in self._rest.word if any((pauli & d).bit_count() & 1 for d in duals))
        if (error := self._source.error + self._rest.error + sum(map(abs, disturbing))) > 1:
            raise _Unmatched
        return error

    def _match(self, in_source: Signed, in_compiled: Signed) -> None:
        if self._source.simplified(in_source) != self._at_start(in_compiled):
            raise _Unmatched
        self._looked_at.append(in_compiled.pauli)

    def _at_start(self, operator: Signed) -> Signed:
        pauli, sign = operator
        return Signed(pauli & ~((self._segment.zeros & ~pauli) << self._segment.space.wires), sign)


def _spare(side: Side, occupied: Iterable[int]) -> list[int]:
    return [side.number_of[wire] for wire in side.number_of.keys() - set(occupied)]


def _is_zero(product: Product, number: int) -> bool:
    return product.simplified(product.frame.z(number)) == Signed(0, 1)


def _parts(body: Body) -> Iterator[tuple[GateTable, If | For | While | None]]:
    """Each branch or loop with the run before it, and then the last run. A run may be empty."""
    run = empty = GateTable.of()
    for node in body:
        if isinstance(node, GateTable):
            run = node
        else:
            yield run, node
            run = empty
    yield run, None


def _bit_values(bits: list[int], values: tuple[int, ...]) -> list[int]:
    given = dict(zip(bits, values))
    return [given.get(bit, 0) for bit in range(max(bits) + 1)]


def _other_control_flow() -> OutOfReach:
    return OutOfReach("its branches and loops are not those of the source")
