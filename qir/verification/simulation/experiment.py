"""One experiment on both programs: prepare an input, run, read every output qubit in a random basis, and compare.

The chance of each outcome is a polynomial in the input and the bases. So if the programs differ at all, an entangled
input and bases drawn at random show it with certainty, up to rounding. Other inputs can only show a difference.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from qir.core.gates.matrices import Matrix
from qir.core.program import Body, join
from qir.core.table import GateTable
from qir.verification.pairing import Pairing, closing_measurements
from qir.verification.simulation.running import History, Runner, matrices
from qir.verification.simulation.states import Budget, Cluster, State
from qir.verification.verdict import TOLERANCE

Chances: TypeAlias = dict[tuple[int, ...], NDArray[np.float64]]
"""By the bits that were set along the way, the chance of each reading of some wires at the end."""

Input: TypeAlias = Sequence[tuple[Sequence[int], Matrix]]
"""A product of states, each on some of the pairing's inputs, which are given by their indices."""

_BITS_TOLERANCE = 1 / 600  # as a share of the tolerance: an angle matters to measured bits only as far as they show it
_FLOOR = 1e-9


class Difference(NamedTuple):
    outcome: str
    in_source: float
    in_compiled: float


class _Side:
    """One of the programs. Measurements at the very end are left out and read off the final state instead."""

    def __init__(self, body: Body, inputs: list[int], outputs: list[int], closing: list[int], bits: list[int]) -> None:
        if closing:
            table = _last_run(body)
            rows = [closing_measurements(table)[bit] for bit in closing]
            body = join([*body[:-1], table.take(np.setdiff1d(np.arange(len(table)), rows))])
            closing = table.qubits[rows, 0].tolist()
        self.inputs, self.outputs, self.bits = inputs, outputs, bits
        self.read = [*closing, *outputs]
        self._runner = Runner(body)

    def run(self, given: Input, bases: Matrix, budget: Budget) -> list[History]:
        clusters = (Cluster([self.inputs[index] for index in indices], amplitudes) for indices, amplitudes in given)
        histories = self._runner.run(State(clusters, budget))
        for history in histories:
            for wire, basis in zip(self.outputs, bases):
                history.state.apply_single(basis, wire)
        return histories

    def chances(self, histories: list[History], group: Sequence[int]) -> Chances:
        found: Chances = {}
        for history in histories:
            key = tuple(int(bit in history.ones) for bit in self.bits)
            chances = history.probability * _readings(history.state, [self.read[index] for index in group])
            found[key] = found[key] + chances if key in found else chances
        return found


