"""Looks for an input on which two wide, straight programs differ, by following one output operator at a time."""

from __future__ import annotations

import random
from collections.abc import Mapping
from itertools import takewhile
from typing import NamedTuple

from qir.core.program import tables
from qir.core.table import GateTable
from qir.verification.algebra.paulis import Frame, Pauli
from qir.verification.algebra.product import Product
from qir.verification.algebra.segments import Segment
from qir.verification.algebra.sums import Sum, largest_gap, small_sums
from qir.verification.pairing import Pairing, placement
from qir.verification.verdict import Fault, OutOfReach, describe_state, different_means

_SNAP = 1e-9
_EIGENSTATES = {(0, 1): ("0", "1"), (1, 0): ("+", "-"), (1, 1): ("i", "-i")}  # by the bits for X and Z


class Observable(NamedTuple):
    name: str
    source_row: int  # in each run's frame
    compiled_row: int


def search(pairing: Pairing, tolerance: float) -> None:
    """Raises a `Fault` if it finds a difference."""
    hunt = _Search(pairing, straight_segment(pairing), tolerance)
    hunt.from_the_inputs()
    if hunt.is_reversible:
        hunt.from_the_outputs()
        hunt.from_both_ends()


def straight_segment(pairing: Pairing) -> Segment:
    bodies = pairing.source.body, pairing.compiled.body
    if not all(isinstance(node, GateTable) for body in bodies for node in body):
        raise OutOfReach("it has branches or loops")
    source, compiled = (GateTable.concatenate(list(tables(body))) for body in bodies)
    places = {link.source: link.compiled for link in pairing.inputs}
    return Segment(source, compiled, places, pairing.bits, [link[1:] for link in pairing.outputs], _SNAP)


