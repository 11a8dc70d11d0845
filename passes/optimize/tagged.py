"""Keeps tagged rows, and the SWAPs that have to run, out of a rewrite."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from qir.core.gates import Gate
from qir.core.gates.definitions import expand
from qir.core.program import Program, map_tables, tables
from qir.core.runs import distinct_runs
from qir.core.table import GateTable
from qir.core.tags import Tag


def expand_rows(table: GateTable, gates: Iterable[Gate], chosen: NDArray[np.bool_]) -> GateTable:
    """`expand`, for the `chosen` operations of an untimed run alone."""
    wanted = frozenset(gates)
    if chosen.all():
        return expand(table, wanted)
    if not table.is_any(wanted)[chosen].any():
        return table
    return with_rows_replaced(table, chosen, lambda rows: expand(rows, wanted))


def with_rows_replaced(
    table: GateTable, chosen: NDArray[np.bool_], rewrite: Callable[[GateTable], GateTable]
) -> GateTable:
    """Rewrites the `chosen` operations of an untimed run. `rewrite` gives each new row the `start` of its source."""
    numbered = replace(table, start=np.arange(len(table)))
    both = GateTable.concatenate([numbered.take(~chosen), rewrite(numbered.take(chosen))])
    return replace(both, start=np.zeros(len(both), np.int64)).take(np.argsort(both.start, kind="stable"))


def expand_untagged(table: GateTable, gates: Iterable[Gate]) -> GateTable:
    return expand_rows(table, gates, table.tag == 0)


def plain_swaps(table: GateTable) -> NDArray[np.bool_]:
    """A mask of the SWAPs that have neither controls nor a tag."""
    swaps: NDArray[np.bool_] = (table.gate == Gate.SWAP) & (table.tag == 0)
    return swaps & (np.diff(table.heads(), prepend=-1) > 0) if swaps.any() else swaps


def with_fenced_swaps_tagged(program: Program) -> Program:
    """Tags each SWAP that has a barrier before it and one after it, so that it runs."""
    if not any((run.gate == Gate.SWAP).any() for run in distinct_runs(program.body)):
        return program
    runs = list(tables(program.body))
    whole = GateTable.concatenate(runs)
    barriers = np.flatnonzero(whole.gate[whole.heads()] == Gate.BARRIER)
    first, last = np.full(program.width, len(whole)), np.full(program.width, -1)
    np.minimum.at(first, whole.qubits[barriers, 0], barriers)
    np.maximum.at(last, whole.qubits[barriers, 0], barriers)
    swaps = np.flatnonzero(plain_swaps(whole))
    wires = whole.qubits[swaps, :2]
    fenced = swaps[(first[wires].min(axis=1) < swaps) & (last[wires].max(axis=1) > swaps)]
    if not len(fenced):
        return program
    tag = whole.tag.copy()
    tag[fenced] = len(program.tags) + 1
    pieces = iter(np.split(tag, np.cumsum([len(run) for run in runs])))
    body = map_tables(program.body, lambda run: replace(run, tag=next(pieces)))
    return replace(program, body=body, tags=(*program.tags, Tag(order_only=True)))
