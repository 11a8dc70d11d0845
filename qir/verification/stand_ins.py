"""Replaces operations that have no matrix with gates drawn at random, the same gate for the same name.

An identity between two circuits that holds for such a gate holds for any. So whatever crossed the operation, or gave it
other qubits, makes the programs differ.
"""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from qir.core.gates import Gate
from qir.core.program import Program, tables
from qir.core.table import GateTable

Angles: TypeAlias = tuple[float, float, float]

CLIFFORDS: tuple[Angles, ...] = ((math.pi / 2, 0, math.pi / 2), (math.pi / 2, 0, math.pi))
"""A third of a turn about X + Y + Z, and H. No gate commutes with both."""
_DIGITS = 9


def with_random_gates(
    table: GateTable, rows: NDArray[np.intp], names: Sequence[Hashable], fixed: Angles | None = None
) -> GateTable:
    """Each of `rows` becomes a gate on its first qubit: the U gate with the `fixed` angles, if they are given."""
    gate, angles = table.gate.copy(), table.angles.copy()
    gate[rows], angles[rows, :3] = Gate.U, np.reshape([fixed or _angles(name) for name in names], (-1, 3))
    return replace(table, gate=gate, angles=angles)


def opaque_operations(program: Program) -> Counter[tuple[str, tuple[float, ...]]]:
    """How often each name and parameters stand in the text."""
    tags = (tag for table in tables(program.body) for tag in table.tag[table.gate == Gate.OPAQUE].tolist())
    return Counter(_identity(program, tag) for tag in tags)


def without_opaque_operations(table: GateTable, program: Program) -> GateTable:
    """Each operand gets a random gate, a CZ with the next operand, and another random gate."""
    if not (table.gate == Gate.OPAQUE).any():
        return table
    heads = table.heads()
    rows = np.flatnonzero(table.gate[heads] == Gate.OPAQUE)
    linked = rows[heads[rows] != rows]
    names = [
        (_identity(program, tag), back) for tag, back in zip(table.tag[rows].tolist(), (heads[rows] - rows).tolist())
    ]
    pairs = table.qubits[linked].copy()
    pairs[:, 1] = table.qubits[linked + 1, 0]
    parts = [
        with_random_gates(table, rows, names),
        replace(table.take(linked), gate=np.full(len(linked), Gate.CZ), qubits=pairs),
        with_random_gates(table, rows, [(name, "after") for name in names]).take(rows),
    ]
    return GateTable.concatenate(parts).take(np.argsort(np.r_[heads, heads[linked], heads[rows]], kind="stable"))


def _identity(program: Program, tag: int) -> tuple[str, tuple[float, ...]]:
    if not tag:
        return "", ()
    known = program.tags[tag - 1]
    return known.name, tuple(round(float(parameter), _DIGITS) + 0.0 for parameter in known.parameters)


@lru_cache(maxsize=1 << 12)
def _angles(name: Hashable) -> Angles:
    """Well away from quarter turns, where a gate would nearly commute with some others."""
    draw = random.Random(repr(name))
    return draw.uniform(0.4, 1.2), draw.uniform(0.4, 1.2), draw.uniform(0.4, 1.2)
