"""Spells out gates with many controls, which are no short product of rotations until someone decomposes them.

No two decompositions cancel against each other, so the proof can only try those that `decompose` makes.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.program import Program, tables
from qir.core.table import GateTable
from qir.passes.decomposition.decompose import Decompose
from qir.verification.algebra.segments import Segment, Side
from qir.verification.pairing import Link, Pairing

_SNAP = 1e-9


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
    """Pairs the spare wires that the first runs work on, in the order in which they begin to.

    That is a guess, but a safe one: what holds for any state of those wires holds for |0⟩.
    """
    source, compiled = (next(tables(side.body), GateTable.of()) for side in (pairing.source, pairing.compiled))
    places = {link.source: link.compiled for link in pairing.inputs}
    segment = Segment(source, compiled, places, pairing.bits, (), _SNAP)
    pairs = zip(_scratch_wires(segment, segment.source), _scratch_wires(segment, segment.compiled))
    return replace(pairing, inputs=(*pairing.inputs, *(Link("scratch", *wires) for wires in pairs)))


def _scratch_wires(segment: Segment, side: Side) -> list[int]:
    flips = [pauli & segment.zeros for pauli in segment.product(side).axes if pauli & segment.zeros]
    first = {
        wire: next((n for n, bits in enumerate(flips) if bits >> number & 1), -1)
        for wire, number in side.number_of.items()
    }
    return sorted((wire for wire in first if first[wire] >= 0), key=first.__getitem__)
