"""Merges controlled X gates by two identities, where A is X on t under the controls C and w.

    A · A = I
    A · B · A = B · M, if B is X on w under the controls D, and M is X on t under C and D.

Any gates that commute with A may stand in between. M takes B's position, and gates that share a position commute.
A ladder of Toffolis on borrowed qubits is such conjugations nested, and what it leaves beside M cancels in pairs.
"""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import defaultdict
from typing import NamedTuple

from qir.core.gates import Gate
from qir.core.gates.definitions import Circuit
from qir.core.table import Operation

_FLIPS = (Gate.X, Gate.CX, Gate.CCX)


class _Flip(NamedTuple):
    """X on `target` under `controls`. Flips sort by position."""

    position: int
    target: int
    controls: tuple[int, ...]  # in rising order


def merged(circuit: Circuit) -> Circuit:
    """An equal circuit, with the identities applied wherever A has two controls or more. No gate may have prefixes."""
    network = _Network()
    others = {}
    for position, operation in enumerate(circuit):
        if operation.gate in _FLIPS and not operation.tag:
            network.add_and_merge(_Flip(position, operation.qubits[-1], tuple(sorted(operation.qubits[:-1]))))
        else:
            others[position] = operation
            network.block(position, operation.qubits)
    flips = [(flip.position, _operation(flip, circuit[flip.position].line)) for flip in network.flips()]
    return [operation for _, operation in sorted([*others.items(), *flips], key=lambda entry: entry[0])]


def _operation(flip: _Flip, line: int) -> Operation:
    if len(flip.controls) < len(_FLIPS):
        return Operation(_FLIPS[len(flip.controls)], (*flip.controls, flip.target), line=line)
    return Operation(Gate.X, (*flip.controls, flip.target), line=line, controls=(True,) * len(flip.controls))


class _Network:
    """The flips so far, indexed three ways. Every list is sorted."""

    def __init__(self) -> None:
        self._twins: defaultdict[tuple[int, tuple[int, ...]], list[_Flip]] = defaultdict(list)
        self._readers: defaultdict[int, list[_Flip]] = defaultdict(list)
        self._writers: defaultdict[int, list[_Flip]] = defaultdict(list)

    def flips(self) -> list[_Flip]:
        return [flip for twins in self._twins.values() for flip in twins]

    def block(self, position: int, wires: tuple[int, ...]) -> None:
        """Lets nothing on `wires` cross `position`."""
        for wire in wires:
            for flips in self._readers[wire], self._writers[wire]:
                flips.append(_Flip(position, -1, ()))

    def add_and_merge(self, flip: _Flip) -> None:
        self._add(flip)
        pending = [flip]
        while pending:
            pending += self._merge(pending.pop())

    def _merge(self, flip: _Flip) -> list[_Flip]:
        """Merges `flip` with its twin before it, if it can, and returns the flips that may merge as a result."""
        twins = self._twins[flip[1:]]
        index = bisect_left(twins, (flip.position + 1,)) - 1
        if len(flip.controls) < 2 or index < 1 or twins[index] != flip:
            return []
        twin = twins[index - 1]
        if _between(self._readers[flip.target], twin, flip):
            return []
        inner = [other for wire in flip.controls for other in _between(self._writers[wire], twin, flip)]
        if len(inner) > 1 or any(other.target < 0 for other in inner):
            return []
        self._remove(twin)
        self._remove(flip)
        if not inner:
            return []
        controls = {*flip.controls, *inner[0].controls} - {inner[0].target}
        product = _Flip(inner[0].position, flip.target, tuple(sorted(controls)))
        self._add(product)
        return [product, inner[0]]

    def _lists(self, flip: _Flip) -> list[list[_Flip]]:
        return [self._twins[flip[1:]], self._writers[flip.target], *(self._readers[wire] for wire in flip.controls)]

    def _add(self, flip: _Flip) -> None:
        for flips in self._lists(flip):
            insort(flips, flip)

    def _remove(self, flip: _Flip) -> None:
        for flips in self._lists(flip):
            del flips[bisect_left(flips, flip)]


def _between(flips: list[_Flip], first: _Flip, last: _Flip) -> list[_Flip]:
    """Those strictly between the two positions; but two at most, which is enough to tell one from many."""
    start = bisect_left(flips, (first.position + 1,))
    return [flip for flip in flips[start : start + 2] if flip.position < last.position]
