"""Finds the layers of Clifford gates in a stretch, between whatever other gates it has."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import pi
from typing import NamedTuple

import numpy as np

from qir.core.devices.resources import Ints
from qir.core.gates import PREFIXES, SYMBOLIC, UNITARY, WITH_ANGLES, Gate
from qir.core.gates.definitions import DEFINED, expand
from qir.core.table import GateTable
from qir.passes.decomposition.parities import expand_parities
from qir.passes.ladders.kernels.layering import layers
from qir.passes.ladders.ladders import write_between
from qir.passes.ladders.networks import Network, Plan, Synthesiser, Task, cnot_count, cnots_by_row, coupling

LEAST_SHARE = 0.25
"""Of the stretch's CNOTs. Fewer are not worth a layout of their own."""
FEWEST_CNOTS = 3
MOST_LAYERS = 64
_NEVER = {Gate.T, Gate.TDG, Gate.CH, Gate.CCX, Gate.CCZ, Gate.CSWAP, Gate.CTRL, Gate.NEGCTRL, Gate.MOVE, Gate.BRIDGE}
_CANDIDATES = UNITARY - _NEVER - SYMBOLIC | {Gate.WITH}
_HALVING = (Gate.CP, Gate.CRX, Gate.CRY, Gate.CRZ)


class CliffordLayers(NamedTuple):
    """The rows of `table` may be sorted by their `numbers`. Those with an even one are Clifford gates."""

    table: GateTable
    numbers: Ints
    cnots: Ints  # by number, and 0 for an odd one

    @staticmethod
    def of(table: GateTable, wires: int) -> CliffordLayers:
        is_clifford = table.is_any(_CANDIDATES) & (table.tag == 0)
        turning = np.flatnonzero(is_clifford & table.is_any(WITH_ANGLES))
        units = np.where(table.is_any(_HALVING)[turning], pi, pi / 2)
        steps = table.angles[turning] / units[:, None]
        is_clifford[turning] = (np.abs(steps - np.rint(steps)) < 1e-12).all(axis=1)
        # A one-qubit Clifford goes with either kind, so that each wire's turn between two layers is in one piece.
        numbers = layers(table.qubits, ~table.is_any(PREFIXES), is_clifford, ~(is_clifford & coupling(table)), wires)
        cnots = np.bincount(numbers, cnots_by_row(table), 1).astype(np.int32)
        cnots[1::2] = 0
        return CliffordLayers(table, numbers, cnots)

    def largest(self, fewest_cnots: float) -> list[int]:
        """The numbers of the largest layers, in that order."""
        numbers = np.flatnonzero(self.cnots >= max(fewest_cnots, FEWEST_CNOTS))
        return list(numbers[np.argsort(-self.cnots[numbers], kind="stable")[:MOST_LAYERS]].tolist())

    def gates(self, number: int) -> GateTable:
        """As one-qubit gates, CX and CZ."""
        return expand(expand_parities(self.table.take(self.numbers == number)), DEFINED)

    def around(self, numbers: list[int]) -> list[GateTable]:
        """The gates before, between and after some layers, given in order."""
        bounds = zip([-1, *numbers], [*numbers, len(self.cnots)])
        return [self.table.take((low < self.numbers) & (self.numbers < high)) for low, high in bounds]


@dataclass
class _Layered(Plan):
    task: Task
    chief: Plan
    steps: list[tuple[GateTable, Plan]]  # each plan after the gates before it
    rest: GateTable

    def starts(self) -> Iterator[Network]:
        return self.chief.starts()

    def write(self, network: Network) -> bool:
        return all(write_between(before, self.task, network) and plan.write(network) for before, plan in self.steps)


def plan_layers(stretch: GateTable, task: Task, plan_layer: Synthesiser) -> Plan | None:
    """Applies a synthesiser of Cliffords to each large layer. The largest must suit it, and chooses the layout."""
    found = CliffordLayers.of(stretch, task.wires)
    least = LEAST_SHARE * cnot_count(stretch)
    numbers = found.largest(min(task.wires / 2, least))
    if not numbers or found.cnots[numbers].sum() < least or not (chief := plan_layer(found.gates(numbers[0]), task)):
        return None
    plans = {number: plan for number in numbers[1:] if (plan := plan_layer(found.gates(number), task))}
    plans[numbers[0]] = chief
    numbers = sorted(plans)
    *befores, rest = found.around(numbers)
    if found.cnots[numbers].sum() < max(least, sum(map(cnot_count, befores))):
        return None
    return _Layered(task, chief, [(before, plans[number]) for before, number in zip(befores, numbers)], rest)
