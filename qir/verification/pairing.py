"""Which wires and bits of a compiled program stand for those of its source."""

from __future__ import annotations

import random
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from qir.core.conditions import bits_read
from qir.core.gates import WAITS, Gate
from qir.core.program import (
    Body,
    For,
    If,
    Layout,
    Node,
    Program,
    While,
    join,
    map_regions,
    map_tables,
    regions,
    tables,
    walk,
)
from qir.core.table import GateTable
from qir.passes.setup.bind import bind, parameter_names
from qir.verification.stand_ins import opaque_operations, without_opaque_operations
from qir.verification.verdict import Fault

IDLE = frozenset({Gate.BARRIER, *WAITS})
MAX_UNROLLED_ROWS = 1_000_000


class Link(NamedTuple):
    """A source qubit, and its wire in each program."""

    name: str
    source: int
    compiled: int


@dataclass(frozen=True)
class Pairing:
    """The programs are equivalent if, for any state of `inputs`, they leave the same `bits` and `outputs`.

    Every other wire starts in |0⟩, and may end in any state that does not depend on the input. The programs hold
    no barrier, wait or opaque operation, and each measurement that nothing else depends on stands at the very end.
    """

    source: Program
    compiled: Program
    inputs: tuple[Link, ...]
    outputs: tuple[Link, ...]  # without the qubits that end in a measurement, which their bits stand for
    bits: Mapping[int, int]
    borrowed: frozenset[int] = frozenset()
    """Source wires among `inputs` that stand for spare qubits with unknown data, which may end on any free wire."""


def placement(program: Program) -> tuple[Layout, Layout]:
    """The wire of each source qubit at the start and at the end, at any stage of compilation."""
    in_place = tuple(range(program.qubit_count))
    if program.physical:
        return program.initial_layout or in_place, program.final_layout or in_place
    return in_place, program.final_wires or in_place


def pair(source: Program, compiled: Program, initial: Layout, final: Layout, bits: Mapping[int, int]) -> Pairing:
    """`initial` and `final` place the source qubits in `compiled`."""
    _check_opaque_operations(source, compiled)
    used, measured = set(source.used_qubits()), measured_last(source.body)
    holds_data = not (source.initially_zero and compiled.initially_zero)
    if holds_data:
        used |= {qubit for qubit, ends in enumerate(zip(initial, final)) if None not in ends and not source.physical}
    starts, ends = placement(source)
    names = source.qubit_names
    live = {
        qubit: (start, end)
        for qubit, start, end in zip(range(source.qubit_count), starts, ends)
        if start is not None and end is not None and (start in used or start != end)
    }
    inputs = _links("initial", {qubit: start for qubit, (start, _) in live.items()}, initial, names)
    outputs = _links("final", {qubit: end for qubit, (_, end) in live.items() if end not in measured}, final, names)
    is_alike = has_same_flow(source.body, compiled.body)
    pairing = Pairing(_essential(source, is_alike), _essential(compiled, is_alike), inputs, outputs, bits)
    return _with_borrowed(pairing) if holds_data else pairing


def _with_borrowed(pairing: Pairing) -> Pairing:
    touched = {wire for table in tables(pairing.compiled.body) for wire in np.unique(table.qubits).tolist()} - {-1}
    spare = sorted(touched - {link.compiled for link in pairing.inputs})
    first = max(
        pairing.source.width, 1 + max((int(table.qubits.max()) for table in tables(pairing.source.body)), default=0)
    )
    links = [Link(f"the spare qubit {place}", wire, place) for wire, place in enumerate(spare, first)]
    return replace(pairing, inputs=(*pairing.inputs, *links), borrowed=frozenset(link.source for link in links))