class _Search:
    def __init__(self, pairing: Pairing, segment: Segment, tolerance: float) -> None:
        self._pairing = pairing
        self._segment = segment
        self._source = segment.product(segment.source)
        self._rest = segment.quotient(self._source)
        self._slack = tolerance + self._source.error + self._rest.error
        self._observables = observables(pairing, segment)
        self._zeros = segment.zeros | segment.fresh
        self.is_reversible = not segment.fresh and segment.source.number_of.keys() == segment.places.keys()

    def from_the_inputs(self) -> None:
        """Finds a product state if the circuit is shallow or mostly Clifford."""
        source, compiled = self._source, self._segment.product(self._segment.compiled)
        tasks = [
            [(source.frame.rows[row], source), (compiled.frame.rows[compiled_row], compiled)]
            for _, row, compiled_row in self._observables
        ]
        numbers = ((self._segment.source.number_of.get(link.source), link.name) for link in self._pairing.inputs)
        names = {wire: name for wire, name in numbers if wire is not None and not self._zeros >> wire & 1}
        for number, (expected, found) in small_sums(tasks, self._zeros):
            self._compare("the input", self._observables[number].name, expected, found, names)

    def from_the_outputs(self) -> None:
        """Undoes the source first, so that only the rotations between a fault and one output matter."""
        frame, source = self._source.frame, self._segment.source
        program = self._pairing.source
        ends = zip(placement(program)[1], program.qubit_names)
        names = {source.number_of[wire]: name for wire, name in ends if wire is not None and wire in source.number_of}
        given = "the input that the source" + ", but for Z rotations before it measures," * bool(source.closing_wires)
        tasks = [[(self._rest.frame.rows[row], self._rest)] for _, _, row in self._observables]
        for number, (found,) in small_sums(tasks, self._zeros) if len(names) == len(source.number_of) else ():
            name, row, _ = self._observables[number]
            if largest_gap(dict([frame.rows[row]]), found)[0] > self._slack:
                moved = ((frame.push_forward(pauli), weight) for pauli, weight in found.items())
                found = {pauli: sign * weight for (pauli, sign), weight in moved}
                self._compare(f"{given} turns into", name, {1 << row: 1.0}, found, names)

    def from_both_ends(self) -> None:
        """Without measurements, what the programs share after a fault cancels too, and leaves the fault alone."""
        segment, rest = self._segment, self._rest
        if len(self._observables) < 2 * len(segment.places):
            return
        at_end = Frame(segment.space)
        for _, row, compiled_row in self._observables:
            at_end.rows[row] = rest.frame.rows[compiled_row]
        ring = Product(segment.space, segment.zeros, window_qubits=2, snap=_SNAP)
        for _, row, _ in self._observables:
            ring.frame.rows[row] = at_end.pull_back(self._source.frame.push_forward(1 << row))
        inverted = {(pauli, -angle) for pauli, angle in self._source.word}
        unmatched = list(takewhile(inverted.__contains__, rest.word))
        ring.begin_with(rest.word[len(unmatched) :])
        ring.extend(unmatched)
        ring = ring.settled()
        rows = [row for _, row, _ in self._observables]
        for number, (found,) in small_sums([[(ring.frame.rows[row], ring)] for row in rows], self._zeros):
            if (gap := largest_gap({1 << rows[number]: 1.0}, found)[0]) > self._slack + ring.error:
                raise Fault(
                    "not equivalent: on almost any input, since what is left once all that the programs share at both "
                    f"ends has cancelled changes the mean of an operator by {gap:.3g} or more"
                )

    def _compare(self, given: str, name: str, expected: Sum, found: Sum, qubits: Mapping[int, str]) -> None:
        """Tries eigenstates of the term that differs most. Averaged over their signs, they show just that term."""
        gap, telling = largest_gap(expected, found)
        if gap <= self._slack:
            return
        wires = self._segment.space.wires
        involved = [wire for wire in qubits if any((p | p >> wires) >> wire & 1 for p in (*expected, *found))]
        axes = {wire: (telling >> wire & 1, telling >> wires + wire & 1) for wire in qubits}
        axes = {wire: axis if any(axis) else (0, 1) for wire, axis in axes.items()}
        basis = sum(x << wire | z << wires + wire for wire, (x, z) in axes.items())
        draw = random.Random(0)
        for attempt in range(64):
            flipped = sum(draw.getrandbits(1) << wire for wire in involved) if attempt else 0
            means = [_mean(terms, basis, flipped, wires) for terms in (expected, found)]
            if abs(means[0] - means[1]) > self._slack:
                state = describe_state({qubits[w]: _EIGENSTATES[axis][flipped >> w & 1] for w, axis in axes.items()})
                raise different_means(f"{given} {state}", name, means)


def observables(pairing: Pairing, segment: Segment) -> list[Observable]:
    z, bit_names = segment.space.wires, pairing.source.bit_names
    found = [
        Observable(f"Z on the qubit of {bit_names[bit]}", z + wire, z + place)
        for bit, (wire, place) in zip(segment.source.closing_wires, segment.observed())
    ]
    last = dict(segment.source.records)
    found[:0] = [
        Observable(f"Z on the qubit of {bit_names[bit]}", z + number, z + number)
        for (bit, count), number in segment.record_numbers.items()
        if count == last[bit] and bit not in segment.source.closing_wires
    ]
    for name, wire, place in pairing.outputs:
        number, twin = segment.source.number_of[wire], segment.compiled.number_of[place]
        found.append(Observable(f"Z on {name}", z + number, z + twin))
        found += [Observable(f"X on {name}", number, twin)] * (not segment.is_measured(wire, place))
    return found


def _mean(terms: Sum, basis: Pauli, flipped: int, wires: int) -> float:
    """In the product of eigenstates of the letters of `basis`, with the eigenvalue -1 on the wires in `flipped`."""
    total = 0.0
    for pauli, weight in terms.items():
        support = (pauli | pauli >> wires) & ((1 << wires) - 1)
        if pauli == basis & (support | support << wires):
            total += -weight if (support & flipped).bit_count() & 1 else weight
    return total
