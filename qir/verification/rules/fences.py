"""Nothing crosses a barrier or a wait on its qubits, a wait keeps its length, and a `swap` between barriers runs.

Where the compiled program spells them out, they become random gates in both programs, which must still be equivalent.
Where only a schedule shows them, `cuts` looks for them there.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.core.expressions import evaluate
from qir.core.gates import Gate
from qir.core.program import Body, For, Program, map_tables, regions, tables
from qir.core.table import GateTable
from qir.verification.pairing import IDLE, last_rows, measured_last, random_values
from qir.verification.stand_ins import Angles, with_random_gates
from qir.verification.verdict import Fault

BARRIER = "barrier"


class Fences(NamedTuple):
    """The barriers and waits of a program, on the wires that count."""

    program: Program
    wires: Collection[int]
    device: Device
    joins_barriers: bool = False
    """Whether barriers with nothing between them on a wire count as one there."""

    def named(self, table: GateTable) -> tuple[NDArray[np.intp], list[Hashable]]:
        """The row of each operand, with `BARRIER` or the length of its wait. A wait of no length counts for nothing."""
        heads = table.heads()
        rows = np.flatnonzero(table.is_any(IDLE)[heads] & np.isin(table.qubits[:, 0], list(self.wires)))
        by_head = {head: self._name(table, head) for head in np.unique(heads[rows]).tolist()}
        rows = rows[np.isin(heads[rows], [head for head, name in by_head.items() if name])]
        if self.joins_barriers:
            rows = np.setdiff1d(rows, _repeated_barriers(table))
        return rows, [by_head[head] for head in heads[rows].tolist()]

    def tally(self) -> Counter[Hashable]:
        found: Counter[Hashable] = Counter()
        for table, rounds in _with_rounds(self.program.body):
            found.update({name: count * rounds for name, count in Counter(self.named(table)[1]).items()})
        return found

    def as_gates(
        self, is_wanted: Callable[[Hashable], bool], fixed: Angles | None, outputs: Collection[int]
    ) -> Program:
        """Not those after the closing measurement of a wire that is not among `outputs`, which must stay one."""
        every = GateTable.concatenate(list(tables(self.program.body)))
        is_active = ~every.is_any(IDLE)[every.heads()]
        last = np.flatnonzero(is_active)
        ends = np.full(max(self.wires, default=0) + 1, len(every))
        closed = measured_last(self.program.body).keys() & set(self.wires).difference(outputs)
        for wire, row in last_rows(every.take(is_active)).items():
            if wire in closed:
                ends[wire] = last[row]
        offsets = iter(np.cumsum([0, *map(len, tables(self.program.body))]))

        def replaced(table: GateTable) -> GateTable:
            rows, names = self.named(table)
            chosen = (rows + next(offsets) < ends[table.qubits[rows, 0]]) & np.array([*map(is_wanted, names)], np.bool_)
            gates = with_random_gates(
                table, rows[chosen], [name for name, wanted in zip(names, chosen) if wanted], fixed
            )
            return gates.take(~table.is_any(IDLE)[table.heads()] | np.isin(np.arange(len(table)), rows[chosen]))

        return replace(self.program, body=map_tables(self.program.body, replaced))

    def _name(self, table: GateTable, row: int) -> Hashable:
        gate, (ns, cycles), cycle_ns = table.gate[row], table.angles[row, :2].tolist(), self.device.cycle_ns
        if gate == Gate.WAIT_SYM:
            value = evaluate(self.program.expressions[table.arg[row]], random_values(self.program))
            return f"a parameter, {value * (ns + cycles * (cycle_ns or math.e)):.6g} for a trial value"
        if gate == Gate.WAIT_NS:
            return math.ceil(round(ns / cycle_ns, 9)) if cycle_ns else f"{ns:.9g} ns" * bool(ns)
        return int(table.arg[row]) if gate == Gate.WAIT else BARRIER


def _repeated_barriers(table: GateTable) -> NDArray[np.intp]:
    rows, columns = np.nonzero(table.qubits >= 0)
    by_wire = np.argsort(wires := table.qubits[rows, columns], kind="stable")
    rows, is_fence = rows[by_wire], (table.gate[table.heads()] == Gate.BARRIER)[rows[by_wire]]
    return np.asarray(rows[1:][is_fence[1:] & is_fence[:-1] & (np.diff(wires[by_wire]) == 0)])


def is_barrier(name: Hashable) -> bool:
    return name == BARRIER


def describe(name: Hashable) -> str:
    return "a barrier" if is_barrier(name) else f"a wait of {name}{' cycles' * isinstance(name, int)}"


def check_barriers_are_whole(source: Fences, compiled: Fences) -> None:
    """For programs whose barriers have as many operands in all."""

    def barriers(fences: Fences) -> int:
        runs = ((table, table.heads()[fences.named(table)[0]], n) for table, n in _with_rounds(fences.program.body))
        return sum(int((table.gate[np.unique(heads)] == Gate.BARRIER).sum()) * n for table, heads, n in runs)

    if barriers(compiled) > barriers(source):
        raise Fault("a barrier of the source is split into several, so its qubits no longer wait for each other")


def check_gates_run(source: Program, compiled: Program) -> None:
    """For programs with the same barriers. A gate that is relabelled or cancelled leaves its qubits without any."""
    is_verbatim = np.array([False, *(bool(tag.verbatim) for tag in source.tags)])

    def must_run(table: GateTable) -> NDArray[np.bool_]:
        return np.asarray((table.gate == Gate.SWAP) | is_verbatim[table.tag] & (table.qubits[:, 1] >= 0))

    wanted = _stretches(source, must_run, is_routed=False)
    if wanted and wanted > _stretches(compiled, lambda table: table.qubits[:, 1] >= 0, is_routed=True):
        raise Fault(
            "a `swap` or a verbatim gate between barriers must run, but its qubits have no two-qubit gate there"
        )


def _stretches(program: Program, select: Callable[[GateTable], NDArray[np.bool_]], is_routed: bool) -> int:
    """On how many stretches between two barriers a selected row stands. A routed stretch may change its wire."""
    table = GateTable.concatenate(list(tables(program.body)))
    is_fence = table.gate[table.heads()] == Gate.BARRIER
    chosen = is_fence | select(table)
    is_busy: dict[int, bool] = {}
    count = 0
    for qubits, fence in zip(table.qubits[chosen].tolist(), is_fence[chosen].tolist()):
        if fence:
            count += is_busy.get(qubits[0], False)
            is_busy[qubits[0]] = False
        elif fenced := is_busy.keys() & qubits:
            is_busy |= dict.fromkeys({*qubits} - {-1} if is_routed else fenced, True)
    return count


def has_fences(body: Body) -> bool:
    return any(table.is_any(IDLE).any() for table in tables(body))


def _with_rounds(body: Body, rounds: int = 1) -> Iterator[tuple[GateTable, int]]:
    for node in body:
        if isinstance(node, GateTable):
            yield node, rounds
        for region in regions(node):
            yield from _with_rounds(region, rounds * (node.count if isinstance(node, For) else 1))
