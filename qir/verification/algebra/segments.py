"""Two runs, one from each program, as products of rotations on common wires.

A measurement in mid-run is a CNOT onto a wire of its own, which both runs share.
"""

from __future__ import annotations

import cmath
import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping

import numpy as np

from qir.core.gates import Gate
from qir.core.table import GateTable
from qir.verification.algebra.paulis import Space
from qir.verification.algebra.product import Product
from qir.verification.pairing import closing_measurements
from qir.verification.steps import IDENTITY, Collapse, Entangle, Local, Turn, steps
from qir.verification.verdict import OutOfReach


class Side:
    """One run, with a number for each of its wires and measurements."""

    def __init__(self, table: GateTable, closing: Iterable[int], bit_names: Mapping[int, int]) -> None:
        """`bit_names` gives the source's number for each bit. The `closing` bits are left unmeasured."""
        rows = closing_measurements(table)
        self.closing_wires = {bit_names[bit]: int(table.qubits[rows[bit], 0]) for bit in closing}
        self.table = table.take(~np.isin(np.arange(len(table)), [rows[bit] for bit in closing]))
        self.touched: set[int] = set(np.unique(table.qubits).tolist()) - {-1}
        self.number_of: dict[int, int] = {}
        counts: Counter[int] = Counter()
        self.records = []
        for bit in self.table.arg[self.table.gate == Gate.MEASURE].tolist():
            if bit not in bit_names:
                raise OutOfReach("the algebra cannot pair its measurements with the source's")
            counts[bit] += 1
            self.records.append((bit_names[bit], counts[bit]))


class Segment:
    def __init__(
        self,
        source: GateTable,
        compiled: GateTable,
        places: Mapping[int, int],
        bits: Mapping[int, int],
        outputs: Iterable[tuple[int, int]],
        snap: float,
    ) -> None:
        """`places` gives the compiled wire of each source wire that holds a qubit. The wires in `outputs` count too."""
        last_in_source, last_in_compiled = closing_measurements(source), closing_measurements(compiled)
        closing = [bit for bit in last_in_source if bits.get(bit) in last_in_compiled]
        self.source = Side(source, closing, {bit: bit for bit in bits})
        self.compiled = Side(compiled, [bits[bit] for bit in closing], {twin: bit for bit, twin in bits.items()})
        if set(self.source.records) != set(self.compiled.records):
            raise OutOfReach("the algebra cannot pair its measurements with the source's")
        for wire, place in outputs:
            self.source.touched.add(wire)
            self.compiled.touched.add(place)
        self.places = {w: p for w, p in places.items() if w in self.source.touched or p in self.compiled.touched}
        numbers: dict[Hashable, int] = {}
        for wire, place in self.places.items():
            self.source.number_of[wire] = self.compiled.number_of[place] = numbers.setdefault(wire, len(numbers))
        self.record_numbers = {record: numbers.setdefault(record, len(numbers)) for record in self.source.records}
        shared = len(numbers)
        for side in (self.source, self.compiled):
            for wire in sorted(side.touched - side.number_of.keys()):
                side.number_of[wire] = numbers.setdefault((side, wire), len(numbers))
        self.snap = snap
        self.space = Space(len(numbers))
        self.zeros = self.space.all_x >> shared << shared
        self.discarded: dict[Side, set[int]] = {}

    def product(self, side: Side) -> Product:
        return self._feed(side, Product(self.space, self.zeros, window_qubits=1, snap=self.snap))

    def quotient(self, source: Product) -> Product:
        """The inverse of the source's rotations, and then the compiled run."""
        product = Product(self.space, self.zeros, window_qubits=2, snap=self.snap)
        product.begin_with([(pauli, -angle) for pauli, angle in reversed(source.word)])
        self._feed(self.compiled, product)
        if self.discarded[self.source] != self.discarded[self.compiled]:
            raise OutOfReach("the algebra cannot pair its resets with the source's")
        return product

    def observed(self) -> list[tuple[int, int]]:
        """The numbers of the wires whose Z is a bit, in the source and in the compiled run."""
        source, compiled = self.source, self.compiled
        closing = [
            (source.number_of[wire], compiled.number_of[compiled.closing_wires[bit]])
            for bit, wire in source.closing_wires.items()
        ]
        return closing + [(number, number) for number in self.record_numbers.values()]

    def _feed(self, side: Side, product: Product) -> Product:
        wires = _Wires(product)
        records = (self.record_numbers[record] for record in side.records)
        for step in steps(
            side.table.relabel([side.number_of.get(w, -1) for w in range(max(side.touched, default=0) + 1)])
        ):
            if isinstance(step, Entangle):
                wires.entangle(*step)
            elif isinstance(step, Local):
                wires.turn(*step)
            elif isinstance(step, Collapse) and step.bit is None:
                wires.reset(step.wire, step.turn)
            elif isinstance(step, Collapse):
                wires.measure(step.wire, step.turn, next(records))
            else:
                raise OutOfReach("the algebra takes no gate with many controls")
        wires.finish(side.number_of[wire] for wire in side.closing_wires.values())
        self.discarded[side] = {wire for wire in wires.discarded if not self.zeros >> wire & 1}
        return product


