"""Runs a program exactly. Each uncertain measurement or reset splits a history in two."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from qir.core.conditions import Condition, bits_read, holds
from qir.core.gates.matrices import Matrix
from qir.core.program import Body, For, If, While
from qir.core.table import GateTable
from qir.verification.simulation.states import Budget, State
from qir.verification.steps import Collapse, Controlled, Entangle, Local, Turn, steps
from qir.verification.verdict import OutOfReach

NEGLIGIBLE = 1e-13
"""A history less likely than this is dropped."""
MAX_HISTORIES = 1 << 14
MAX_ROUNDS = 5000
_HISTORY_COST = 30_000
_MAX_SKIPPED_ROUNDS = 1_000_000  # more could add up a change that is too small to see in one


@dataclass
class History:
    probability: float
    ones: frozenset[int]  # the bits that are set
    state: State


class Pair(NamedTuple):
    gate: NDArray[np.float64]
    high: int
    low: int


Fused: TypeAlias = Pair | Local | Collapse | Controlled


def matrices(turns: list[Turn] | Turn) -> Matrix:
    a, b = np.moveaxis(np.array(turns, complex), -1, 0)
    return np.stack([a, -b.conj(), b, a.conj()], axis=-1).reshape(*a.shape, 2, 2)


def fuse(table: GateTable) -> list[Fused]:
    """The run's steps, with all neighbouring CZs on one pair of wires, and their turns, as one matrix."""
    sequence = list(steps(table))
    pairs = [step for step in sequence if isinstance(step, Entangle)]
    turns = matrices([turn for step in pairs for turn in step[2:][:: 1 if step[0] > step[1] else -1]] or [(0j, 0j)] * 2)
    gates = np.einsum("nab,ncd->nacbd", turns[::2], turns[1::2]).reshape(-1, 4, 4).copy()
    gates[:, 3] *= -1
    fused: list[Fused] = []
    latest: dict[int, int] = {}  # for each wire, the gate that the next one on it might join
    number = 0
    for step in sequence:
        if not isinstance(step, Entangle):
            for wire in (step.wire, *(dict(step.controls) if isinstance(step, Controlled) else ())):
                latest.pop(wire, None)
            fused.append(step)
            continue
        if (earlier := latest.get(step.first, -1)) == latest.get(step.second):
            gates[earlier] = gates[number] @ gates[earlier]
        else:
            latest[step.first] = latest[step.second] = number
            fused.append(Pair(gates[number].ravel().view(np.float64), max(step[:2]), min(step[:2])))
        number += 1
    return fused


class Runner:
    """Keeps each run's fused form, for the next round of a loop and for the next input."""

    def __init__(self, body: Body) -> None:
        self._body = body
        self._fused: dict[int, list[Fused]] = {}

    def run(self, state: State) -> list[History]:
        return self._nodes(self._body, [History(1.0, frozenset(), state)], state.budget)

    def _nodes(self, body: Body, histories: list[History], budget: Budget) -> list[History]:
        for node in body:
            budget.spend(0)
            if isinstance(node, GateTable):
                histories = self.advance(node, histories)
            elif isinstance(node, If):
                taken, others = _divide(histories, node.condition)
                histories = self._nodes(node.then, taken, budget) + self._nodes(node.otherwise, others, budget)
            elif isinstance(node, For):
                histories = self._for(node, histories, budget)
            else:
                histories = self._while(node, histories, budget)
        return histories

    def _for(self, loop: For, histories: list[History], budget: Budget) -> list[History]:
        """A loop that prepares its qubits afresh soon stops changing anything, which is checked now and then."""
        for done in range(loop.count if histories else 0):
            is_checked = done.bit_count() == 1 and loop.count <= _MAX_SKIPPED_ROUNDS
            before = [replace(history, state=history.state.copy()) for history in histories] if is_checked else []
            histories = _merged(self._nodes(loop.body, histories, budget))
            if len(before) == len(histories) and all(map(_same, before, histories)):
                break
        return histories

    def _while(self, loop: While, histories: list[History], budget: Budget) -> list[History]:
        done: list[History] = []
        for _ in range(MAX_ROUNDS):
            histories, leaving = _divide(histories, loop.condition)
            done += leaving
            if not histories:
                return _merged(done)
            histories = _merged(self._nodes(loop.body, histories, budget))
        raise OutOfReach(f"a `while` loop has not ended after {MAX_ROUNDS} rounds")

    def advance(self, table: GateTable, histories: list[History]) -> list[History]:
        """`table` must live as long as the runner."""
        if id(table) not in self._fused:
            self._fused[id(table)] = fuse(table)
        for step in self._fused[id(table)]:
            if isinstance(step, Pair):
                for history in histories:
                    history.state.apply_pair(*step)
                continue
            gate, controls = (step.matrix, step.controls) if isinstance(step, Controlled) else (matrices(step.turn), ())
            for history in histories:
                history.state.apply_single(gate, step.wire, controls)
            if isinstance(step, Collapse):
                histories = [new for old in histories for new in _collapsed(old, step.wire, step.bit)]
                histories = _merged(histories) if step.bit is None else histories
                if len(histories) > MAX_HISTORIES:
                    raise OutOfReach("its measurements have too many outcomes to simulate")
        return histories


def _divide(histories: list[History], condition: Condition) -> tuple[list[History], list[History]]:
    sides: dict[bool, list[History]] = {True: [], False: []}
    bits = range(max(bits_read(condition), default=0) + 1)
    for history in histories:
        sides[holds(condition, [bit in history.ones for bit in bits])].append(history)
    return sides[True], sides[False]


def _collapsed(history: History, wire: int, bit: int | None) -> Iterator[History]:
    chances = [history.probability * chance for chance in history.state.probabilities(wire)]
    outcomes = [value for value in (0, 1) if chances[value] > NEGLIGIBLE]
    for value in outcomes:
        state = history.state if value == outcomes[-1] else history.state.copy()
        state.budget.spend(_HISTORY_COST)
        state.collapse(wire, value, 0 if bit is None else value)
        ones = history.ones if bit is None else history.ones | {bit} if value else history.ones - {bit}
        yield History(chances[value], ones, state)


def _same(first: History, second: History) -> bool:
    is_as_likely = abs(first.probability - second.probability) < NEGLIGIBLE
    return is_as_likely and first.ones == second.ones and first.state.equals(second.state)


def _merged(histories: list[History]) -> list[History]:
    """Joins histories with the same bits and the same state, so that a loop does not double them in each round."""
    if len(histories) < 2:
        return histories
    alike: dict[tuple[object, ...], list[History]] = {}
    for history in histories:
        history.state.budget.spend(_HISTORY_COST)
        candidates = alike.setdefault((history.ones, history.state.fingerprint()), [])
        if twin := next((other for other in candidates[:1] if other.state.equals(history.state)), None):
            twin.probability += history.probability
        else:
            candidates.append(history)
    return [history for candidates in alike.values() for history in candidates]
