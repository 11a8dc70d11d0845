"""Cuts a run at its verbatim regions, so that each runs in one piece, with no routing inside."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from qir.core.gates import Gate
from qir.core.table import GateTable
from qir.core.tags import Tag


def region_numbers(tags: Sequence[Tag]) -> NDArray[np.int32]:
    """For each value of the column `tag`, the number of its verbatim region, or 0."""
    return np.array([0, *(tag.verbatim for tag in tags)], np.int32)


def pieces(table: GateTable, numbers: NDArray[np.int32]) -> Iterator[GateTable]:
    """The run as tables that each hold one region, or no row of any."""
    region = numbers[table.tag]
    if not region.any():
        yield table
        return
    heads = table.heads()
    last_row = dict(zip(region.tolist(), range(len(table))))
    waiting = np.ones(len(table), np.bool_)
    start = 0
    for first in np.flatnonzero(region).tolist():
        if not waiting[first]:
            continue
        span = first + np.flatnonzero(waiting[first : last_row[region[first]] + 1])
        before, inside = _sorted_out(table, span, region, heads)
        for rows in (np.concatenate([start + np.flatnonzero(waiting[start:first]), before]), inside):
            waiting[rows] = False
            if len(rows):
                yield table.take(rows)
        start = first
    if waiting.any():
        yield table.take(waiting)


def _sorted_out(
    table: GateTable, span: NDArray[np.intp], region: NDArray[np.int32], heads: NDArray[np.intp]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Of the rows from a region's first to its last, those that can go before it, and its own. The rest follow it."""
    number = region[span[0]]
    if (region[span] == number).all():
        return span[:0], span
    before: list[int] = []
    inside: list[int] = []
    entered: set[int] = set()
    passed: set[int] = set()
    for rows in np.split(span, np.flatnonzero(np.diff(heads[span])) + 1):
        touched = set(table.qubits[rows].ravel().tolist()) - {-1}
        if table.gate[rows[-1]] == Gate.MEASURE:
            touched.add(-1 - int(table.arg[rows[-1]]))  # bits are numbered below the qubits
        if region[rows[0]] == number and not touched & passed:
            inside += rows.tolist()
            entered |= touched
        elif region[rows[0]] or touched & entered or touched & passed:
            passed |= touched
        else:
            before += rows.tolist()
    return np.array(before, np.intp), np.array(inside, np.intp)
