"""The frame around any router: control flow, verbatim regions, final measurements, layouts and statistics.

A router has only to route one straight-line run from a given layout. It must copy each tagged row whole, and let
nothing cross one.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.core.gates import GATES, Gate
from qir.core.program import Body, Node, Program, join, map_regions, map_tables, tables
from qir.core.runs import Origin, distinct_runs, fingerprint, map_runs, shifted
from qir.core.table import GateTable, Operation
from qir.core.traces import TracedProgram
from qir.passes.routing.embedding import embed, on_edges
from qir.passes.routing.gathering import gathered
from qir.passes.routing.measurements import retire, split_readout, stages, way_aside
from qir.passes.routing.stand_ins import StandIns
from qir.passes.routing.token_swapping import token_swaps
from qir.passes.routing.tracing import Tracer
from qir.passes.routing.verbatim import pieces, region_numbers

Places: TypeAlias = NDArray[np.int32]
"""For each wire its physical qubit, or -1 if it has none. Every other physical qubit holds |0⟩."""

_WIDE = {Gate.CTRL, Gate.NEGCTRL, Gate.PARITY, Gate.PAULI}
ROUTABLE = frozenset({gate for gate in Gate if gate.qubit_count == 1} - _WIDE | {Gate.CX, Gate.CZ})
EMBEDDING_CHOICES = 16
"""The places for a verbatim region among which the nearest is taken, if it fits neither at home nor where it is."""
_NO_ROWS = GateTable.of()
_COUNTED = {"swaps": Gate.SWAP, "moves": Gate.MOVE, "bridges": Gate.BRIDGE}


@dataclass(frozen=True)
class Routed:
    """A run on physical qubits, and where it leaves the wires. Rows that only move qubits have line 0."""

    table: GateTable
    places: Places
    statistics: dict[str, int] = field(default_factory=dict)
    """Added to the program's, on top of the SWAP, MOVE and BRIDGE rows, which the frame counts."""
    arrivals: NDArray[np.int32] = field(default_factory=lambda: np.zeros((0, 3), np.int32))
    """For SWAPs that are merged into other gates: once a row has run, a qubit holds the wire of another, as triples."""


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
    stand_ins = StandIns()
    body = map_runs(program, lambda run: trim_barriers(run, initial)).body
    body = stand_ins.hide_all(body)
    require_gates(replace(program, body=body), gates, name)
    if not program.initially_zero:
        # A spare qubit holds data, so it gets a wire, which no router takes for |0⟩.
        initial = np.concatenate([initial, np.setdiff1d(device.live_qubits, initial).astype(np.int32)])
    final_wires = [*program.ending_wires(), *range(program.width, len(initial))]
    home = np.empty_like(initial)
    home[final_wires] = initial

    walk = _Walk(route_run, device, initial.copy(), region_numbers(program.tags))
    walk.boxes = {tag.verbatim for tag in program.tags if tag.name == "box"}
    walk.tracer = Tracer() if isinstance(program, TracedProgram) else None
    body = walk.program(body, home if restore else None)
    if any(tag.name for tag in program.tags):
        body = map_tables(body, lambda run: gathered(run, device, program.tags))
    counts = np.bincount(np.concatenate([_NO_ROWS.gate, *(table.gate for table in tables(body))]), minlength=len(GATES))
    walk.statistics.update({key: int(counts[gate]) for key, gate in _COUNTED.items()})
    if stand_ins.count:
        body = map_tables(body, lambda run: stand_ins.reveal(run, device))
    if stand_ins.count:
        raise QirError(f"`{name}` cannot route an opaque, labelled or verbatim gate; use the default mapper")
    routed = replace(
        _with_layouts(program, initial, walk.places[final_wires]),
        body=body,
        physical=True,
        final_wires=None,
        idle_qubits=(),
        statistics={**program.statistics, **dict.fromkeys(_COUNTED, 0), **walk.statistics},
    )
    return walk.tracer.finish(routed, walk.places) if walk.tracer else routed