def _check_opaque_operations(source: Program, compiled: Program) -> None:
    """One that a reset follows would not be missed otherwise. A text may repeat a branch, or unroll a loop."""
    ours, theirs = opaque_operations(source), opaque_operations(compiled)
    is_counted = has_same_flow(source.body, compiled.body)
    for key in sorted(ours.keys() | theirs.keys()):
        if ours[key] != theirs[key] and (is_counted or not ours[key]):
            spelled = key[0] + f"({', '.join(f'{value:g}' for value in key[1])})" * bool(key[1])
            raise Fault(f"the source has {ours[key]} of `{spelled}`, and the compiled program {theirs[key]}")


def random_values(program: Program) -> dict[str, float]:
    return {name: random.Random(name).uniform(0.1, 0.9) for name in parameter_names(program)}


def bound(program: Program) -> Program:
    """Programs that agree for values drawn at random agree for all. A delay that is a parameter takes no time."""
    if not program.expressions:
        return program

    def timeless(table: GateTable) -> GateTable:
        is_delay = table.gate == Gate.WAIT_SYM
        return replace(table, gate=np.where(is_delay, Gate.WAIT, table.gate), arg=np.where(is_delay, 0, table.arg))

    return bind(replace(program, body=map_tables(program.body, timeless)), random_values(program))


def has_same_flow(first: Body, second: Body) -> bool:
    """Whether the branches and loops are nested alike, and the loops have the same counts."""
    ours, theirs = ([node for node in body if not isinstance(node, GateTable)] for body in (first, second))
    return len(ours) == len(theirs) and all(
        type(a) is type(b)
        and getattr(a, "count", 0) == getattr(b, "count", 0)
        and all(map(has_same_flow, regions(a), regions(b)))
        for a, b in zip(ours, theirs)
    )


def with_same_flow(pairing: Pairing) -> Pairing:
    """A format may have unrolled the loops."""
    return pairing if has_same_flow(pairing.source.body, pairing.compiled.body) else unrolled(pairing)


def unrolled(pairing: Pairing) -> Pairing:
    source, compiled = without_loops(pairing.source, pairing.compiled)
    return replace(pairing, source=source, compiled=compiled)


def without_loops(source: Program, compiled: Program) -> tuple[Program, Program]:
    """With their counted loops unrolled, unless that is too long."""
    if max(size(source.body), size(compiled.body)) > MAX_UNROLLED_ROWS:
        return source, compiled
    return replace(source, body=_unrolled(source.body)), replace(compiled, body=_unrolled(compiled.body))


def _unrolled(body: Body) -> Body:
    nodes: list[Node] = []
    for node in body:
        if isinstance(node, For):
            nodes += _unrolled(node.body) * node.count
        else:
            nodes.append(node if isinstance(node, GateTable) else map_regions(node, _unrolled))
    return join(nodes)


def size(body: Body) -> int:
    """The rows and branches that there would be with every counted loop unrolled."""
    return sum(
        len(node) if isinstance(node, GateTable) else (1 + sum(map(size, regions(node)))) * getattr(node, "count", 1)
        for node in body
    )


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


def _essential(program: Program, keeps_flow: bool) -> Program:
    """Unless it `keeps_flow`, empty branches and loops go too, as they may in a text."""
    body: list[Node] = []
    closing: list[GateTable] = []
    later_wires: set[int] = set()
    later_bits: set[int] = set()
    active = _without_idling(program.body, keeps_flow)
    for node in reversed(map_tables(active, lambda run: without_opaque_operations(run, program))):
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


def _without_idling(body: Body, keeps_flow: bool) -> Body:
    inner = partial(_without_idling, keeps_flow=keeps_flow)
    nodes = (active_rows(node) if isinstance(node, GateTable) else map_regions(node, inner) for node in body)
    return join(node for node in nodes if keeps_flow or not isinstance(node, If | For) or any(regions(node)))


def active_rows(table: GateTable) -> GateTable:
    """Without barriers and waits, which do nothing to a state."""
    return table.take(~table.is_any(IDLE)[table.heads()])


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
