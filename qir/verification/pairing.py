"""Which wires and bits of a compiled program stand for those of its source."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from qir.core.conditions import bits_read
from qir.core.gates import Gate
from qir.core.program import Body, For, If, Layout, Node, Program, While, join, map_regions, regions, tables, walk
from qir.core.table import GateTable
from qir.verification.verdict import Fault

_IDLE = (Gate.BARRIER, Gate.WAIT, Gate.WAIT_NS)


class Link(NamedTuple):
    """A source qubit, and its wire in each program."""

    name: str
    source: int
    compiled: int


@dataclass(frozen=True)
class Pairing:
    """The programs are equivalent if, for any state of `inputs`, they leave the same `bits` and `outputs`.

    Every other wire starts in |0⟩, and may end in any state that does not depend on the input. The programs hold
    no barrier or wait, and each measurement that nothing else depends on stands at the very end.
    """

    source: Program
    compiled: Program
    inputs: tuple[Link, ...]
    outputs: tuple[Link, ...]  # without the qubits that end in a measurement, which their bits stand for
    bits: Mapping[int, int]


def placement(program: Program) -> tuple[Layout, Layout]:
    """The wire of each source qubit at the start and at the end, at any stage of compilation."""
    in_place = tuple(range(program.qubit_count))
    if program.physical:
        return program.initial_layout or in_place, program.final_layout or in_place
    return in_place, program.final_wires or in_place


def pair(source: Program, compiled: Program, initial: Layout, final: Layout, bits: Mapping[int, int]) -> Pairing:
    """`initial` and `final` place the source qubits in `compiled`."""
    used, measured = set(source.used_qubits()), measured_last(source.body)
    starts, ends = placement(source)
    names = source.qubit_names
    live = {
        qubit: (start, end)
        for qubit, start, end in zip(range(source.qubit_count), starts, ends)
        if start is not None and end is not None and (start in used or start != end)
    }
    inputs = _links("initial", {qubit: start for qubit, (start, _) in live.items()}, initial, names)
    outputs = _links("final", {qubit: end for qubit, (_, end) in live.items() if end not in measured}, final, names)
    return Pairing(_essential(source), _essential(compiled), inputs, outputs, bits)


def _links(which: str, wires: Mapping[int, int], layout: Layout, names: list[str]) -> tuple[Link, ...]:
    links: dict[int, Link] = {}
    for qubit, wire in wires.items():
        place = layout[qubit] if qubit < len(layout) else None
        if place is None:
            raise Fault(f"the {which} layout gives no place to {names[qubit]}, which the source uses")
        if place in links:
            raise Fault(f"the {which} layout puts both {links[place].name} and {names[qubit]} on qubit {place}")
        links[place] = Link(names[qubit], wire, place)
    return tuple(links.values())


def _essential(program: Program) -> Program:
    body: list[Node] = []
    closing: list[GateTable] = []
    later_wires: set[int] = set()
    later_bits: set[int] = set()
    for node in reversed(_without_idling(program.body)):
        if isinstance(node, GateTable):
            found = closing_measurements(node).items()
            rows = [row for bit, row in found if bit not in later_bits and node.qubits[row, 0] not in later_wires]
            closing.append(node.take(np.array(rows, np.intp)))
            body.append(node.take(~np.isin(np.arange(len(node)), rows)) if rows else node)
        else:
            body.append(node)
        later_wires.update(*(np.unique(table.qubits).tolist() for table in tables((node,))))
        later_bits.update(bit for _, bit, _ in measurements((node,)))
        later_bits.update(*(bits_read(inner.condition) for inner in walk((node,)) if isinstance(inner, If | While)))
    return replace(program, body=join([*reversed(body), *closing]))


def _without_idling(body: Body) -> Body:
    nodes = (active_rows(node) if isinstance(node, GateTable) else map_regions(node, _without_idling) for node in body)
    return join(node for node in nodes if not isinstance(node, If | For) or any(regions(node)))


def active_rows(table: GateTable) -> GateTable:
    """Without barriers and waits, which do nothing to a state."""
    return table.take(~table.is_any(_IDLE)[table.heads()])


def last_rows(table: GateTable) -> dict[int, int]:
    """For each wire, the last row that names it."""
    wires, place = np.unique(table.qubits.ravel()[::-1], return_index=True)
    rows = len(table) - 1 - place // table.qubits.shape[1]
    return {wire: row for wire, row in zip(wires.tolist(), rows.tolist()) if wire >= 0}


def measured_last(body: Body) -> dict[int, int]:
    """The wires whose last operation is a measurement outside any branch or loop, each with its bit."""
    bits: dict[int, int] = {}
    for node in body:
        for table in map(active_rows, tables((node,))):
            for wire, row in last_rows(table).items():
                bits.pop(wire, None)
                if isinstance(node, GateTable) and table.gate[row] == Gate.MEASURE:
                    bits[wire] = int(table.arg[row])
    return bits


def has_conditions(body: Body) -> bool:
    return any(isinstance(node, If | While) for node in walk(body))


def measurements(body: Body) -> list[tuple[int, int, int]]:
    """The wire, the bit and the line of each measurement, in the order of the text."""
    rows = (table.take(table.gate == Gate.MEASURE) for table in tables(body))
    return [entry for row in rows for entry in zip(row.qubits[:, 0].tolist(), row.arg.tolist(), row.line.tolist())]


def closing_measurements(table: GateTable) -> dict[int, int]:
    """For each bit, the row that measures into it, if that row is the last on both its wire and its bit."""
    rows = np.flatnonzero(table.gate == Gate.MEASURE)
    last = set(last_rows(table).values())
    return {bit: row for bit, row in dict(zip(table.arg[rows].tolist(), rows.tolist())).items() if row in last}
