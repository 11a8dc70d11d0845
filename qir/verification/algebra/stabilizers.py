"""Decides whether two straight Clifford programs are equivalent, by what their bits and outputs were at the start."""

from __future__ import annotations

from qir.verification.algebra.means import telling_product
from qir.verification.algebra.paulis import bits_of
from qir.verification.algebra.witness import observables, straight_segment
from qir.verification.pairing import Pairing
from qir.verification.simulation.experiment import listed
from qir.verification.verdict import Fault, OutOfReach


def decide(pairing: Pairing, tolerance: float) -> None:
    """Raises a `Fault` if the programs differ, and `OutOfReach` if they are of another kind."""
    segment = straight_segment(pairing)
    frames = []
    for side in (segment.source, segment.compiled):
        frames.append((product := segment.product(side)).frame.rows)
        if sum(map(abs, product.angles)) + product.error > tolerance / 2:
            raise OutOfReach("it is not a Clifford circuit")
    found = observables(pairing, segment)
    pairs = [(frames[0][row], frames[1][twin]) for _, row, twin in found]
    if factors := telling_product(pairs, segment.space, segment.zeros | segment.fresh):
        names = listed([found[number].name for number in sorted(bits_of(factors))], 8, " times ")
        raise Fault(f"not equivalent: on almost any input, {names} has another mean than in the source")
    if pairing.borrowed:
        raise OutOfReach("the data on its spare qubits is not found")
