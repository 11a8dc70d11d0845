"""Finds a fan-in or fan-out, in any basis, and writes it as a tree of CNOTs around its hub.

A fan is a Clifford that, but for one-qubit gates, is a CZ from one hub to each of its members. The tree adds up the
members' parity on the hub's neighbours, and is undone after their CZs: two gates a member, at twice the tree's height.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from qir.core.devices.resources import Ints
from qir.core.table import GateTable
from qir.passes.ladders.clifford_layers import plan_layers
from qir.passes.ladders.kernels.branching import write_fan
from qir.passes.ladders.networks import Network, Plan, Task
from qir.passes.ladders.patches import compact_patch
from qir.passes.ladders.windows import Window, finished

FEWEST_MEMBERS = 4


@dataclass
class Fan(Plan):
    task: Task
    table: GateTable
    hub: int
    members: Ints

    def starts(self) -> Iterator[Network]:
        """The hub goes where the tree is lowest, and its members nearest to it."""
        patch = compact_patch(self.task.device, self.task.wires)
        nearest = np.sort(patch.distance, axis=1)[:, : len(self.members) + 1]
        centre = np.lexsort((nearest.sum(axis=1), nearest[:, -1]))[0]
        order = np.r_[self.hub, self.members]
        start = np.empty(self.task.wires, np.int32)
        start[np.r_[order, np.setdiff1d(np.arange(len(start)), order)]] = np.argsort(
            patch.distance[centre], kind="stable"
        )
        yield Network(patch, start)

    def write(self, network: Network) -> bool:
        table, hub = self.table.relabel(network.site), int(network.site[self.hub])
        frame = Window.of(table, self.task.wires).frame(self.task.turn_time)
        write_fan(frame, hub, self._tree(network, hub))
        network.add(*finished(frame, network.patch))
        return True

    def _tree(self, network: Network, hub: int) -> list[tuple[int, int]]:
        """Pairs of a site and its parent, the lowest first. A parent is chosen so that its gates can start early."""
        depth, neighbours = network.patch.distance[hub].tolist(), network.patch.neighbours.tolist()
        ready = dict.fromkeys(network.site[self.members].tolist(), 0)
        tree = []
        for level in range(max(depth), 0, -1):
            for site in sorted((site for site in ready if depth[site] == level), key=ready.__getitem__):
                above = (other for other in neighbours[site] if other >= 0 and depth[other] < level)
                parent = min(above, key=lambda other: (other not in ready, ready.get(other, 0)))
                ready[parent] = max(ready.get(parent, 0), ready[site]) + 1
                tree.append((site, parent))
        return tree


def plan_fan(stretch: GateTable, task: Task) -> Plan | None:
    return plan_layers(stretch, task, _plan_layer)


def _plan_layer(layer: GateTable, task: Task) -> Fan | None:
    """Each wire has one image on itself alone. The hub's others are on all members, and theirs on the hub too."""
    if np.bincount(layer.qubits[layer.qubits[:, 1] >= 0, :2].ravel(), minlength=1).max() < 2:
        return None
    tableau = Window.of(layer, task.wires)
    x, z = tableau.images[0::2], tableau.images[1::2]
    reach = ((x | z) != 0) & ~np.eye(task.wires, dtype=np.bool_)
    hub = int(reach.sum(axis=1).argmax())
    members = np.flatnonzero(reach[hub]).astype(np.int32)
    if len(tableau.angles) or len(members) < FEWEST_MEMBERS or reach.sum() != 2 * len(members):
        return None
    is_own = np.array([(image != 0).sum(axis=1) == (image.diagonal() != 0) for image in (x, z, x ^ z)]).any(axis=0)
    return Fan(task, layer, hub, members) if is_own.all() and reach[members, hub].all() else None
