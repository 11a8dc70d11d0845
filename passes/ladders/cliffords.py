"""Writes the tableau of each long layer of Clifford gates anew."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from qir.core.table import GateTable
from qir.passes.ladders.clifford_layers import plan_layers
from qir.passes.ladders.kernels import beam
from qir.passes.ladders.ladders import Ladders, is_searchable, write_ladders
from qir.passes.ladders.networks import Network, Plan, Task, cnot_count
from qir.passes.ladders.windows import Window, finished

DENSE = 0.25
"""The share of a tableau's entries from which nothing is left to find in it, and elimination does best."""


@dataclass
class Cliffords(Plan):
    task: Task
    table: GateTable
    tableau: Window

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


def plan_cliffords(stretch: GateTable, task: Task) -> Plan | None:
    return plan_layers(stretch, task, _plan_layer) if cnot_count(stretch) >= _fewest_cnots(task) else None


def _fewest_cnots(task: Task) -> int:
    """A layer with few gates for each wire is near its best already."""
    return task.wires * (2 if task.wires <= beam.MOST_WIRES else 5)


def _plan_layer(layer: GateTable, task: Task) -> Cliffords | None:
    if cnot_count(layer) < _fewest_cnots(task):
        return None
    tableau = Window.of(layer, task.wires)
    plan = Cliffords(task, layer, tableau)
    if len(tableau.angles) or (plan.is_dense and cnot_count(plan.table) * _mean_distance(task) < task.wires**2 / 2):
        return None
    return plan if plan.is_dense or is_searchable(task) else None


def _mean_distance(task: Task) -> float:
    """About that between the qubits of a compact patch, and so about the gates that routing takes for each."""
    live = task.device.live_qubits
    return 1.3 * float(np.sort(task.device.distances[live[len(live) // 2]])[1 : task.wires].mean())
