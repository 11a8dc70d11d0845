"""Shortens a product of rotations that together act on only one or two qubits, in some Clifford frame.

This undoes what no exact rule can: a run of one-qubit gates, or a two-qubit block, that was synthesised anew.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from qir.verification.algebra.paulis import Frame, Pauli, Signed, Space
from qir.verification.kernels.peeling import best_peel, rotate

QUARTER = math.pi / 2
SMALL = 1e-5
"""A rotation this close to a quarter turn is held as that turn and the rest, which a compiler may have dropped."""
_ROUNDING = 1e-13
_ZEROS = (1e-11, 1e-7, 2 * SMALL)  # what counts as a zero entry, in the order of trying
# Any gate on one qubit is 3 rotations, and on two 15. A longer word than this shows no structure, and would hide some.
_LONGEST = {1: 2, 2: 9}
_MOST_ENTRIES = {1: 9, 2: 200}

Word: TypeAlias = list[tuple[Pauli, float]]
"""Rotations in order of time, each an axis and an angle."""


class Group(NamedTuple):
    """The Paulis that one or two qubits' X and Z generate. A qubit may have only its Z."""

    xs: tuple[Pauli, ...] = ()
    zs: tuple[Pauli, ...] = ()

    def extended(self, pauli: Pauli, space: Space) -> Group | None:
        """The group with one more generator, unless that needs a third qubit."""
        anticommute = space.anticommute
        for x, z in zip(self.xs, self.zs):
            pauli ^= (x if anticommute(pauli, z) else 0) ^ (z if anticommute(pauli, x) else 0)
        if len(self.xs) < len(self.zs):
            return Group((*self.xs, pauli), self.zs) if anticommute(pauli, self.zs[-1]) else None
        return Group(self.xs, (*self.zs, pauli)) if len(self.zs) < 2 else None

    def members(self, space: Space) -> dict[int, Signed]:
        """Each member by the Pauli that it stands for on the group's own qubits."""
        own = Space(len(self.zs))
        found = {0: Signed(0, 1)}
        for bit, pauli in (*enumerate(self.xs), *enumerate(self.zs, own.wires)):
            for index, member in list(found.items()):
                new, sign = own.product(Signed(index, 1), Signed(1 << bit, 1))
                found[new] = space.product(member, Signed(pauli, sign))
        return found


def shortened(word: Word, group: Group, space: Space) -> tuple[Word, float] | None:
    """The same product with fewer rotations that are far from quarter turns, and its error, if one is found."""
    qubits, members = len(group.zs), group.members(space)
    index_of = {pauli: (index, sign) for index, (pauli, sign) in members.items()}
    signs, axes = _signs(qubits), sum(1 << index for index in members)
    action = np.eye(4**qubits)
    for pauli, angle in word:
        index, sign = index_of[pauli]
        rotate(action, signs, index, sign * angle)
    longest = min(sum(abs(angle) > SMALL for _, angle in word) - 1, _LONGEST[qubits])
    sizes, tried = np.abs(action), set()
    for zero in _ZEROS:
        if (entries := np.count_nonzero(sizes > zero)) not in tried and entries <= _MOST_ENTRIES[qubits]:
            tried.add(entries)
            if found := _peeled(action.copy(), qubits, axes, longest, zero):
                return [(members[i].pauli, members[i].sign * angle) for i, angle in found[0]], found[1]
    return None


def _peeled(
    action: NDArray[np.float64], qubits: int, axes: int, longest: int, zero: float
) -> tuple[Word, float] | None:
    signs = _signs(qubits)
    first: Word = []
    last: Word = []
    while np.count_nonzero(np.abs(action) > zero) > len(action):
        if len(first) + len(last) >= longest:
            return None
        inverse = action.T.copy()
        at_end, at_start = best_peel(action, signs, axes, zero), best_peel(inverse, signs, axes, zero)
        gain, axis, angle = at_start if at_start[0] >= at_end[0] else at_end
        if not gain:
            return None
        if at_start[0] >= at_end[0]:
            rotate(inverse, signs, axis, -angle)
            action = inverse.T.copy()
            first.append((axis, -angle))
        else:
            rotate(action, signs, axis, -angle)
            last.insert(0, (axis, angle))
    exact = np.rint(action)
    small: Word = []
    if np.abs(action - exact).max() > _ROUNDING:
        # What is left after the Clifford gate is so close to the identity that its angles can be read off.
        rest = action @ exact.T
        for axis in (axis for axis in range(1, len(action)) if axes >> axis & 1):
            row = int(signs[axis].argmax())
            if abs(angle := float(rest[row ^ axis, row])) > _ROUNDING:
                small.insert(0, (axis, angle))
                rotate(action, signs, axis, -angle)
    images = tuple(Signed(int(np.abs(row).argmax()), int(row.sum())) for row in exact[1 << np.arange(2 * qubits)])
    return [*first, *_clifford_word(images, axes), *small, *last], float(np.abs(action - exact).sum()) / 2


@cache
def _signs(qubits: int) -> NDArray[np.int32]:
    space, paulis = Space(qubits), range(4**qubits)

    def sign(p: Pauli, q: Pauli) -> int:
        return space.product(Signed(p, 1), Signed(q, 1)).sign * space.anticommute(p, q)

    return np.array([[sign(p, q) for q in paulis] for p in paulis], np.int32)


@lru_cache(maxsize=1 << 14)
def _clifford_word(images: tuple[Signed, ...], axes: int) -> Word:
    """Quarter turns about `axes` that make the Clifford gate with these rows. Two suffice to put one row right."""
    space = Space(len(images) // 2)
    rows, goal = list(images), Frame(space).rows
    word: Word = []
    settled: list[int] = []

    def turned(row: Signed, turns: Sequence[tuple[Pauli, int]]) -> Signed:
        for axis, quarters in turns:
            row = space.turned_back(row, axis, quarters)
        return row

    for bit in (bit for wire in range(space.wires) for bit in (space.wires + wire, wire)):
        free = [
            p for p in range(1, 4**space.wires) if axes >> p & 1 and not any(space.dual(p) >> b & 1 for b in settled)
        ]
        attempts = (turns for count in range(3) for turns in product(product(free, (1, -1)), repeat=count))
        turns = next(turns for turns in attempts if turned(rows[bit], turns) == goal[bit])
        rows = [turned(row, turns) for row in rows]
        word += [(axis, -quarters * QUARTER) for axis, quarters in turns]
        settled.append(bit)
    return word
