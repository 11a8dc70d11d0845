from dataclasses import dataclass

from qir.core.gates import Gate
from qir.core.table import GateTable, Operation
from qir.passes.routing.regions import Routed, route_program
from qir.passes.table_pass import TablePass


def walk(run, places, device):
    """Before each gate on two qubits, swaps the first along a shortest path until it is next to the second."""
    routed = []
    for operation in run.operations():
        if operation.gate in (Gate.CX, Gate.CZ):
            walker, partner = operation.qubits
            distance = device.distances[places[partner]]
            while distance[here := int(places[walker])] > 1:
                step = min(device.neighbours[here], key=distance.__getitem__)
                routed.append(Operation(Gate.SWAP, (here, step)))
                places[places == step] = here
                places[walker] = step
        routed.append(operation._replace(qubits=tuple(places[qubit] for qubit in operation.qubits)))
    return Routed(GateTable.of(routed), places)


@dataclass(frozen=True)
class WalkRoute(TablePass):
    """Routes each gate by itself, with no look ahead."""

    name = "walk-route"

    def transform(self, program):
        return route_program(program, walk, self.name)
