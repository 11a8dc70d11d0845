"""The frame around any router: control flow, final measurements, layouts and statistics.

A router has only to route one straight-line run from a given layout.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.core.gates import GATES, Gate
from qir.core.program import Body, Node, Program, join, map_regions, map_tables, tables
from qir.core.table import GateTable, Operation
from qir.passes.routing.measurements import retire, split_readout, stages, way_aside
from qir.passes.routing.token_swapping import token_swaps

Places: TypeAlias = NDArray[np.int32]
"""For each wire its physical qubit, or -1 if it has none. Every other physical qubit holds |0⟩."""

ROUTABLE = frozenset(
    {gate for gate in Gate if gate.qubit_count == 1} - {Gate.CTRL, Gate.NEGCTRL, Gate.PARITY} | {Gate.CX, Gate.CZ}
)
_COUNTED = {"swaps": Gate.SWAP, "moves": Gate.MOVE, "bridges": Gate.BRIDGE}


@dataclass(frozen=True)
class Routed:
    """A run on physical qubits, and where it leaves the wires. Rows that only move qubits have line 0."""

    table: GateTable
    places: Places
    statistics: dict[str, int] = field(default_factory=dict)
    """Added to the program's, on top of the SWAP, MOVE and BRIDGE rows, which the frame counts."""


RunRouter: TypeAlias = Callable[[GateTable, Places, Device], Routed]
"""Gets a run on wires, its own copy of the layout, and the part of the device that is still in use.

It is called only for runs with a gate on several qubits, and those qubits are always connected.
"""


def route_program(
    program: Program,
    route_run: RunRouter,
    name: str = "route",
    gates: Collection[Gate] = ROUTABLE,
    restore: bool = False,
) -> Program:
    """Routes a placed program that holds only `gates`. With `restore`, each qubit ends where it began."""
    device = program.require_device(name)
    initial = initial_places(program, name)
    require_gates(program, gates, name)
    final_wires = program.ending_wires()
    home = np.empty_like(initial)
    home[final_wires] = initial

    walk = _Walk(route_run, device, initial.copy())
    body = walk.program(map_tables(program.body, lambda run: trim_barriers(run, initial)), home if restore else None)
    for key, gate in _COUNTED.items():
        walk.statistics[key] += sum(int((table.gate == gate).sum()) for table in tables(body))
    return replace(
        program,
        body=body,
        physical=True,
        final_layout=tuple(None if place < 0 else place for place in walk.places[final_wires].tolist()),
        final_wires=None,
        idle_qubits=(),
        statistics={**program.statistics, **walk.statistics},
    )


def initial_places(program: Program, name: str) -> Places:
    if program.physical:
        raise QirError(f"`{name}` needs a logical program, and this one is routed already")
    places = np.full(program.width, -1, np.int32)
    layout = program.initial_layout or ()
    places[: len(layout)] = [-1 if place is None else place for place in layout]
    if (places[program.used_qubits()] < 0).any():
        raise QirError(f"`{name}` needs a place for every qubit; run `place` first")
    return places


def require_gates(program: Program, gates: Collection[Gate], name: str) -> None:
    for table in tables(program.body):
        for row in np.flatnonzero(~table.is_any(gates))[:1]:
            gate = GATES[table.gate[row]].mnemonic
            raise QirError(f"`{name}` cannot take `{gate}`; run `decompose` first", line=table.line[row])


