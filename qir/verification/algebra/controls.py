"""Guesses how the compiler spelled out gates with many controls and networks of Toffolis.

No two spellings cancel as rotations, and a sum over paths loses its way in blocks that were synthesised numerically.
So the proof goes by way of the guess: to there by paths, and on by rotations. A guess is never trusted.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.program import Program, tables
from qir.core.table import GateTable
from qir.passes.decomposition.decompose import Decompose
from qir.passes.decomposition.raise_controls import RaiseControls
from qir.passes.optimize.elide_swaps import ElideSwaps
from qir.passes.table_pass import TablePass
from qir.verification.algebra.segments import Segment, Side
from qir.verification.pairing import Link, Pairing

_SNAP = 1e-9
_MAX_CANDIDATES = 32


def spellings(pairing: Pairing) -> Iterator[Pairing]:
    """The pairing in each form that is worth a try. The first uses no scratch wires."""
    plain = Decompose(keep_blocks=True, scratch=0)
    yield replace(pairing, source=_decomposed(plain, pairing.source), compiled=_decomposed(plain, pairing.compiled))
    if pairing.source.physical or pairing.source.final_wires:
        return
    source = replace(
        pairing.source,
        device=pairing.compiled.device,
        initial_layout=None,
        initially_zero=pairing.compiled.initially_zero,
    )
    relabelled, seen = _apply(ElideSwaps(), source), [source.body]
    for start, share in (
        (_apply(RaiseControls(), relabelled), True),
        (relabelled, True),
        (source, True),
        (source, False),
    ):
        spelled = _decomposed(Decompose(keep_blocks=True, share=share), start)
        if not (pairing.borrowed and spelled.scratch) and spelled.body not in seen and spelled.body != relabelled.body:
            seen.append(spelled.body)
            ends = spelled.ending_wires()
            outputs = tuple(link._replace(source=ends[link.source]) for link in pairing.outputs)
            yield _with_scratch(replace(pairing, source=spelled, outputs=outputs))


def with_numbered_lines(pairing: Pairing) -> Pairing:
    """With a line for each operation, which its parts keep in any spelling."""
    source, compiled = (
        program.map_tables(lambda table: replace(table, line=table.heads().astype(np.int32) + 1))
        for program in (pairing.source, pairing.compiled)
    )
    return replace(pairing, source=source, compiled=compiled)


def _decomposed(decompose: Decompose, program: Program) -> Program:
    has_controls = any(table.is_any((Gate.CTRL, Gate.NEGCTRL)).any() for table in tables(program.body))
    return _apply(decompose, program) if has_controls else program


def _apply(a_pass: TablePass, program: Program) -> Program:
    with suppress(QirError):
        return a_pass.transform(program)
    return program


def _with_scratch(pairing: Pairing) -> Pairing:
    """Pairs the scratch wires by the layout, or else each time the two whose rotations are most alike.

    That is a guess, but a safe one: what holds for any state of those wires holds for |0⟩.
    """
    wires, layout = range(pairing.source.qubit_count, pairing.source.width), pairing.compiled.initial_layout or ()
    if len(layout) == wires.stop and None not in layout[wires.start :]:
        return replace(pairing, inputs=(*pairing.inputs, *(Link("scratch", w, layout[w] or 0) for w in wires)))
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
