"""Two runs, one from each program, as products of rotations on common wires.

A measurement in mid-run is a CNOT onto a wire of its own, which both runs share. A reset is a CNOT back from that
wire, or else a SWAP with a new one.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from qir.core.gates import Gate
from qir.core.table import GateTable
from qir.verification.algebra.paulis import Space
from qir.verification.algebra.product import Product
from qir.verification.pairing import closing_measurements
from qir.verification.steps import IDENTITY, Collapse, Controlled, Entangle, Local, Turn, euler_angles, steps
from qir.verification.tracking import follow
from qir.verification.verdict import OutOfReach

MAX_WIRES = 30_000  # a frame takes memory by their square

Dropped: TypeAlias = Literal["around", "before", "none"]
"""Which Z rotations next to a measurement or a reset in mid-run are left out. Any choice is right, but the two runs
cancel only if they lose the same ones, and a SWAP can take one away from its measurement."""


class Record(NamedTuple):
    """A turn, and then a measurement or a reset, as CNOTs."""

    wire: int
    turn: Turn
    cnots: tuple[tuple[int, int], ...]


SegmentStep: TypeAlias = Entangle | Local | Controlled | Record


class Side:
    """One run, with a number for each of its wires and measurements."""

    def __init__(self, table: GateTable, closing: Iterable[int], bit_names: Mapping[int, int]) -> None:
        """`bit_names` gives the source's number for each bit. The `closing` bits are left unmeasured."""
        rows = closing_measurements(table)
        self.closing_wires = {bit_names[bit]: int(table.qubits[rows[bit], 0]) for bit in closing}
        self.table = table.take(~np.isin(np.arange(len(table)), [rows[bit] for bit in closing]))
        if (self.table.gate == Gate.RESET).any():
            self.table = self.table.take(~_erased(self.table))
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
        self._resets = self._pair_resets(numbers)
        shared = len(numbers)
        for side in (self.source, self.compiled):
            for wire in sorted(side.touched - side.number_of.keys()):
                side.number_of[wire] = numbers.setdefault((side, wire), len(numbers))
        self._hidden = {
            key: numbers.setdefault(key, len(numbers))
            for keys in self._resets.values()
            for key in keys
            if key[0] == "hidden"
        }
        if len(numbers) > MAX_WIRES:
            raise OutOfReach(f"it has more than {MAX_WIRES:,} qubits and measurements between two branches or loops")
        self.snap = snap
        self.space = Space(len(numbers))
        self.zeros = self.space.all_x >> shared << shared
        discarded = {key[1] for key in self._resets[self.source] if key[0] == "start"}
        self.discarded = dict.fromkeys((self.source, self.compiled), discarded)
        self.fresh = sum(1 << wire for wire in {*discarded, *self.record_numbers.values(), *self._hidden.values()})
        """The wires of records, and those that both runs begin by resetting. A proof lets them hold any state."""
        self._steps: dict[Side, list[SegmentStep]] = {}

    def product(self, side: Side, dropped: Dropped = "around") -> Product:
        return self._feed(side, Product(self.space, self.zeros, window_qubits=1, snap=self.snap), dropped)

    def quotient(self, source: Product, negligible: float = 0.0, dropped: Dropped = "around") -> Product:
        """The inverse of the source's rotations, and then the compiled run."""
        product = Product(self.space, source.undisturbed, window_qubits=2, snap=self.snap, negligible=negligible)
        product.begin_with([(pauli, -angle) for pauli, angle in reversed(source.word)])
        return self._feed(self.compiled, product, dropped)

    def steps(self, side: Side) -> list[SegmentStep]:
        """The run on the common wires."""
        if side not in self._steps:
            (self._steps[side],) = self._parts(side, [slice(None)])
        return self._steps[side]

    def lines(self, side: Side) -> list[tuple[int, list[SegmentStep]]]:
        """The same for each stretch of rows with one source line."""
        starts = np.flatnonzero(np.diff(side.table.line, prepend=-1)).tolist()
        stretches = [slice(*ends) for ends in pairwise([*starts, len(side.table)])]
        return list(zip(side.table.line[starts].tolist(), self._parts(side, stretches)))

    def observed(self) -> list[tuple[int, int]]:
        """The numbers of the wires whose Z is a bit, in the source and in the compiled run."""
        source, compiled = self.source, self.compiled
        closing = [
            (source.number_of[wire], compiled.number_of[compiled.closing_wires[bit]])
            for bit, wire in source.closing_wires.items()
        ]
        return closing + [(number, number) for number in self.record_numbers.values()]

    def is_measured(self, wire: int, place: int) -> bool:
        """Whether an output ends in a measurement in either run. Z alone then tells its state."""
        return wire in self.source.closing_wires.values() or place in self.compiled.closing_wires.values()

    def _parts(self, side: Side, stretches: Iterable[slice]) -> Iterator[list[SegmentStep]]:
        records, resets = iter(side.records), iter(self._resets[side])
        table = side.table.relabel([side.number_of.get(w, -1) for w in range(max(side.touched, default=0) + 1)])

        def recorded(step: Collapse) -> Record:
            if step.bit is None:
                return Record(step.wire, step.turn, self._reset_cnots(step.wire, next(resets)))
            return Record(step.wire, step.turn, ((step.wire, self.record_numbers[next(records)]),))

        for rows in stretches:
            yield [recorded(step) if isinstance(step, Collapse) else step for step in steps(table.take(rows))]

    def _pair_resets(self, numbers: dict[Hashable, int]) -> dict[Side, list[_Reset]]:
        """Gives a shared wire to each two resets that need one and seem to be the same. A wrong guess only fails."""
        sides = self.source, self.compiled
        plain = {side: _plain_resets(side) for side in sides}
        usable = set(plain[self.source]) & set(plain[self.compiled]) - {_OTHER} | {_NEEDLESS}
        ours, theirs = plain.values()
        if len(ours) == len(theirs) and ours.count(_NEEDLESS) != theirs.count(_NEEDLESS):
            usable.remove(_NEEDLESS)  # One run has lost the gates between two resets.
        for side in sides:
            if not usable.issuperset(plain[side]):
                counts: Counter[int] = Counter()
                resets = (
                    event.qubits[0] for event in follow(side.table, dict(side.number_of)) if event.kind == "reset"
                )
                for index, qubit in enumerate(resets):
                    if plain[side][index] not in usable:
                        counts[qubit] += 1
                        plain[side][index] = "hidden", qubit, counts[qubit]
        for key in sorted(key for key in set(plain[self.source]) & set(plain[self.compiled]) if key[0] == "hidden"):
            numbers[key] = len(numbers)
        return plain

    def _reset_cnots(self, wire: int, reset: _Reset) -> tuple[tuple[int, int], ...]:
        if reset[0] == "hidden":
            return (wire, self._hidden[reset]), (self._hidden[reset], wire), (wire, self._hidden[reset])
        return ((self.record_numbers[reset[1:]], wire),) if reset[0] == "measured" else ()

    def _feed(self, side: Side, product: Product, dropped: Dropped) -> Product:
        wires = _Wires(product)
        for step in self.steps(side):
            if isinstance(step, Entangle):
                wires.entangle(*step)
            elif isinstance(step, Local):
                wires.turn(*step)
            elif isinstance(step, Record):
                wires.record(*step, dropped)
            else:
                raise OutOfReach("a gate with many controls is no short product of rotations")
        wires.finish(side.number_of[wire] for wire in side.closing_wires.values())
        return product


