"""The SABRE router of Li, Ding and Xie (ASPLOS 2019), for `--replace route=sabre-route`."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from qir.core.gates import Gate
from qir.core.table import GateTable, Operation
from qir.passes.routing.regions import Routed, route_program
from qir.passes.table_pass import TablePass

LOOKAHEAD_WEIGHT = 0.5
DECAY = 0.001


class Dependencies:
    """A run's operations in one queue for each qubit and bit. An operation is ready when it leads all of its queues."""

    def __init__(self, run):
        self.operations = list(run.operations())
        self.queues = {}
        for index in range(len(self.operations)):
            for key in self.keys(index):
                self.queues.setdefault(key, deque()).append(index)
        self.pairs = dict.fromkeys(i for i, op in enumerate(self.operations) if op.gate in (Gate.CX, Gate.CZ))

    def keys(self, index):
        operation = self.operations[index]
        return [*operation.qubits, *([("bit", operation.arg)] if operation.gate is Gate.MEASURE else [])]

    def front(self):
        leaders = sorted({queue[0] for queue in self.queues.values() if queue})
        return [index for index in leaders if all(self.queues[key][0] == index for key in self.keys(index))]

    def take(self, index):
        for key in self.keys(index):
            self.queues[key].popleft()
        self.pairs.pop(index, None)
        return self.operations[index]

    def wires(self, indices):
        return np.array([self.operations[index].qubits for index in indices], int).reshape(-1, 2).T


def swapped(places, a, b):
    return np.where(places == a, b, np.where(places == b, a, places))


@dataclass(frozen=True)
class SabreRoute(TablePass):
    """Inserts the SWAP that brings the front layer, and the gates soon after it, closest together."""

    name = "sabre-route"

    lookahead: int = 20
    """How many two-qubit gates behind the front layer count."""

    def transform(self, program):
        return route_program(program, self.route, self.name)

    def route(self, run, places, device):
        waiting, routed, idle_swaps = Dependencies(run), [], []
        while front := waiting.front():
            apart = [i for i in front if i in waiting.pairs and device.distances[(*places[waiting.wires([i])],)] > 1]
            if len(apart) == len(front):
                swap = self.best_swap(waiting, front, places, device, idle_swaps)
                routed.append(Operation(Gate.SWAP, swap))
                idle_swaps.append(swap)
                places = swapped(places, *swap)
                continue
            for index in (index for index in front if index not in apart):
                operation = waiting.take(index)
                routed.append(operation._replace(qubits=tuple(places[wire] for wire in operation.qubits)))
            idle_swaps = []
        return Routed(GateTable.of(routed), places)

    def best_swap(self, waiting, front, places, device, idle_swaps):
        now = waiting.wires(front)
        if len(idle_swaps) > 2 * device.qubits:
            # The heuristic can circle, so walk the first gate's qubits together.
            here, there = places[now[:, 0]]
            return int(here), min(device.neighbours[here], key=device.distances[there].__getitem__)
        soon = waiting.wires([i for i, _ in zip(waiting.pairs, range(len(front) + self.lookahead)) if i not in front])
        decay = 1 + DECAY * np.bincount(np.array(idle_swaps, int).ravel(), minlength=device.qubits)

        def cost(swap):
            after = swapped(places, *swap)
            near, far = (device.distances[(*after[wires],)].sum() / max(wires.shape[1], 1) for wires in (now, soon))
            return decay[list(swap)].max() * (near + LOOKAHEAD_WEIGHT * far)

        return min(((a, b) for a in places[now].ravel().tolist() for b in device.neighbours[a]), key=cost)