class _Wires:
    """Writes each turn as Z · X · Z, and carries the last Z along the wire until an X or a measurement stops it.

    That gives the same angles however a compiler shared out its Z rotations, and drops those that cannot matter.
    """

    def __init__(self, product: Product) -> None:
        self._product = product
        self._carried: dict[int, float] = {}
        self._classical: set[int] = set()  # in a basis state that a measurement or a reset has fixed
        self._just_measured: dict[int, int] = {}  # each with its record
        self._used: set[int] = set()
        self.discarded: set[int] = set()

    def turn(self, wire: int, turn: Turn) -> None:
        a, b = turn
        tilt = 2 * math.atan2(abs(b), abs(a))
        total, difference = -2 * cmath.phase(a), 2 * cmath.phase(1j * b)
        carried = self._carried.get(wire, 0.0)
        quarters = self._product.quarters(tilt)
        if quarters == 0:
            self._carried[wire] = math.remainder(carried + total, math.tau)
        elif quarters == 2:
            self._product.append_turn(wire, math.pi)
            self._carried[wire] = math.remainder(difference - carried, math.tau)
        else:
            self._rotate_z(wire, carried + (total - difference) / 2)
            self._classical.discard(wire)
            self._product.append_turn(wire, tilt)
            self._product.shorten()
            self._carried[wire] = (total + difference) / 2

    def entangle(self, first: int, second: int, first_turn: Turn, second_turn: Turn) -> None:
        for wire, turn in ((first, first_turn), (second, second_turn)):
            if turn is not IDENTITY:
                self.turn(wire, turn)
            self._used.add(wire)
            self._just_measured.pop(wire, None)
        self._product.frame.append_cz(first, second)

    def measure(self, wire: int, turn: Turn, record: int) -> None:
        self.turn(wire, turn)
        self._product.frame.append_cx(wire, record)
        self._used.add(wire)
        self._classical.add(wire)
        self._just_measured[wire] = record

    def reset(self, wire: int, turn: Turn) -> None:
        """Only at the start of a wire, or right after a measurement, can it be paired with the other run's."""
        if wire not in self._used:
            self.discarded.add(wire)
        elif wire in self._just_measured and abs(turn[1]) < 1e-12:
            self._product.frame.append_cx(self._just_measured.pop(wire), wire)
        else:
            raise OutOfReach("the algebra takes a reset only at the start of a qubit, or right after its measurement")
        self._classical.add(wire)

    def finish(self, about_to_be_measured: Iterable[int]) -> None:
        self._classical.update(about_to_be_measured)
        for wire, angle in self._carried.items():
            self._rotate_z(wire, angle)
            self._product.shorten()

    def _rotate_z(self, wire: int, angle: float) -> None:
        if wire not in self._classical:
            self._product.append_turn(self._product.space.wires + wire, angle)