_Reset: TypeAlias = tuple[str, int, int]
_NEEDLESS, _OTHER = ("needless", 0, 0), ("other", 0, 0)


def _is_local(table: GateTable) -> NDArray[np.bool_]:
    """The gates on one qubit."""
    is_prefix = table.heads() != np.arange(len(table))
    is_wide = (table.qubits[:, 1] >= 0) | is_prefix | np.roll(is_prefix, 1)
    return np.asarray(~is_wide & ~table.is_any((Gate.MEASURE, Gate.RESET)))


def _erased(table: GateTable) -> NDArray[np.bool_]:
    """The gates on one qubit that stand just before its reset."""
    erased, is_reset = _is_local(table), dict[int, bool]()
    for row, gate, qubits in reversed(list(zip(range(len(table)), table.gate.tolist(), table.qubits.tolist()))):
        if erased[row]:
            erased[row] = is_reset.get(qubits[0], False)
        else:
            is_reset |= dict.fromkeys(qubits, gate == Gate.RESET)
    return erased


def _plain_resets(side: Side) -> list[_Reset]:
    """Each reset by what came before it: the start, with the wire's number, or a measurement, with its record."""
    if not (side.table.gate == Gate.RESET).any():
        return []
    table, records = side.table, iter(side.records)
    before = {wire: ("start", number, 0) for wire, number in side.number_of.items()}
    found = []
    rows = table.take(~_is_local(table))
    for gate, qubits in zip(rows.gate.tolist(), rows.qubits.tolist()):
        if gate == Gate.RESET:
            found.append(before.get(qubits[0], _NEEDLESS))
            before.pop(qubits[0], None)
        elif gate == Gate.MEASURE:
            before[qubits[0]] = "measured", *next(records)
        else:
            before.update(dict.fromkeys(qubits, _OTHER))
    return found


