from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from qir.core.gates import UNITARY, WAITS, Gate
from qir.core.program import Body, If, Program, map_tables, regions, tables
from qir.core.table import GateTable
from qir.core.tags import Tag
from qir.passes.table_pass import TablePass

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class KeepOrder(TablePass):
    """Marks the gates that must run, and in the order in which they are written.

    These are each `swap` between barriers, and the wider gates of a qubit that is measured and used again, or of a
    program with detectors: an equivalent order of those can lower a code's fault distance.
    """

    name = "keep-order"

    everything: bool = False
    """Mark every gate."""
    swaps: bool = False
    """Mark every `swap`, as in a program on physical qubits."""

    def transform(self, program: Program) -> Program:
        rows = GateTable.concatenate(list(tables(program.body)))
        kept = self._kept(program, rows)
        if kept is None or not (kept := kept & (rows.tag == 0)).any():
            return program
        tags = (*program.tags, Tag(order_only=True))
        ends = np.cumsum([len(table) for table in tables(program.body)])
        columns = iter(np.split(np.where(kept, len(tags), rows.tag), ends))
        return replace(program, body=map_tables(program.body, lambda t: replace(t, tag=next(columns))), tags=tags)

    def _kept(self, program: Program, rows: GateTable) -> Mask | None:
        is_swap = rows.gate == Gate.SWAP
        if self.everything:
            return rows.is_any(UNITARY)[rows.heads()]
        reused = reused_qubits(program)
        if program.detectors and program.detectors.checks_parities:
            reused[:-1] = True
        if not reused.any() and not is_swap.any():
            return None
        heads = rows.heads()
        widths = np.bincount(heads, (rows.qubits >= 0).sum(axis=1), len(rows))
        kept = (np.bincount(heads, reused[rows.qubits].any(axis=1), len(rows)) > 0) & (widths > 1)
        kept |= is_swap & (widths == 2) & (self.swaps or _between_barriers(rows, program.width))
        return (kept & rows.is_any(UNITARY))[heads]


def reused_qubits(program: Program, in_pairs: bool = False) -> Mask:
    """For each qubit, and then for the padding, whether a gate or a reset can follow a measurement of it.

    With `in_pairs`, only a gate on several qubits counts.
    """
    measured, reused = np.zeros(program.width + 1, np.bool_), np.zeros(program.width + 1, np.bool_)
    for table in _in_time(program.body):
        measures = np.flatnonzero(table.gate == Gate.MEASURE)
        if len(measures) or measured.any():
            first = np.where(measured, -1, len(table))
            np.minimum.at(first, table.qubits[measures, 0], measures)
            uses = np.flatnonzero(~table.is_any({Gate.MEASURE, Gate.BARRIER, *WAITS})[table.heads()])
            uses = uses[table.qubits[uses, 1] >= 0] if in_pairs else uses
            reused[table.qubits[uses][first[table.qubits[uses]] < uses[:, None]]] = True
            measured[table.qubits[measures, 0]] = True
    reused[-1] = False
    return reused


def _in_time(body: Body) -> Iterator[GateTable]:
    """The tables, with those of an outermost loop twice, so that each follows all that can run before it."""
    for node in body:
        if isinstance(node, GateTable):
            yield node
        elif isinstance(node, If):
            yield from (table for region in regions(node) for table in _in_time(region))
        else:
            yield from [*tables(node.body)] * 2


def _between_barriers(rows: GateTable, width: int) -> Mask:
    """The rows that have a barrier before them and one after them, on any of their qubits."""
    barriers = np.flatnonzero(rows.gate[rows.heads()] == Gate.BARRIER)
    first, last = np.full(width + 1, len(rows)), np.full(width + 1, -1)
    np.minimum.at(first, rows.qubits[barriers, 0], barriers)
    np.maximum.at(last, rows.qubits[barriers, 0], barriers)
    index = np.arange(len(rows))
    return np.asarray((first[rows.qubits].min(axis=1) < index) & (index < last[rows.qubits].max(axis=1)))