def _with_layouts(program: Program, initial: Places, final: Places) -> Program:
    """Spare qubits whose data has moved go to the wires that have no place, and then to new scratch wires."""
    width = program.width
    first, last = ([None if place < 0 else place for place in places[:width].tolist()] for places in (initial, final))
    moved = [(a, b) for a, b in zip(initial[width:].tolist(), final[width:].tolist()) if a != b]
    if not moved:
        return replace(program, final_layout=tuple(last))
    unplaced = [wire for wire in range(width) if first[wire] is None and last[wire] is None]
    for wire, (a, b) in zip(unplaced, moved):
        first[wire], last[wire] = a, b
    extra = moved[len(unplaced) :]
    return replace(
        program,
        scratch=program.scratch + len(extra),
        initial_layout=(*first, *(a for a, _ in extra)),
        final_layout=(*last, *(b for _, b in extra)),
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
    for table in distinct_runs(program.body):
        for row in np.flatnonzero(~table.is_any(gates))[:1]:
            gate = GATES[table.gate[row]].mnemonic
            raise QirError(f"`{name}` cannot take `{gate}`; run `decompose` first", line=table.line[row])


@dataclass
class _Walk:
    route_run: RunRouter
    device: Device
    places: Places
    region_numbers: NDArray[np.int32]
    statistics: Counter[str] = field(default_factory=Counter)
    tracer: Tracer | None = None
    boxes: set[int] = field(default_factory=set)
    """The regions that are Qiskit's boxes. One that fits nowhere gets SWAPs inside, as it does in Qiskit."""

    def __post_init__(self) -> None:
        self.initial = self.places.copy()
        self.known: dict[Hashable, tuple[Body, Origin, Counter[str]]] = {}

    def program(self, body: Body, home: Places | None) -> Body:
        steps = list(self._steps(body))
        used, coupled = _last_uses([part for step in steps for part in step], len(self.places))
        routed: list[Node] = []
        for index, (node, readout) in enumerate(steps):
            routed += [self._enter(node), self._node(node), self._enter(readout)]
            is_last = index == len(steps) - 1
            if not (len(readout) or is_last):
                continue
            finished = readout.used(len(self.places)) & (used < 2 * index + 2)
            coupled_later = coupled >= 2 * index + 2
            if home is not None and (finished.any() or is_last):
                routed.append(self._restore(home))
                self._retire_at_home(finished, coupled_later)
            elif coupled_later.any():
                routed += self._retire(finished, coupled_later)
            routed.append(readout.relabel(self.places))
        return join(node for node in routed if node is not _NO_ROWS)

    def _steps(self, body: Body) -> Iterator[tuple[Node, GateTable]]:
        body = self._pieces(body)
        used, _ = _last_uses(body, len(self.places))
        holds_last_use = set(used.tolist())
        for index, node in enumerate(body):
            if isinstance(node, GateTable) and (index in holds_last_use or node.qubits[:, 1].max() >= 0):
                yield from stages(node, used > index)
            else:
                yield node, _NO_ROWS
        if not body:
            yield _NO_ROWS, _NO_ROWS

    def _pieces(self, body: Body) -> Body:
        if not self.region_numbers.any():
            return body
        cut = (pieces(node, self.region_numbers) if isinstance(node, GateTable) else [node] for node in body)
        return tuple(piece for parts in cut for piece in parts)

    def _is_verbatim(self, node: Node) -> bool:
        return isinstance(node, GateTable) and len(node) > 0 and bool(self.region_numbers[node.tag[0]])

    def _enter(self, node: Node) -> GateTable:
        """The SWAPs that a verbatim region needs before it. It runs where its qubits started, if it fits there."""
        if not isinstance(node, GateTable) or not self._is_verbatim(node):
            return _NO_ROWS
        coupling = node.qubits[:, 1] >= 0
        wires = np.unique(node.qubits[node.qubits >= 0])
        pairs = np.searchsorted(wires, node.qubits[coupling, :2]).astype(np.int32)
        here, home = self.places[wires], self.initial[wires]
        reachable = not np.isin(np.concatenate([here[here != home], home[here != home]]), self.device.dead_qubits).any()
        if reachable and on_edges(pairs, home, self.device):
            return self._bring(here, home)
        if on_edges(pairs, here, self.device):
            return _NO_ROWS
        free = np.full(len(wires), -1, np.int32)
        if not (choices := embed(pairs, free, self.device, EMBEDDING_CHOICES, 0)):
            if (number := self.region_numbers[node.tag[0]]) in self.boxes:
                self.region_numbers[self.region_numbers == number] = 0
                return _NO_ROWS
            cause = f"no placement on {self.device.name} puts every gate of this verbatim region on an edge"
            raise QirError(f"{cause}, and no SWAP may run inside it", line=node.line[coupling][0])
        coupled = choices[0] >= 0
        nearest = min(choices, key=lambda there: self.device.distances[here[coupled], there[coupled]].sum())
        return self._bring(here[coupled], nearest[coupled])

    def _bring(self, here: Places, there: Places) -> GateTable:
        return self._swap(token_swaps(self.device.neighbours, dict(zip(here.tolist(), there.tolist()))))

    def _node(self, node: Node) -> Node:
        if not isinstance(node, GateTable):
            return map_regions(node, self._region)
        if not (node.qubits[:, 1] >= 0).any() or self._is_verbatim(node):
            return node.relabel(self.places)
        routed = self.route_run(node, self.places.copy(), self.device)
        self.places = np.array(routed.places, np.int32)
        self.statistics.update(routed.statistics)
        return self.tracer.marked(routed.table, routed.arrivals) if self.tracer else routed.table

    def _region(self, body: Body) -> Body:
        """A small body that has been routed from this layout before goes the same way again."""
        if len(body) != 1 or not isinstance(body[0], GateTable) or self.tracer:
            return body and self._round_trip(body)
        run, origin = fingerprint(body[0])
        if (key := (run, self.places.tobytes(), len(self.device.dead_qubits))) not in self.known:
            outer, self.statistics = self.statistics, Counter()
            self.known[key] = self._round_trip(body), origin, self.statistics
            self.statistics = outer
        routed, first_origin, statistics = self.known[key]
        self.statistics.update(statistics)
        return tuple(shifted(table, first_origin, origin) for table in tables(routed))

    def _round_trip(self, body: Body) -> Body:
        entry = self.places.copy()
        body, readout = self._pieces(body), _NO_ROWS
        if body and isinstance(body[-1], GateTable) and not self._is_verbatim(body[-1]):
            gates, readout = split_readout(body[-1])
            body = (*body[:-1], gates)
        routed = [part for node in body for part in (self._enter(node), self._node(node))]
        return join([*routed, self._restore(entry), readout.relabel(self.places)])

    def _restore(self, home: Places) -> GateTable:
        if (self.places == home).all():
            return _NO_ROWS
        return self._bring(self.places[self.places >= 0], home[self.places >= 0])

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


def _last_uses(nodes: Sequence[Node], width: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """By wire, the last of the nodes that uses it, and the last that has it in a gate on several qubits; or -1."""
    runs = [(index, table) for index, node in enumerate(nodes) for table in tables((node,))]
    whole = GateTable.concatenate([table for _, table in runs])
    owner = np.repeat(np.array([index for index, _ in runs], np.intp), [len(table) for _, table in runs])
    used, coupled = np.full((2, width + 1), -1)
    for last, rows in ((used, whole.gate[whole.heads()] != Gate.BARRIER), (coupled, whole.qubits[:, 1] >= 0)):
        np.maximum.at(last, whole.qubits[rows].ravel(), owner[rows].repeat(whole.qubits.shape[1]))
    return used[:-1], coupled[:-1]


def trim_barriers(table: GateTable, places: Places) -> GateTable:
    """Takes the qubits that have no place, and hence no gates, out of the barriers."""
    kept = places[table.qubits[:, 0]] >= 0
    if kept.all():
        return table
    heads, gate = table.heads()[kept], table.gate[kept]
    gate[(np.diff(heads, append=len(table)) > 0) & (table.gate[heads] == Gate.BARRIER)] = Gate.BARRIER
    return replace(table.take(kept), gate=gate)
