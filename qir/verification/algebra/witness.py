"""Looks for a product state on which two wide, straight programs differ, by taking each output back to the start.

X or Z on an output is, at the start, a sum of Paulis. It stays small if the circuit is shallow or mostly Clifford.
"""

from __future__ import annotations

import math
import random
from typing import NamedTuple, TypeAlias

from qir.core.program import tables
from qir.core.table import GateTable
from qir.verification.algebra.paulis import Pauli, Signed
from qir.verification.algebra.product import Product
from qir.verification.algebra.segments import Segment
from qir.verification.pairing import Pairing
from qir.verification.verdict import Fault, OutOfReach, describe_input

Sum: TypeAlias = dict[Pauli, float]

MAX_TERM_UPDATES = 40_000_000
_TERM_LIMITS = (64, 2048, 32768)
_NEGLIGIBLE = 1e-12
_EIGENSTATES = {(0, 1): ("0", "1"), (1, 0): ("+", "-"), (1, 1): ("i", "-i")}  # by the bits for X and Z


class _Observable(NamedTuple):
    name: str
    in_source: Signed
    in_compiled: Signed


def search(pairing: Pairing, tolerance: float) -> None:
    """Raises a `Fault` if it finds such a state."""
    bodies = pairing.source.body, pairing.compiled.body
    if not all(isinstance(node, GateTable) for body in bodies for node in body):
        return
    source, compiled = (GateTable.concatenate(list(tables(body))) for body in bodies)
    places = {link.source: link.compiled for link in pairing.inputs}
    segment = Segment(source, compiled, places, pairing.bits, [link[1:] for link in pairing.outputs], _NEGLIGIBLE)
    products = segment.product(segment.source), segment.product(segment.compiled)
    # A record, and a qubit that is reset, start in |0⟩ like the spare wires.
    if segment.discarded[segment.source] != segment.discarded[segment.compiled]:
        return
    zeros = segment.zeros | sum(
        1 << wire for wire in (*segment.discarded[segment.source], *segment.record_numbers.values())
    )
    names = {segment.source.number_of.get(link.source, -1): link.name for link in pairing.inputs}
    names = {wire: name for wire, name in names.items() if wire >= 0 and not zeros >> wire & 1}
    slack = tolerance + products[0].error + products[1].error
    walker = _Walker(zeros)
    waiting = _observables(pairing, segment, *products)
    for limit in _TERM_LIMITS:
        for observable in list(waiting):
            expected = walker.at_start(observable.in_source, products[0], limit)
            found = None if expected is None else walker.at_start(observable.in_compiled, products[1], limit)
            if expected is not None and found is not None:
                waiting.remove(observable)
                _compare(observable.name, expected, found, names, segment.space.wires, slack)


def _observables(pairing: Pairing, segment: Segment, source: Product, compiled: Product) -> list[_Observable]:
    bit_names = pairing.source.bit_names
    found = [
        _Observable(f"Z on the qubit measured into {bit_names[bit]}", source.frame.z(wire), compiled.frame.z(place))
        for bit, (wire, place) in zip(segment.source.closing_wires, segment.observed())
    ]
    for name, wire, place in pairing.outputs:
        wire, place = segment.source.number_of[wire], segment.compiled.number_of[place]
        found.append(_Observable(f"Z on {name}", source.frame.z(wire), compiled.frame.z(place)))
        found.append(_Observable(f"X on {name}", source.frame.x(wire), compiled.frame.x(place)))
    return found


class _Walker:
    def __init__(self, zeros: int) -> None:
        self._zeros = zeros
        self._updates = 0

    def at_start(self, operator: Signed, product: Product, limit: int) -> Sum | None:
        """None if the sum grows past `limit` terms."""
        space, terms = product.space, {operator.pauli: float(operator.sign)}
        for axis, angle in reversed(product.word):
            dual = space.dual(axis)
            moved = [(pauli, weight) for pauli, weight in terms.items() if (pauli & dual).bit_count() & 1]
            self._updates += len(terms) + 20 * len(moved) + 4
            if self._updates > MAX_TERM_UPDATES:
                raise OutOfReach("it is too deep for the search for a distinguishing input")
            for pauli, weight in moved:
                other, sign = space.product(Signed(pauli, 1), Signed(axis, 1))
                terms[pauli] += (math.cos(angle) - 1) * weight
                terms[other] = terms.get(other, 0.0) + math.sin(angle) * sign * weight
            if moved:
                terms = {pauli: weight for pauli, weight in terms.items() if abs(weight) > _NEGLIGIBLE}
            if len(terms) > limit:
                return None
        on_inputs: Sum = {}
        for pauli, weight in terms.items():
            if not pauli & self._zeros:
                pauli &= ~(self._zeros << space.wires)
                on_inputs[pauli] = on_inputs.get(pauli, 0.0) + weight
        return on_inputs


def _compare(name: str, expected: Sum, found: Sum, inputs: dict[int, str], wires: int, slack: float) -> None:
    """Tries eigenstates of the term that differs most. Averaged over their signs, they show just that difference."""
    gaps = {pauli: abs(expected.get(pauli, 0) - found.get(pauli, 0)) for pauli in expected.keys() | found.keys()}
    telling = max(gaps, key=gaps.__getitem__, default=0)
    if gaps.get(telling, 0) <= slack:
        return
    involved = [wire for wire in inputs if any((pauli | pauli >> wires) >> wire & 1 for pauli in gaps)]
    axes = {wire: (telling >> wire & 1, telling >> wires + wire & 1) for wire in inputs}
    axes = {wire: axis if any(axis) else (0, 1) for wire, axis in axes.items()}
    basis = sum(x << wire | z << wires + wire for wire, (x, z) in axes.items())
    draw = random.Random(0)
    for attempt in range(64):
        flipped = sum(draw.getrandbits(1) << wire for wire in involved) if attempt else 0
        means = [_mean(terms, basis, flipped, wires) for terms in (expected, found)]
        if abs(means[0] - means[1]) > slack:
            given = describe_input({inputs[w]: _EIGENSTATES[axis][flipped >> w & 1] for w, axis in axes.items()})
            raise Fault(
                f"not equivalent: on {given}, {name} has the mean {means[0]:.9g} in the source and {means[1]:.9g} "
                "in the compiled program"
            )


def _mean(terms: Sum, basis: Pauli, flipped: int, wires: int) -> float:
    total = 0.0
    for pauli, weight in terms.items():
        support = (pauli | pauli >> wires) & ((1 << wires) - 1)
        if pauli == basis & (support | support << wires):
            total += -weight if (support & flipped).bit_count() & 1 else weight
    return total
