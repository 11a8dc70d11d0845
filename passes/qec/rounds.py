"""Finds the rounds of syndrome extraction in a run, and writes one with its gates in another order.

A round is a stretch of Clifford gates in which each two-qubit gate joins an ancilla to a data qubit. With the one-qubit
gates moved to its end, each of those applies a Pauli to its data qubit, controlled by a Pauli of its ancilla. The gates
of one ancilla are its check. Two gates that anticommute on a data qubit leave a CZ between their ancillas when they
change places, so the round stays the same operation if any two checks do that an even number of times.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby
from typing import NamedTuple

import numpy as np

from qir.core.gates import Gate
from qir.core.gates.matrices import PAULIS, Matrix, matrix
from qir.core.gates.operation import Circuit, inverse
from qir.core.table import GateTable

Order = Sequence[int]
"""The numbers of a round's couplings, in the order in which they run."""

_CONTROLLED = (Gate.CX, Gate.CY, Gate.CZ)


class Coupling(NamedTuple):
    ancilla: int
    data: int
    pauli: str  # on the data qubit, as the round starts


@dataclass(frozen=True)
class Round:
    couplings: tuple[Coupling, ...]
    framed: tuple[Circuit, ...]
    """For each coupling, its gate between the one-qubit gates that came before it and their inverses."""
    closing: Circuit
    """All the one-qubit gates."""

    def operations(self, order: Order) -> Circuit:
        return [*(operation for number in order for operation in self.framed[number]), *self.closing]


def split(table: GateTable, ancillas: Collection[int]) -> Iterator[tuple[Circuit, Round | None]]:
    """The run in stretches, each with the round that it is, if any."""
    for is_gate, group in groupby(table.operations(), lambda op: op.gate.record.matrix is not None and not op.tag):
        operations = list(group)
        yield operations, _round(operations, ancillas) if is_gate else None


def _round(operations: Circuit, ancillas: Collection[int]) -> Round | None:
    before: dict[int, Circuit] = defaultdict(list)
    frames: dict[int, Matrix] = defaultdict(lambda: PAULIS["I"])
    controls: dict[int, str] = {}
    couplings, framed = [], []
    for operation in operations:
        gate, qubits = operation.gate, operation.qubits
        if len(qubits) == 1:
            before[qubits[0]].append(operation)
            frames[qubits[0]] = matrix(gate, operation.angles) @ frames[qubits[0]]
            continue
        if gate not in _CONTROLLED or operation.controls or sum(qubit in ancillas for qubit in qubits) != 1:
            return None
        paulis = {qubit: _signed_pauli(frames[qubit], axis) for qubit, axis in zip(qubits, gate.record.axes)}
        ancilla, data = sorted(qubits, key=lambda qubit: qubit not in ancillas)
        if not all(paulis.values()) or controls.setdefault(ancilla, paulis[ancilla]) != paulis[ancilla]:
            return None
        couplings.append(Coupling(ancilla, data, paulis[data][1]))
        frame = [*before[ancilla], *before[data]]
        framed.append([*frame, operation, *inverse(frame)])
    closing = [operation for operation in operations if len(operation.qubits) == 1]
    distinct = len({coupling[:2] for coupling in couplings}) == len(couplings)
    return Round(tuple(couplings), tuple(framed), closing) if couplings and distinct else None


def _signed_pauli(frame: Matrix, axis: str) -> str:
    """Such as `-X`: what `axis` was before `frame`. It is empty if that is no Pauli."""
    turned = frame.conj().T @ PAULIS[axis] @ frame
    overlaps = {name: float(np.vdot(PAULIS[name], turned).real) / 2 for name in "XYZ"}
    return next((f"{'-+'[overlap > 0]}{name}" for name, overlap in overlaps.items() if abs(overlap) > 1 - 1e-12), "")


class Rules:
    """Which orders of a round are the same operation as the written one, and have the same hook errors."""

    def __init__(self, couplings: Sequence[Coupling]) -> None:
        self.checks: dict[int, list[int]] = defaultdict(list)
        self.on_data: dict[int, list[int]] = defaultdict(list)
        for number, (ancilla, data, _) in enumerate(couplings):
            self.checks[ancilla].append(number)
            self.on_data[data].append(number)
        crossings: dict[frozenset[int], list[tuple[int, int]]] = defaultdict(list)
        for a, b in (pair for numbers in self.on_data.values() for pair in combinations(numbers, 2)):
            if couplings[a].pauli != couplings[b].pauli:
                crossings[frozenset((couplings[a].ancilla, couplings[b].ancilla))].append((a, b))
        self.crossings = list(crossings.values())
        """For each two checks, the pairs of their gates that anticommute, each in its written order."""
        self.hooks = {ancilla: _hooks(check) for ancilla, check in self.checks.items()}

    def allow(self, order: Order) -> bool:
        place = dict(zip(order, range(len(order))))
        if any(sum(place[a] > place[b] for a, b in pairs) % 2 for pairs in self.crossings):
            return False
        return all(
            _hooks(sorted(check, key=place.__getitem__)) <= self.hooks[ancilla]
            for ancilla, check in self.checks.items()
            if len(check) > 3
        )


def _hooks(check: Sequence[int]) -> set[frozenset[int]]:
    """The sets of two or more gates to which one fault of the ancilla spreads. A set and its complement are alike."""
    parts = ((check[:cut], check[cut:]) for cut in range(2, len(check) - 1))
    return {frozenset(part) for both in parts for part in both}