class _Wires:
    """Writes each turn as Z · X · Z, and carries the last Z along the wire until an X or a measurement stops it.

    That gives the same angles however a compiler shared out its Z rotations, and drops those that cannot matter.
    """

    def __init__(self, product: Product) -> None:
        self._product = product
        self._carried: dict[int, float] = {}
        self._classical: set[int] = set()  # in a basis state that a measurement or a reset has fixed

    def turn(self, wire: int, turn: Turn) -> None:
        tilt, total, difference = euler_angles(turn)
        carried = self._carried.get(wire, 0.0)
        quarters = self._product.quarters(tilt)
        if quarters == 0:
            self._carried[wire] = math.remainder(carried + total, math.tau)
        elif quarters == 2:
            self._product.append_turn(wire, math.pi)
            self._carried[wire] = math.remainder(difference - carried, math.tau)
        else:
            self._rotate_z(wire, carried + (total - difference) / 2)
            self._product.shorten()
            if wire in self._classical and quarters is None:
                self._align(wire, tilt)
            self._classical.discard(wire)
            self._product.append_turn(wire, tilt)
            self._product.shorten()
            self._carried[wire] = (total + difference) / 2

    def entangle(self, first: int, second: int, first_turn: Turn, second_turn: Turn) -> None:
        for wire, turn in ((first, first_turn), (second, second_turn)):
            if turn is not IDENTITY:
                self.turn(wire, turn)
        self._product.frame.append_cz(first, second)

    def record(self, wire: int, turn: Turn, cnots: Iterable[tuple[int, int]], dropped: Dropped) -> None:
        self.turn(wire, turn)
        for control, target in cnots:
            self._product.frame.append_cx(control, target)
        if dropped == "around":
            self._classical.add(wire)
        elif dropped == "before":
            del self._carried[wire]

    def finish(self, about_to_be_measured: Iterable[int]) -> None:
        self._classical.update(about_to_be_measured)
        for wire, angle in self._carried.items():
            self._rotate_z(wire, angle)
            self._product.shorten()

    def _align(self, wire: int, tilt: float) -> None:
        """Quarter turns about Z are free in a basis state, so takes those after which the tilt cancels, if any."""
        for _ in range(4):
            if not self._product.would_cancel(wire, tilt):
                self._product.frame.append_turn(self._product.space.wires + wire, 1)

    def _rotate_z(self, wire: int, angle: float) -> None:
        if wire not in self._classical:
            self._product.append_turn(self._product.space.wires + wire, angle)
