"""Spells out gates with many controls, which are no short product of rotations until someone decomposes them.

No two decompositions cancel against each other, so the proof can only try those that `decompose` makes.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.program import Program, tables
from qir.core.table import GateTable
from qir.passes.decomposition.decompose import Decompose
from qir.verification.algebra.segments import Segment, Side
from qir.verification.pairing import Link, Pairing

_SNAP = 1e-9
_MAX_CANDIDATES = 32


def spellings(pairing: Pairing) -> Iterator[Pairing]:
    """The pairing in each form that is worth a try. The first uses no scratch wires."""
    plain = Decompose(keep_blocks=True, scratch=0)
    yield replace(pairing, source=_apply(plain, pairing.source), compiled=_apply(plain, pairing.compiled))
    source = replace(pairing.source, device=pairing.compiled.device)
    seen = [source.body]
    for share in (True, False):
        decomposed = _apply(Decompose(keep_blocks=True, share=share), source)
        if decomposed.scratch > source.scratch and decomposed.body not in seen:
            seen.append(decomposed.body)
            yield _with_scratch(replace(pairing, source=decomposed))


def _apply(decompose: Decompose, program: Program) -> Program:
    if any(table.is_any((Gate.CTRL, Gate.NEGCTRL)).any() for table in tables(program.body)):
        with suppress(QirError):
            return decompose.transform(program)
    return program


def _with_scratch(pairing: Pairing) -> Pairing:
    """Pairs the spare wires that the first runs work on, each time the two whose rotations are most alike.

    That is a guess, but a safe one: what holds for any state of those wires holds for |0⟩.
    """
    source, compiled = (next(tables(side.body), GateTable.of()) for side in (pairing.source, pairing.compiled))
    places = {link.source: link.compiled for link in pairing.inputs}
    segment = Segment(source, compiled, places, pairing.bits, (), _SNAP)
    ours, theirs = _Scratch(segment, segment.source), _Scratch(segment, segment.compiled)
    while ours.axes and theirs.axes and len(theirs.axes) <= _MAX_CANDIDATES:
        pairs = product(ours.signatures().items(), theirs.signatures().items())
        _, wire, place = max((len(a & b) / len(a | b), wire, place) for (wire, a), (place, b) in pairs)
        ours.settle(wire)
        theirs.settle(place)
        pairing = replace(pairing, inputs=(*pairing.inputs, Link("scratch", wire, place)))
    return pairing


class _Scratch:
    def __init__(self, segment: Segment, side: Side) -> None:
        axes, wires = segment.product(side).axes, segment.space.wires
        spare = {wire: number for wire, number in side.number_of.items() if segment.zeros >> number & 1}
        flipping = {wire: [axis for axis in axes if axis >> number & 1] for wire, number in spare.items()}
        self.axes = {wire: found for wire, found in flipping.items() if found}
        self._bits = {wire: (number, wires + number) for wire, number in spare.items()}
        self._unknown = segment.zeros | segment.zeros << wires
        self._settled: list[int] = []

    def signatures(self) -> dict[int, set[tuple[int, ...]]]:
        """For each wire that is still to be paired, its rotations as far as they act on paired wires."""
        return {
            wire: {(axis & ~self._unknown, *(axis >> bit & 1 for bit in self._settled)) for axis in axes}
            for wire, axes in self.axes.items()
        }

    def settle(self, wire: int) -> None:
        del self.axes[wire]
        self._settled += self._bits[wire]