class Experiment:
    def __init__(self, pairing: Pairing, tolerance: float = TOLERANCE) -> None:
        source, compiled = (_closing_wires(program.body) for program in (pairing.source, pairing.compiled))
        outputs = {link.compiled for link in pairing.outputs}
        closing = [
            bit for bit, twin in pairing.bits.items() if bit in source and compiled.get(twin, -1) not in {-1, *outputs}
        ]
        others = sorted(pairing.bits.keys() - set(closing))
        self._source = _Side(
            pairing.source.body,
            [link.source for link in pairing.inputs],
            [link.source for link in pairing.outputs],
            closing,
            others,
        )
        self._compiled = _Side(
            pairing.compiled.body,
            [link.compiled for link in pairing.inputs],
            [link.compiled for link in pairing.outputs],
            [pairing.bits[bit] for bit in closing],
            [pairing.bits[bit] for bit in others],
        )
        names = pairing.source.bit_names
        self._bit_names = [names[bit] for bit in others]
        self._read_names = [names[bit] for bit in closing] + [link.name for link in pairing.outputs]
        self._closing_count = len(closing)
        self._tolerance = tolerance

    def compare(self, given: Input, random: np.random.Generator, budget: Budget, jointly: bool) -> Difference | None:
        """Unless `jointly`, only wires that end up entangled are read together, so that any width will do."""
        turns = random.normal(size=(len(self._source.outputs), 2, 2)) @ [1, 1j]
        bases = matrices([(a, b) for a, b in turns / np.linalg.norm(turns, axis=1, keepdims=True)] or [(0j, 0j)])
        results = {side: side.run(given, bases, budget) for side in (self._source, self._compiled)}
        for group in (
            [list(range(len(self._read_names)))] if jointly else _entangled_groups(results, len(self._read_names))
        ):
            budget.admit(len(group))
            expected, found = (side.chances(histories, group) for side, histories in results.items())
            if difference := self._difference(expected, found, group):
                return difference
        # A spare wire that is slightly entangled with the outputs changes their chances only in the second order.
        if not self._closing_count and all(len(histories) == 1 for histories in results.values()):
            in_source, in_compiled = (_leak(history.state, side.read) for side, (history,) in results.items())
            if abs(in_compiled - in_source) > (3 * self._tolerance) ** 2 > in_source:
                return Difference("that a spare qubit takes up a part of the state", in_source, in_compiled)
        return None

    def _difference(self, expected: Chances, found: Chances, group: list[int]) -> Difference | None:
        bit_count = sum(index < self._closing_count for index in group)
        # The bits alone come first, since they are what a user sees, and are held to a finer tolerance.
        scale = self._tolerance * (_BITS_TOLERANCE if self._tolerance <= TOLERANCE else 1)
        for count, tolerance in ((bit_count, scale), (len(group), self._tolerance)):
            keys = sorted(expected.keys() | found.keys())
            nothing = np.zeros(1 << len(group))
            wanted, given = (
                np.array([side.get(key, nothing).reshape(1 << count, -1).sum(axis=1) for key in keys])
                for side in (expected, found)
            )
            gaps = np.abs(wanted - given)
            # Among millions of outcomes, a fault in a few is small in all, and large against their own chances.
            if (
                gaps.sum() / 2 > tolerance
                or gaps.max(initial=0) > 100 * self._tolerance * wanted.max(initial=0) + _FLOOR
            ):
                row, column = divmod(int(gaps.argmax()), 1 << count)
                names = [*self._bit_names, *(self._read_names[index] for index in group[:count])]
                values = [*keys[row], *(column >> place & 1 for place in reversed(range(count)))]
                outcome = listed([f"{name}={value}" for name, value in zip(names, values)])
                bases = " with the qubits read in random bases" if count > bit_count else ""
                return Difference(outcome + bases, *(round(float(side[row, column]), 15) for side in (wanted, given)))
        return None


def listed(entries: Sequence[str], most: int = 40, separator: str = " ") -> str:
    return separator.join(entries[:most]) + (" ..." if len(entries) > most else "")


def _last_run(body: Body) -> GateTable:
    return body[-1] if body and isinstance(body[-1], GateTable) else GateTable.of()


def _closing_wires(body: Body) -> dict[int, int]:
    table = _last_run(body)
    return {bit: int(table.qubits[row, 0]) for bit, row in closing_measurements(table).items()}


def _readings(state: State, wires: Sequence[int]) -> NDArray[np.float64]:
    """The chance of each value of `wires`, the first being the most significant."""
    state.budget.spend(4 << len(wires))
    chances, order = np.ones(()), []
    for cluster in dict.fromkeys(map(state.cluster, wires)):
        axes = cluster.wires[::-1]
        squares = (cluster.amplitudes.real**2 + cluster.amplitudes.imag**2).reshape([2] * len(axes))
        chances = np.multiply.outer(chances, squares.sum(tuple(n for n, wire in enumerate(axes) if wire not in wires)))
        order += [wire for wire in axes if wire in wires]
    return chances.transpose([order.index(wire) for wire in wires]).ravel()


def _leak(state: State, wires: Sequence[int]) -> float:
    """How far `wires` are from having a pure state of their own."""
    leak = 0.0
    for cluster in state.clusters:
        spare = [axis for axis, wire in enumerate(reversed(cluster.wires)) if wire not in wires]
        if 0 < len(spare) < len(cluster.wires):
            tensor = cluster.amplitudes.reshape([2] * len(cluster.wires))
            rows = np.moveaxis(tensor, spare, range(len(spare))).reshape(1 << len(spare), -1)
            largest = rows[np.linalg.norm(rows, axis=1).argmax()]
            leak += 1 - float(np.linalg.norm(rows @ largest.conj()) / np.linalg.norm(largest)) ** 2
    return round(leak, 15)


def _entangled_groups(results: Mapping[_Side, Iterable[History]], count: int) -> list[list[int]]:
    group_of = {index: frozenset([index]) for index in range(count)}
    for side, histories in results.items():
        index_of = {wire: index for index, wire in enumerate(side.read)}
        for cluster in (cluster for history in histories for cluster in history.state.clusters):
            joined = frozenset().union(*(group_of[index_of[wire]] for wire in cluster.wires if wire in index_of))
            group_of |= dict.fromkeys(joined, joined)
    return [sorted(group) for group in dict.fromkeys(group_of.values())] or [[]]
