"""Shares work among the small runs of a dynamic program, which mostly repeat each other but for lines and bits."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from operator import is_
from typing import NamedTuple

import numpy as np

from qir.core.gates import PREFIXES, Gate
from qir.core.program import Body, Node, Program, join, map_regions, regions, tables
from qir.core.table import GateTable

SMALL_ROWS = 64
MANY_NODES = 32


class Origin(NamedTuple):
    """The last line of a run, and the highest bit that it writes; or 0."""

    line: int = 0
    bit: int = 0


def fingerprint(table: GateTable) -> tuple[Hashable, Origin]:
    """A key that small runs share if they differ only by an offset in their lines and one in their bits."""
    if "fingerprint" not in (cache := vars(table)):
        cache["fingerprint"] = _fingerprint(table) if len(table) <= SMALL_ROWS else (object(), Origin())
    found: tuple[Hashable, Origin] = cache["fingerprint"]
    return found


def _fingerprint(table: GateTable) -> tuple[Hashable, Origin]:
    lines, args = table.line.tolist(), list(zip(table.arg.tolist(), (table.gate == Gate.MEASURE).tolist()))
    origin = Origin(max(lines, default=0), max((arg for arg, is_bit in args if is_bit), default=0))
    columns = table.gate, table.qubits, table.angles, table.start, table.tag
    relative = [line - origin.line if line else None for line in lines] + [arg - origin.bit * bit for arg, bit in args]
    return (b"".join([column.tobytes() for column in columns]), *relative), origin


def shifted(table: GateTable, old: Origin, new: Origin) -> GateTable:
    """What was made from a run at one origin, as if made from its like at another. A row without a line stays so."""
    if old == new:
        return table
    line = table.line + np.int32(new.line - old.line) * (table.line > 0)
    arg = table.arg + np.int32(new.bit - old.bit) * (table.gate == Gate.MEASURE) if new.bit != old.bit else table.arg
    line.flags.writeable = arg.flags.writeable = False
    # The columns have their types already, so the constructor would only cost time.
    result = object.__new__(GateTable)
    vars(result).update(vars(table), line=line, arg=arg)
    vars(result).pop("fingerprint", None)
    return result


def distinct_runs(body: Body) -> Iterator[GateTable]:
    """The first of each kind."""
    first: dict[Hashable, GateTable] = {}
    for table in tables(body):
        first.setdefault(fingerprint(table)[0], table)
    return iter(first.values())


def map_runs(program: Program, transform: Callable[[GateTable], GateTable], on_pairs: bool = False) -> Program:
    """`Program.map_tables`, for a transform that depends on the run alone. Runs that are alike are done once.

    A transform that gains only `on_pairs` of qubits is spared the runs without any, if the runs are many.
    """
    if len(program.body) == 1 and isinstance(program.body[0], GateTable):
        return program.map_tables(transform)
    known: dict[Hashable, tuple[GateTable | None, Origin]] = {}
    vanished, on_pairs = False, on_pairs and len(program.body) >= MANY_NODES

    def mapped_run(table: GateTable) -> GateTable:
        nonlocal vanished
        key, origin = fingerprint(table)
        if key not in known:
            result = table if on_pairs and not _has_pairs(table) else transform(table)
            is_same = result is table or fingerprint(result) == (key, origin)
            known[key] = None if is_same else result, origin
            if not (is_same or vanished or program.physical):
                vanished = bool((table.used(program.width) != result.used(program.width)).any())
        found, first_origin = known[key]
        return table if found is None else shifted(found, first_origin, origin)

    def mapped_node(node: Node) -> Node:
        if isinstance(node, GateTable):
            return mapped_run(node)
        changed = {id(region): new for region in regions(node) if (new := mapped(region)) is not region}
        return map_regions(node, lambda region: changed.get(id(region), region)) if changed else node

    def mapped(body: Body) -> Body:
        nodes = [mapped_node(node) for node in body]
        return body if all(map(is_, nodes, body)) else join(nodes)

    body = mapped(program.body)
    return program.with_body(body) if vanished or program.physical else replace(program, body=body)


def _has_pairs(table: GateTable) -> bool:
    return max(table.qubits[:, 1].tolist()) >= 0 or not PREFIXES.isdisjoint(table.gate.tolist())
