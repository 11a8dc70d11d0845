"""Pauli operators as integers, and a Clifford circuit as what it does to them.

On n wires, bit w of a `Pauli` stands for X on wire w, bit n + w for Z, and both for Y.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

Pauli: TypeAlias = int


class Signed(NamedTuple):
    pauli: Pauli
    sign: int  # 1 or -1


def bits_of(mask: int) -> Iterator[int]:
    """The numbers of the bits that are set, the highest first."""
    while mask:
        yield (bit := mask.bit_length() - 1)
        mask ^= 1 << bit


class Space:
    def __init__(self, wires: int) -> None:
        self.wires = wires
        self.all_x = (1 << wires) - 1

    def dual(self, pauli: Pauli) -> int:
        """Another Pauli anticommutes with this one exactly if it shares an odd number of bits with the dual."""
        return pauli >> self.wires | (pauli & self.all_x) << self.wires

    def anticommute(self, left: Pauli, right: Pauli) -> bool:
        return bool((left & self.dual(right)).bit_count() & 1)

    def product(self, left: Signed, right: Signed) -> Signed:
        """left · right if they commute, and -i · left · right if not. So the product of X and Y is Z."""
        n, (a, a_sign), (b, b_sign) = self.wires, left, right
        c = a ^ b
        # With Y = iXZ, each operator is a power of i times its X part times its Z part.
        power = (a & a >> n).bit_count() + (b & b >> n).bit_count() - (c & c >> n).bit_count()
        power += 2 * (a >> n & b).bit_count()
        return Signed(c, -a_sign * b_sign if power & 2 else a_sign * b_sign)

    def turned_back(self, operator: Signed, axis: Pauli, quarters: int) -> Signed:
        """R† · operator · R, where R rotates by `quarters` quarter turns about `axis`."""
        if not self.anticommute(operator.pauli, axis):
            return operator
        if quarters & 1:
            return self.product(operator, Signed(axis, 1 if quarters & 2 == 0 else -1))
        return Signed(operator.pauli, -operator.sign) if quarters & 2 else operator


class Frame:
    """A Clifford circuit F, as F† · P · F for X and Z on each wire: what P at its end was at its start."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.rows = [Signed(1 << bit, 1) for bit in range(2 * space.wires)]

    def x(self, wire: int) -> Signed:
        return self.rows[wire]

    def z(self, wire: int) -> Signed:
        return self.rows[self.space.wires + wire]

    def pull_back(self, operator: Signed) -> Signed:
        space, (pauli, sign) = self.space, operator
        result = Signed(0, sign)
        for wire in bits_of((pauli | pauli >> space.wires) & space.all_x):
            has_x, has_z = pauli >> wire & 1, pauli >> space.wires + wire & 1
            factor = (
                space.product(self.z(wire), self.x(wire)) if has_x and has_z else self.rows[wire + has_z * space.wires]
            )
            result = space.product(result, factor)
        return result

    def push_forward(self, pauli: Pauli) -> Signed:
        """The operator that `pull_back` takes to `pauli`."""
        dual = self.space.dual(pauli)
        at_end = self.space.dual(sum(((row.pauli & dual).bit_count() & 1) << bit for bit, row in enumerate(self.rows)))
        return Signed(at_end, self.pull_back(Signed(at_end, 1)).sign)

    def append_cz(self, first: int, second: int) -> None:
        self.rows[first] = self.space.product(self.x(first), self.z(second))
        self.rows[second] = self.space.product(self.x(second), self.z(first))

    def append_cx(self, control: int, target: int) -> None:
        self.rows[control] = self.space.product(self.x(control), self.x(target))
        self.rows[self.space.wires + target] = self.space.product(self.z(target), self.z(control))

    def append_turn(self, row: int, quarters: int) -> None:
        """A rotation at the end about X or Z on one wire, whichever `row` is for."""
        other = (row + self.space.wires) % len(self.rows)
        axis, sign = self.rows[row]
        self.rows[other] = self.space.turned_back(self.rows[other], axis, sign * quarters)

    def prepend_turn(self, axis: Pauli, quarters: int) -> None:
        """A rotation at the start."""
        if quarters % 4:
            dual, turned = self.space.dual(axis), self.space.turned_back
            self.rows = [turned(row, axis, quarters) if (row[0] & dual).bit_count() & 1 else row for row in self.rows]
