"""⟨0|C|0⟩ for a Clifford circuit C of any width, as a sum over paths."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import reduce

from qir.core.gates import Gate
from qir.qiskit.phase.steps import IDENTITY, Matrix, Step, TooHard, adjoint, matrix_of, times

_TOLERANCE = 1e-7
_WORDS = {
    word: adjoint(reduce(times, [matrix_of(Gate[letter]) for letter in reversed(word)], IDENTITY))
    for word in ("", "H", "SH", "SSH", "SSSH", "HSSH")
}
"""Every one-qubit Clifford gate is one of these and then a diagonal gate. With each, its inverse."""


def amplitude(circuit: Iterable[Step]) -> complex:
    """A diagonal gate waits behind the CZs on its qubit, so it need not be Clifford if a later one completes it."""
    paths = _Paths()
    pending: dict[int, Matrix] = defaultdict(lambda: IDENTITY)

    def settle(qubit: int) -> None:
        for word, inverse in _WORDS.items():
            if abs((rest := times(pending[qubit], inverse))[1]) < _TOLERANCE:
                pending[qubit] = rest
                for letter in word:
                    paths.hadamard(qubit) if letter == "H" else paths.phase(qubit)
                return
        raise TooHard

    for qubit, other in circuit:
        if isinstance(other, int):
            settle(qubit)
            settle(other)
            paths.cz(qubit, other)
        else:
            pending[qubit] = times(other, pending[qubit])
    for qubit in pending:
        settle(qubit)
    return paths.amplitude() * math.prod(rest[0] for rest in pending.values())


class _Paths:
    """The state is a factor times the sum, over bits x, of i^Q(x) |one of the bits for each qubit⟩.

    Q is Σ linear[v]·x[v] + 2·Σ x[u]·x[v] over the linked pairs. A bit that no qubit shows is inner, and is summed away
    as soon as it can be. One that has to wait is a parity check on the shown bits, so at most as many wait as show.
    A set of bits is an integer's binary digits.
    """

    def __init__(self) -> None:
        self.shown: dict[int, int] = {}
        self.linear: list[int] = []
        self.links: list[int] = []
        self.unused: list[int] = []
        self.inner = 0
        self.eighths = 0  # of a turn, in the factor
        self.roots = 0  # of two, in the factor
        self.vanishes = False

    def phase(self, qubit: int) -> None:
        bit = self._bit(qubit)
        self.linear[bit] += 1

    def cz(self, a: int, b: int) -> None:
        self._add_product(1 << self._bit(a), 1 << self._bit(b))

    def hadamard(self, qubit: int) -> None:
        old, new = self._bit(qubit), self._new()
        self.shown[qubit] = new
        self._add_product(1 << old, 1 << new)
        self.roots -= 1
        self._hide(1 << old)

    def amplitude(self) -> complex:
        """⟨0| is ⟨+| after a Hadamard, and ⟨+| sums over the shown bit."""
        for qubit in list(self.shown):
            self.hadamard(qubit)
            self.roots -= 1
            self._hide(1 << self.shown.pop(qubit))
        return 0 if self.vanishes else cmath.rect(2 ** (self.roots / 2), self.eighths % 8 * math.pi / 4)

    def _bit(self, qubit: int) -> int:
        if qubit not in self.shown:
            self.shown[qubit] = self._new()
            self.roots -= 1
            self.hadamard(qubit)
        return self.shown[qubit]

    def _new(self) -> int:
        if self.unused:
            return self.unused.pop()
        self.linear.append(0)
        self.links.append(0)
        return len(self.links) - 1

    def _hide(self, todo: int) -> None:
        self.inner |= todo
        while todo := todo & self.inner:
            bit = todo.bit_length() - 1
            todo ^= 1 << bit
            power, around = self.linear[bit] % 4, self.links[bit]
            if power % 2:  # 1 ± i(−1)^f = √2 · e^(±iπ/4) · i^(∓f)
                self._remove(bit)
                self.roots += 1
                self.eighths += 2 - power
                self._add_parity(power - 2, 0, around)
                todo |= around
            elif partners := around & self.inner:  # The sum over the bit fixes its partner to a parity of the others.
                partner = partners.bit_length() - 1
                self._remove(bit)
                weight, beyond = self.linear[partner], self.links[partner]
                self._remove(partner)
                around ^= 1 << partner
                self.roots += 2
                self._add_parity(weight, power // 2, around)
                self._add_parity(power, 0, beyond)
                self._add_product(around, beyond)
                todo |= around | beyond
            elif not around:
                self._remove(bit)
                self.roots += 2
                self.vanishes |= power == 2

    def _remove(self, bit: int) -> None:
        for other in _members(self.links[bit]):
            self.links[other] ^= 1 << bit
        self.linear[bit] = self.links[bit] = 0
        self.inner &= ~(1 << bit)
        self.unused.append(bit)

    def _add_parity(self, weight: int, constant: int, bits: int) -> None:
        """Adds weight × (constant ⊕ the parity of the bits) to Q."""
        self.eighths += 2 * weight * constant
        for bit in _members(bits if weight % 4 else 0):
            self.linear[bit] += -weight if constant else weight
            if weight % 2:
                self.links[bit] ^= bits ^ 1 << bit

    def _add_product(self, first: int, second: int) -> None:
        """Adds twice the product of two parities to Q."""
        for bit in _members(first):
            self.links[bit] ^= second
            self.linear[bit] += 2 * (second >> bit & 1)
        for bit in _members(second):
            self.links[bit] ^= first


def _members(bits: int) -> Iterator[int]:
    while bits:
        yield (bit := bits.bit_length() - 1)
        bits ^= 1 << bit
