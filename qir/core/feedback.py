"""Finds the measurements whose results a branch or a loop goes on to test."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

import numpy as np

from qir.core.conditions import bits_read
from qir.core.gates import Gate
from qir.core.program import Body, For, If, Node, While, map_tables, walk
from qir.core.pulses import Part, Run, Score
from qir.core.table import GateTable

_Nodes: TypeAlias = Sequence[Node | Part]
_Found: TypeAlias = list[tuple[frozenset[int], frozenset[int]]]


def feeding_bits(nodes: _Nodes) -> list[frozenset[int]]:
    """For each run in the order of the text, the bits whose last value there may reach a test."""
    return [live & written for live, written in live_bits(nodes)]


def live_bits(nodes: _Nodes) -> list[tuple[frozenset[int], frozenset[int]]]:
    """For each run in the order of the text, the bits whose value at its end may reach a test, and those it writes."""
    found: _Found = []
    _live_before(nodes, frozenset(), found)
    return found[::-1]


def bits_tested(score: Score) -> set[int]:
    """The bits that any condition names."""
    return {bit for part in walk(score) if isinstance(part, If | While) for bit in bits_read(part.condition)}


def feeding_rows(table: GateTable, tested: Iterable[int]) -> list[int]:
    """The last measurement into each of the `tested` bits, in rising order."""
    rows = np.flatnonzero(table.gate == Gate.MEASURE)
    last = dict(zip(table.arg[rows].tolist(), rows.tolist()))
    return sorted(last[bit] for bit in tested)


def map_feeding(body: Body, transform: Callable[[GateTable, list[int]], GateTable]) -> Body:
    """Transforms each table that has measurements which feed a test, given their rows."""
    tested = iter(feeding_bits(body))
    return map_tables(
        body, lambda table: transform(table, rows) if (rows := feeding_rows(table, next(tested))) else table
    )


def _live_before(nodes: _Nodes, live: frozenset[int], found: _Found | None) -> frozenset[int]:
    """The bits that may be tested before they are written. With `found`, also notes each run's, last run first."""
    for node in reversed(nodes):
        if isinstance(node, GateTable | Run):
            written = _written(node)
            if found is not None:
                found.append((live, written))
            live -= written
        elif isinstance(node, If):
            live = _live_before(node.otherwise, live, found) | _live_before(node.then, live, found)
            live |= bits_read(node.condition)
        else:
            if isinstance(node, While):
                live |= bits_read(node.condition)
            # What one pass tests, the pass before it may have written. That adds nothing to what is live at the head.
            again = _live_before(node.body, frozenset(), None) if found is not None else frozenset()
            before = _live_before(node.body, live | again, found)
            live = before if isinstance(node, For) else before | live
    return live


def _written(run: GateTable | Run) -> frozenset[int]:
    if isinstance(run, GateTable):
        return frozenset(run.arg[run.gate == Gate.MEASURE].tolist())
    return frozenset(bit for pulse in run.pulses for bit in pulse.bits)