@dataclass
class _Walk:
    route_run: RunRouter
    device: Device
    places: Places
    statistics: Counter[str] = field(default_factory=Counter)

    def program(self, body: Body, home: Places | None) -> Body:
        steps = list(self._steps(body))
        used, coupled = _futures([part for step in steps for part in step], len(self.places))
        routed: list[Node] = []
        for index, (node, readout) in enumerate(steps):
            routed.append(self._node(node))
            finished = readout.used(len(self.places)) & ~used[2 * index + 2]
            if home is not None and (finished.any() or index == len(steps) - 1):
                routed.append(self._restore(home))
                self._retire_at_home(finished, coupled[2 * index + 2])
            elif coupled[2 * index + 2].any():
                routed += self._retire(finished, coupled[2 * index + 2])
            routed.append(readout.relabel(self.places))
        return join(routed)

    def _steps(self, body: Body) -> Iterator[tuple[Node, GateTable]]:
        used, _ = _futures(body, len(self.places))
        for node, used_later in zip(body, used[1:]):
            yield from stages(node, used_later) if isinstance(node, GateTable) else [(node, GateTable.of())]
        if not body:
            yield GateTable.of(), GateTable.of()

    def _node(self, node: Node) -> Node:
        if not isinstance(node, GateTable):
            return map_regions(node, self._region)
        if not (node.qubits[:, 1] >= 0).any():
            return node.relabel(self.places)
        routed = self.route_run(node, self.places.copy(), self.device)
        self.places = np.array(routed.places, np.int32)
        self.statistics.update(routed.statistics)
        return routed.table

    def _region(self, body: Body) -> Body:
        entry = self.places.copy()
        readout = GateTable.of()
        if body and isinstance(body[-1], GateTable):
            gates, readout = split_readout(body[-1])
            body = (*body[:-1], gates)
        return join([*map(self._node, body), self._restore(entry), readout.relabel(self.places)])

    def _restore(self, home: Places) -> GateTable:
        if (self.places == home).all():
            return GateTable.of()
        destination = {int(place): int(goal) for place, goal in zip(self.places, home) if place >= 0}
        return self._swap(token_swaps(self.device.neighbours, destination))

    def _retire(self, finished: NDArray[np.bool_], coupled: NDArray[np.bool_]) -> Iterator[GateTable]:
        for wire in np.flatnonzero(finished):
            needed = set(self.places[coupled].tolist()) - {self.places[wire], *self.device.dead_qubits}
            path = way_aside(self.device, int(self.places[wire]), needed)
            yield self._swap(pairwise(path))
            self.device = retire(self.device, path[-1])

    def _retire_at_home(self, finished: NDArray[np.bool_], coupled: NDArray[np.bool_]) -> None:
        for place in self.places[finished].tolist():
            if len(way_aside(self.device, place, set(self.places[coupled].tolist()) - {place})) > 1:
                raise QirError(
                    f"physical qubit {place} is measured for the last time, but is the only way between others; "
                    "drop `--restore-layout`, or pin the qubit that starts there elsewhere"
                )
            self.device = retire(self.device, place)

    def _swap(self, pairs: Iterable[tuple[int, int]]) -> GateTable:
        operations = []
        for a, b in pairs:
            on_a, on_b = self.places == a, self.places == b
            self.places[on_a], self.places[on_b] = b, a
            if on_a.any() and on_b.any():
                operations.append(Operation(Gate.SWAP, (a, b)))
            elif on_a.any() or on_b.any():
                operations.append(Operation(Gate.MOVE, (a, b) if on_a.any() else (b, a)))
        return GateTable.of(operations)


def _futures(nodes: Collection[Node], width: int) -> tuple[list[NDArray[np.bool_]], list[NDArray[np.bool_]]]:
    """From each node on, and past the last: the wires in use, and those in gates on several qubits."""
    used, coupled = [np.zeros(width, np.bool_)], [np.zeros(width, np.bool_)]
    for node in reversed(list(nodes)):
        run = GateTable.concatenate(list(tables((node,))))
        used.append(used[-1] | run.used(width))
        coupled.append(coupled[-1] | run.take(run.qubits[:, 1] >= 0).used(width))
    return used[::-1], coupled[::-1]


def trim_barriers(table: GateTable, places: Places) -> GateTable:
    """Takes the qubits that have no place, and hence no gates, out of the barriers."""
    kept = places[table.qubits[:, 0]] >= 0
    if kept.all():
        return table
    heads, gate = table.heads()[kept], table.gate[kept]
    gate[(np.diff(heads, append=len(table)) > 0) & (table.gate[heads] == Gate.BARRIER)] = Gate.BARRIER
    return replace(table.take(kept), gate=gate)
