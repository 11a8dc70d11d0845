"""A circuit as Pauli rotations followed by one Clifford gate, kept as short as it can be while it grows.

A new rotation moves back past those that commute with it, and merges with one about the same axis. A rotation by
quarter turns moves the other way, into the Clifford gate. A program after the inverse of an equivalent one thus
leaves no rotation, however its SWAPs, CNOTs and phases were rearranged.
"""

from __future__ import annotations

from collections.abc import Iterable

from qir.verification.algebra.paulis import Frame, Pauli, Signed, Space
from qir.verification.algebra.windows import QUARTER, Group, Word, shortened
from qir.verification.verdict import OutOfReach

MAX_COMPARISONS = 400_000_000
MAX_FRUITLESS_WINDOWS = 500
_WINDOW_COST = 10
_MAX_PASSES = 4


class Product:
    def __init__(self, space: Space, zeros: int, window_qubits: int, snap: float) -> None:
        """`zeros` has a bit for each wire that starts in |0⟩. An angle within `snap` of a quarter turn counts as one,
        and the difference toward `error`.
        """
        self.space = space
        self.frame = Frame(space)
        self.axes: list[Pauli] = []
        self.angles: list[float] = []
        self.error = 0.0
        self.zeros = zeros
        self.snap = snap
        self.window_qubits = window_qubits
        self._disturbed = 0  # the wires of `zeros` that a rotation takes out of |0⟩
        self._comparisons = 0
        self._fruitless_windows = 0
        self._is_stuck = False

    @property
    def word(self) -> Word:
        return list(zip(self.axes, self.angles))

    def simplified(self, operator: Signed) -> Signed:
        """Without its Z on the wires that are still in |0⟩, where that is 1."""
        pauli = operator.pauli
        return Signed(pauli & ~((self.zeros & ~self._disturbed & ~pauli) << self.space.wires), operator.sign)

    def append_turn(self, row: int, angle: float) -> None:
        """A rotation about X or Z on one wire, given by its row in the frame."""
        if (quarters := self.quarters(angle)) is not None:
            self.frame.append_turn(row, quarters)
        else:
            self._append(self.frame.rows[row], angle)

    def begin_with(self, word: Word) -> None:
        """Takes rotations that are already as few as they can be."""
        for pauli, angle in word:
            self._push(pauli, angle)

    def extend(self, word: Word) -> None:
        for pauli, angle in word:
            self._append(self.frame.pull_back(Signed(pauli, 1)), angle)
            self.shorten()

    def settled(self) -> Product:
        """The same product built again while that shortens it: what cancelled late may have kept others apart."""
        product = self
        for _ in range(_MAX_PASSES if self.axes else 0):
            again = Product(self.space, self.zeros, self.window_qubits, self.snap)
            again.error = product.error
            again.extend(product.word)
            if len(again.axes) >= len(product.axes):
                break
            again.frame.rows = [again.frame.pull_back(row) for row in product.frame.rows]
            product = again
        return product

    def shorten(self) -> None:
        """Unless the latest rotations have cancelled, tries to rewrite them with their neighbours."""
        is_stuck, self._is_stuck = self._is_stuck, False
        if is_stuck and self._fruitless_windows < MAX_FRUITLESS_WINDOWS:
            found = any(self._rewrite(qubits) for qubits in range(1, self.window_qubits + 1))
            self._fruitless_windows = 0 if found else self._fruitless_windows + (self.window_qubits > 1)

    def _append(self, axis: Signed, angle: float) -> None:
        pauli, sign = self.simplified(axis)
        if not pauli:
            return
        angle *= sign
        place = self._reach(pauli)
        if place >= 0 and self.axes[place] == pauli:
            angle += self.angles[place]
            self._remove([place])
            self._fruitless_windows = 0
        if (quarters := self.quarters(angle)) is not None:
            self.frame.prepend_turn(pauli, quarters)
        else:
            self._push(pauli, angle)
            self._is_stuck = True

    def _reach(self, pauli: Pauli) -> int:
        """The last rotation that is about `pauli` or does not commute with it, or -1."""
        dual, place = self.space.dual(pauli), len(self.axes)
        for other in reversed(self.axes):
            place -= 1
            if other == pauli or (other & dual).bit_count() & 1:
                break
        else:
            place = -1
        self._spend(len(self.axes) - place)
        return place

    def _push(self, pauli: Pauli, angle: float) -> None:
        self.axes.append(pauli)
        self.angles.append(angle)
        self._disturbed |= pauli & self.zeros

    def _remove(self, places: Iterable[int]) -> None:
        """`places` must fall."""
        removed = 0
        for place in places:
            removed |= self.axes.pop(place)
            del self.angles[place]
        if removed & self.zeros:
            self._spend(len(self.axes))
            self._disturbed = 0
            for pauli in self.axes:
                self._disturbed |= pauli & self.zeros

    def quarters(self, angle: float) -> int | None:
        quarters = round(angle / QUARTER)
        if (rest := abs(angle - quarters * QUARTER)) > self.snap:
            return None
        self.error += rest
        return quarters

    def _rewrite(self, qubits: int) -> bool:
        group = self._group(qubits)
        places = self._window(group) if len(group.zs) == qubits and group.xs else []
        if len(places) < 3:
            return False
        found = shortened([(self.axes[place], self.angles[place]) for place in reversed(places)], group, self.space)
        if found is None or found[1] > self.snap:
            return False
        word, error = found
        self.error += error
        self._remove(places)
        waiting = [(Signed(pauli, 1), angle) for pauli, angle in reversed(word)]
        while waiting:
            (pauli, sign), angle = waiting.pop()
            if (quarters := self.quarters(sign * angle)) is None:
                self._push(pauli, sign * angle)
            else:
                self.frame.prepend_turn(pauli, quarters)
                waiting = [(self.space.turned_back(axis, pauli, quarters), later) for axis, later in waiting]
        return True

    def _group(self, qubits: int) -> Group:
        """What the last rotation generates with the nearest ones that do not commute with it, and so on."""
        group, members, duals = Group(), {0}, list[int]()
        for scanned, pauli in enumerate(reversed(self.axes)):
            if pauli in members or (duals and not any((pauli & dual).bit_count() & 1 for dual in duals)):
                continue
            self._spend(scanned * _WINDOW_COST)
            if not (larger := group.extended(pauli, self.space)):
                return group
            group, members = larger, members | {member ^ pauli for member in members}
            duals.append(self.space.dual(pauli))
            if len(group.xs) == qubits:
                return group
        self._spend(len(self.axes) * _WINDOW_COST)
        return group

    def _window(self, group: Group) -> list[int]:
        """The rotations within `group` that can move to the end, the last first."""
        movable = {pauli for pauli, _ in group.members(self.space).values() if pauli}
        duals = [self.space.dual(generator) for generator in (*group.xs, *group.zs)]
        places, place = [], len(self.axes)
        while movable and place:
            place -= 1
            pauli = self.axes[place]
            if pauli in movable:
                places.append(place)
            elif any((pauli & dual).bit_count() & 1 for dual in duals):
                movable = {member for member in movable if not self.space.anticommute(member, pauli)}
        self._spend((len(self.axes) - place) * _WINDOW_COST)
        return places

    def _spend(self, comparisons: int) -> None:
        self._comparisons += comparisons
        if self._comparisons > MAX_COMPARISONS:
            raise OutOfReach("it is too long for the algebra")
