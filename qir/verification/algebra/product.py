"""A circuit as Pauli rotations followed by one Clifford gate, kept as short as it can be while it grows.

A new rotation moves back past those that commute with it, and merges with one about the same axis. A rotation by
quarter turns moves the other way, into the Clifford gate. A program after the inverse of an equivalent one thus
leaves no rotation, however its SWAPs, CNOTs and phases were rearranged. A tiny rotation is kept until it stands
between two that would cancel, so that only those which the compiler dropped count toward the error.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterable

from qir.verification.algebra.paulis import Frame, Pauli, Signed, Space, bits_of
from qir.verification.algebra.windows import QUARTER, SMALL, Group, Word, shortened
from qir.verification.kernels.axes import Axes
from qir.verification.verdict import OutOfReach

MAX_COMPARISONS = 4_000_000_000  # of 64-bit words
MAX_FRUITLESS_WINDOWS = 200
_SEARCH_COST = 1000  # of one search apart from its comparisons
_MAX_PASSES = 8
_MOST_UNSETTLED = 12_000  # rotations that are tried again, in all passes
_MAX_DROPPED = 400  # for one cancellation
_PASSING_ANGLE = 1e-4  # below it, moving past a tiny rotation costs far less than dropping that


class Product:
    def __init__(self, space: Space, zeros: int, window_qubits: int, snap: float, negligible: float = 0.0) -> None:
        """`zeros` has a bit for each wire that starts in |0⟩. An angle within `snap` of a quarter turn counts as one,
        and the difference toward `error`. So does a rotation below `negligible` that is in the way.
        """
        self.space = space
        self.frame = Frame(space)
        self.axes: list[Pauli] = []
        self.angles: list[float] = []
        self.error = 0.0
        self.zeros = zeros
        self.snap = snap
        self.negligible = negligible
        self.window_qubits = window_qubits
        self._small = max(SMALL, negligible)
        self._words = space.wires // 32 + 1
        self._packed = Axes(8 * self._words)
        self._disturbed = 0  # the wires of `zeros` that a rotation takes out of |0⟩
        self._disturbances: Counter[int] = Counter()
        self._intact = 0  # how many of the first rotations are still as they began
        self._comparisons = 0
        self._fruitless_windows = 0
        self._is_stuck = False

    @property
    def word(self) -> Word:
        return list(zip(self.axes, self.angles))

    @property
    def undisturbed(self) -> int:
        """The wires that are in |0⟩ both before and after the rotations."""
        return self.zeros & ~self._disturbed

    def simplified(self, operator: Signed) -> Signed:
        """Without its Z on the wires that are still in |0⟩, where that is 1."""
        pauli = operator.pauli
        return Signed(pauli & ~((self.zeros & ~self._disturbed & ~pauli) << self.space.wires), operator.sign)

    def append_turn(self, row: int, angle: float) -> None:
        """A rotation about X or Z on one wire, given by its row in the frame."""
        quarters, rest = self._split(angle)
        if rest:
            self._append(self.frame.rows[row], rest)
        if quarters:
            self.frame.append_turn(row, quarters)

    def would_cancel(self, row: int, angle: float) -> bool:
        """Whether `append_turn` would take away a rotation."""
        pauli, sign = self.simplified(self.frame.rows[row])
        place = self._last(self._search([pauli], [pauli]), len(self.axes))
        has_twin = place >= 0 and self.axes[place] == pauli
        return has_twin and abs(math.remainder(self.angles[place] + sign * angle, QUARTER)) < self._small

    def begin_with(self, word: Word) -> None:
        """Takes rotations that are already as few as they can be."""
        for pauli, angle in word:
            self._push(pauli, angle)
        self._intact = len(self.axes)

    def extend(self, word: Word) -> None:
        for pauli, angle in word:
            self._append(self.frame.pull_back(Signed(pauli, 1)), angle)
            self.shorten()

    def settled(self) -> Product:
        """The same product built again while that shortens it: what cancelled late may have kept others apart."""
        product, retried = self, 0
        for _ in range(_MAX_PASSES):
            word, intact = product.word, product._intact
            retried += len(word) - intact
            if retried > _MOST_UNSETTLED or all(abs(angle) < self.negligible for _, angle in word[intact:]):
                break
            again = Product(self.space, self.zeros, self.window_qubits, self.snap, self.negligible)
            again.error, again._comparisons = product.error, product._comparisons
            again.begin_with(word[:intact])
            again.extend(word[intact:])
            if len(again.axes) >= len(product.axes):
                break
            again.frame.rows = [again.frame.pull_back(row) for row in product.frame.rows]
            product = again
        return product

    def noncommuting(self, paulis: Collection[Pauli]) -> list[float]:
        """The angles of the rotations that do not commute with all of `paulis`."""
        search, place, angles = self._search((), paulis if self.axes else ()), len(self.axes), []
        while (place := self._packed.last(*search, place)) >= 0:
            angles.append(self.angles[place])
        return angles

    def shorten(self) -> None:
        """Unless the latest rotations have cancelled, tries to rewrite them with their neighbours."""
        is_stuck, self._is_stuck = self._is_stuck, False
        if is_stuck:
            widest = self.window_qubits if self._fruitless_windows < MAX_FRUITLESS_WINDOWS else 1
            found = any(self._rewrite(qubits) for qubits in range(1, widest + 1))
            self._fruitless_windows = 0 if found else self._fruitless_windows + 1

    def quarters(self, angle: float) -> int | None:
        quarters = round(angle / QUARTER)
        if (rest := abs(angle - quarters * QUARTER)) > self.snap:
            return None
        self.error += rest
        return quarters

    def _split(self, angle: float) -> tuple[int, float]:
        """The quarter turns that go into the Clifford gate, and the angle that stays a rotation."""
        if (quarters := self.quarters(angle)) is not None:
            return quarters, 0.0
        quarters = round(angle / QUARTER)
        return (quarters, rest) if abs(rest := angle - quarters * QUARTER) < self._small else (0, angle)

    def _append(self, axis: Signed, angle: float) -> None:
        pauli, sign = self.simplified(axis)
        if pauli:
            quarters, rest = self._split(self._merged(pauli, sign * angle))
            if rest:
                self._push(pauli, rest)
                self._is_stuck |= abs(rest) >= self._small
            self.frame.prepend_turn(pauli, quarters)

    def _merged(self, pauli: Pauli, angle: float) -> float:
        """Takes out the rotations about `pauli` that can move to the end, and adds their angles."""
        search, place = self._search([pauli], [pauli]), len(self.axes)
        twins: list[int] = []
        tiny: list[int] = []
        total, moved = angle, 0.0
        while (place := self._last(search, place)) >= 0:
            if self.axes[place] != pauli:
                if abs(self.angles[place]) >= self.negligible or len(tiny) == _MAX_DROPPED:
                    break
                tiny.append(place)
                continue
            twins.append(place)
            total += self.angles[place]
            moved += abs(self.angles[place]) if tiny else 0.0
            has_cancelled = abs(math.remainder(total, QUARTER)) < self._small
            if has_cancelled or not tiny:
                in_the_way = sum(abs(self.angles[other]) for other in tiny)
                self.error += in_the_way * (moved if moved < _PASSING_ANGLE else 1)
                self._remove(sorted(twins if moved < _PASSING_ANGLE else twins + tiny, reverse=True))
                self._fruitless_windows, angle, twins = 0, total, []
                if has_cancelled:
                    break
        return angle

    def _search(self, wanted: Iterable[Pauli], noncommuting: Iterable[Pauli]) -> tuple[bytes, bytes]:
        """What `_last` takes, to look for an axis that is among `wanted` or anticommutes with one of the others."""
        return self._bytes(wanted), self._bytes(map(self.space.dual, noncommuting))

    def _bytes(self, paulis: Iterable[Pauli]) -> bytes:
        return b"".join([pauli.to_bytes(8 * self._words, "little") for pauli in paulis])

    def _last(self, search: tuple[bytes, bytes], before: int) -> int:
        place: int = self._packed.last(*search, before)
        self._comparisons += (before - place) * (len(search[1]) // 8 + 1) + _SEARCH_COST
        if self._comparisons > MAX_COMPARISONS:
            raise OutOfReach("it is too long for the algebra")
        return place

    def _push(self, pauli: Pauli, angle: float) -> None:
        self.axes.append(pauli)
        self.angles.append(angle)
        self._packed.append(self._bytes([pauli]))
        if flipped := pauli & self.zeros:
            self._disturbed |= flipped
            self._disturbances.update(bits_of(flipped))

    def _remove(self, places: Iterable[int]) -> None:
        """`places` must fall."""
        for place in places:
            for wire in bits_of(self.axes.pop(place) & self.zeros):
                self._disturbances[wire] -= 1
                self._disturbed ^= (not self._disturbances[wire]) << wire
            del self.angles[place]
            self._intact = min(self._intact, place)
            self._packed.remove(place)

    def _rewrite(self, qubits: int) -> bool:
        group = self._group(qubits)
        places, tiny = self._window(group) if len(group.zs) == qubits and group.xs else ([], [])
        if len(places) < 3 or sum(abs(self.angles[place]) >= self._small for place in places) < 2:
            return False
        found = shortened([(self.axes[place], self.angles[place]) for place in reversed(places)], group, self.space)
        if found is None or found[1] > 10 * self.snap:
            return False
        word, error = found
        self.error += error + sum(abs(self.angles[place]) for place in tiny)
        self._remove(sorted(places + tiny, reverse=True))
        waiting = [(Signed(pauli, 1), angle) for pauli, angle in reversed(word)]
        while waiting:
            (pauli, sign), angle = waiting.pop()
            quarters, rest = self._split(sign * angle)
            if rest:
                self._push(pauli, rest)
            if quarters:
                self.frame.prepend_turn(pauli, quarters)
                waiting = [(self.space.turned_back(axis, pauli, quarters), later) for axis, later in waiting]
        return True

    def _group(self, qubits: int) -> Group:
        """What the last rotation generates with the nearest ones that do not commute with it, and so on."""
        group, members, generators = Group(), {0}, list[Pauli]()
        search, place = self._search((), ()), len(self.axes)
        while (place := self._last(search, place) if generators else place - 1) >= 0:
            if (pauli := self.axes[place]) in members or abs(self.angles[place]) < self.negligible:
                continue
            if not (larger := group.extended(pauli, self.space)):
                break
            group, members = larger, members | {member ^ pauli for member in members}
            if len(group.xs) == qubits:
                break
            generators.append(pauli)
            search = self._search((), generators)
        return group

    def _window(self, group: Group) -> tuple[list[int], list[int]]:
        """The rotations within `group` that can move to the end, the last first, and the tiny ones in their way."""
        movable: Collection[Pauli] = {pauli for pauli, _ in group.members(self.space).values() if pauli}
        search, place = self._search(movable, movable), len(self.axes)
        places: list[int] = []
        tiny: list[int] = []
        while movable and (place := self._last(search, place)) >= 0:
            if (pauli := self.axes[place]) in movable:
                places.append(place)
            elif abs(self.angles[place]) < self.negligible and len(tiny) < _MAX_DROPPED:
                tiny.append(place)
            else:
                movable = {member for member in movable if not self.space.anticommute(member, pauli)}
                search = self._search(movable, movable)
        anticommute, axes = self.space.anticommute, self.axes
        return places, [t for t in tiny if any(place < t and anticommute(axes[place], axes[t]) for place in places)]
