"""Plans which ANDs of controls to keep on scratch wires, because gates that follow need them too.

A literal is a number for one value of one wire; its negation differs in the lowest bit. A wire's literals
outlast X gates and anything diagonal on it, and nothing else, so a product of stale literals just never matches.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from qir.core.gates import Gate
from qir.core.table import QUBIT_COLUMNS, GateTable

LOOKAHEAD_GATES = 12


@dataclass(eq=False)
class Product:
    """The AND of two terms. It is computed before the first gate that uses it, and undone after the last."""

    terms: tuple[Term, Term]
    literals: frozenset[int]
    last_use: int = 0
    heir: Product | None = None
    """The product that takes over this one's wire: u·a turns into u·¬a by one CNOT from u, its first term."""
    parent: Product | None = None
    """The product whose heir this is."""


Term: TypeAlias = int | Product


@dataclass
class Step:
    """What to do around one gate."""

    controls: list[Term] = field(default_factory=list)
    computed: list[Product] = field(default_factory=list)
    undone: list[Product] = field(default_factory=list)


def literals_of(table: GateTable) -> NDArray[np.int64]:
    """For each row and operand, the literal that is true when that qubit enters the row as 1."""
    rows, columns = np.nonzero(table.qubits >= 0)
    order = np.argsort(table.qubits[rows, columns], kind="stable")
    rows, columns = rows[order], columns[order]
    flips = table.gate == Gate.X
    flips[1:] &= ~table.is_any((Gate.CTRL, Gate.NEGCTRL))[:-1]
    changes = ~(_DIAGONAL[table.gate[rows], columns] | flips[rows])
    begins = np.roll(changes, 1) | (np.diff(table.qubits[rows, columns], prepend=-1) != 0)
    literals = np.zeros(table.qubits.shape, np.int64)
    literals[rows, columns] = 2 * np.cumsum(begins) + (np.cumsum(flips[rows]) - flips[rows]) % 2
    return literals


def plan(gates: Sequence[Sequence[int]], capacity: int) -> list[Step]:
    """A step for each gate, given by its controls' literals. At most `capacity` products exist at once."""
    steps = [Step() for _ in gates]
    held: list[Product] = []
    for index, (literals, step) in enumerate(zip(gates, steps)):
        step.controls = _reuse(literals, held, step.computed)
        for term in step.controls:
            _touch(term, index)
        demand = _Demand(gates[index + 1 : index + 1 + LOOKAHEAD_GATES])
        while (pair := demand.best_pair(step.controls)) and _make_room(held, capacity, index):
            product = Product(pair, _literals(pair[0]) | _literals(pair[1]), index)
            step.controls = [product, *(term for term in step.controls if term not in pair)]
            step.computed.append(product)
            held.append(product)
    for product in reversed([product for step in steps for product in step.computed]):
        if product.heir is None:
            steps[product.last_use].undone.append(product)
    for step in steps:
        step.undone.sort(key=lambda product: -len(product.literals))
    return steps


def _reuse(literals: Sequence[int], held: list[Product], computed: list[Product]) -> list[Term]:
    """Covers `literals` with held products, the largest first, changing the sign of a term where that helps."""
    missing = set(literals)
    terms: list[Term] = []
    for product in sorted(held, key=lambda product: (len(product.literals), product.literals <= missing))[::-1]:
        if not product.literals <= missing:
            heir = next((heir for heir in _heirs(product) if heir.literals <= missing), None)
            if heir is None or product not in held:
                continue
            held[:] = [other for other in held if not product.literals <= other.literals] + [heir]
            computed.append(heir)
            product.heir = heir
            product = heir
        terms.append(product)
        missing -= product.literals
    return terms + [literal for literal in literals if literal in missing]


def _heirs(product: Product) -> Iterator[Product]:
    for kept, negated in product.terms, product.terms[::-1]:
        if isinstance(negated, int):
            yield Product((kept, negated ^ 1), product.literals ^ {negated, negated ^ 1}, parent=product)


def _touch(term: Term, index: int) -> None:
    """Undoing a product needs its terms, so they live as long as it does."""
    if isinstance(term, Product):
        term.last_use = index
        for inner in term.terms:
            _touch(inner, index)


def _make_room(held: list[Product], capacity: int, index: int) -> bool:
    """Gives up the product that was used longest ago, and among those one that no other is built on."""
    if len(held) < capacity:
        return True
    idle = [product for product in held if product.last_use < index]
    if idle:
        held.remove(min(idle, key=lambda product: (product.last_use, -len(product.literals))))
    return bool(idle)


def _literals(term: Term) -> frozenset[int]:
    return term.literals if isinstance(term, Product) else frozenset((term,))


class _Demand:
    """Which of the coming gates need a term, as a mask whose highest bit is the next gate."""

    def __init__(self, gates: Sequence[Sequence[int]]) -> None:
        self._masks: defaultdict[int, int] = defaultdict(int)
        for position, literals in enumerate(reversed(gates)):
            for literal in literals:
                self._masks[literal] |= 1 << position

    def best_pair(self, terms: list[Term]) -> tuple[Term, Term] | None:
        """The two terms whose product is needed soonest and longest, as it is or with the second negated."""
        for first in sorted(terms, key=self._exact, reverse=True):
            wanted = self._exact(first)
            if not wanted:
                break
            scores = {
                second: (wanted & self._either_sign(second), wanted & self._exact(second))
                for second in terms
                if second != first
            }
            if scores and max(scores.values())[0]:
                return first, max(scores, key=scores.__getitem__)
        return None

    def _exact(self, term: Term) -> int:
        return self._masks[term] if isinstance(term, int) else self._exact(term.terms[0]) & self._exact(term.terms[1])

    def _either_sign(self, term: Term) -> int:
        return self._exact(term) | (self._masks[term ^ 1] if isinstance(term, int) else 0)


def _diagonal_operands() -> NDArray[np.bool_]:
    diagonal = np.zeros((len(Gate), QUBIT_COLUMNS), np.bool_)
    diagonal[[Gate.ID, Gate.Z, Gate.S, Gate.SDG, Gate.T, Gate.TDG, Gate.RZ, Gate.RZ_SYM, Gate.P]] = True
    diagonal[[Gate.CTRL, Gate.NEGCTRL, Gate.CZ, Gate.CP, Gate.CRZ, Gate.RZZ, Gate.CCZ, Gate.PHASES]] = True
    diagonal[[Gate.CX, Gate.CY, Gate.CH, Gate.CRX, Gate.CRY, Gate.CSWAP], 0] = True
    diagonal[Gate.CCX, :2] = True
    return diagonal


_DIAGONAL = _diagonal_operands()
