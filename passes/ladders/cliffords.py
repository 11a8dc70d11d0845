"""Finds the Clifford gates that open a stretch, and writes their tableau anew."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import pi

import numpy as np

from qir.core.gates import SYMBOLIC, Gate
from qir.core.gates.definitions import DEFINED, expand
from qir.core.table import GateTable
from qir.passes.decomposition.parities import expand_parities
from qir.passes.ladders.kernels import beam
from qir.passes.ladders.ladders import Ladders, is_searchable, write_ladders
from qir.passes.ladders.networks import Network, Plan, Task, cnot_count, opening_rows
from qir.passes.ladders.windows import Window, finished

LEAST_SHARE = 0.25
"""Of the stretch's CNOTs. Fewer are not worth a layout of their own."""
DENSE = 0.25
"""The share of a tableau's entries from which nothing is left to find in it, and elimination does best."""
_NEVER = frozenset({Gate.T, Gate.TDG, Gate.CH, Gate.CCX, Gate.CCZ, Gate.CSWAP, *SYMBOLIC})


@dataclass
class Cliffords(Plan):
    task: Task
    table: GateTable
    tableau: Window
    rest: GateTable

    @property
    def is_dense(self) -> bool:
        return self.task.wires > beam.MOST_WIRES and bool(np.mean(self.tableau.images != 0) >= DENSE)

    def starts(self) -> Iterator[Network]:
        return Ladders(self.task, self.table, self.tableau).starts()

    def write(self, network: Network) -> bool:
        if not self.is_dense:
            return write_ladders(self.table, self.task, network)
        table = self.table.relabel(network.site)
        network.add(*finished(Window.of(table, self.task.wires).frame(self.task.turn_time), network.patch))
        return True


def split_cliffords(stretch: GateTable, wires: int) -> tuple[GateTable, GateTable] | None:
    """The opening of Clifford gates, as one-qubit gates, CX and CZ, and the rest; if the opening is a good share."""
    quarters = stretch.angles / (pi / 2)
    is_whole = (np.abs(quarters - np.rint(quarters)) < 1e-12).all(axis=1)
    is_halved = stretch.is_any((Gate.CP, Gate.CRX, Gate.CRY, Gate.CRZ)) & (np.rint(quarters[:, 0]) % 2 == 1)
    taken = opening_rows(stretch, is_whole & ~is_halved & ~stretch.is_any(_NEVER), wires)
    cliffords = stretch.take(taken)
    if cnot_count(cliffords) < max(LEAST_SHARE * cnot_count(stretch), 3):
        return None
    return expand(expand_parities(cliffords), DEFINED), stretch.take(~taken)


def plan_cliffords(stretch: GateTable, task: Task) -> Cliffords | None:
    """A stretch with few gates for each wire is near its best already."""
    fewest = task.wires * (2 if task.wires <= beam.MOST_WIRES else 5)
    split = split_cliffords(stretch, task.wires) if cnot_count(stretch) >= fewest else None
    if not split or cnot_count(split[0]) < fewest:
        return None
    tableau = Window.of(split[0], task.wires)
    plan = Cliffords(task, split[0], tableau, split[1])
    if len(tableau.angles) or (plan.is_dense and cnot_count(plan.table) * _mean_distance(task) < task.wires**2 / 2):
        return None
    return plan if plan.is_dense or is_searchable(task) else None


def _mean_distance(task: Task) -> float:
    """About that between the qubits of a compact patch, and so about the gates that routing takes for each."""
    live = task.device.live_qubits
    return 1.3 * float(np.sort(task.device.distances[live[len(live) // 2]])[1 : task.wires].mean())
