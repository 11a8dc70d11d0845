"""Which wires a wide gate may use besides its own."""

from __future__ import annotations

from collections.abc import Collection
from itertools import islice

import numpy as np

from qir.core.gates import WAITS, Gate
from qir.core.program import Program, tables
from qir.core.table import GateTable

MOST_SCRATCH = 8


def useful_scratch(program: Program) -> int:
    """Further wires would save little, and crowd the chip."""
    return min(MOST_SCRATCH, 2 * program.width)


def room_for_scratch(program: Program) -> int:
    """How many more wires fit on the device beside those that are used or pinned, and start in |0⟩."""
    if program.device is None or not program.initially_zero:
        return 0
    pinned = [wire for wire, place in enumerate(program.initial_layout or ()) if place is not None]
    return max(len(program.device.live_qubits) - len({*program.used_qubits(), *pinned}), 0)


class Lender:
    """Lends idle wires in whatever state they are. It must see a program's runs in the order of the text.

    A measurement that is last on its wire has to stay last, so a measured wire is lent only ahead of another use.
    The wires of verbatim regions are not lent.
    """

    def __init__(self, program: Program) -> None:
        is_verbatim = np.array([False, *(tag.verbatim > 0 for tag in program.tags)])
        held = {wire for table in tables(program.body) for wire in table.qubits[is_verbatim[table.tag]].flat}
        self._wires = [wire for wire in program.used_qubits() if wire not in held]
        self._measured = np.zeros(program.width + 1, np.bool_)
        self._until: list[int] = []

    def enter(self, table: GateTable) -> None:
        self._measured[table.qubits[table.gate == Gate.MEASURE, 0]] = True
        rows = np.flatnonzero(~table.is_any({Gate.BARRIER, Gate.WITH, *WAITS}))
        last_use = np.full(len(self._measured), -1)
        np.maximum.at(last_use, table.qubits[rows], rows[:, None])
        self._until = np.where(self._measured, last_use, len(table)).tolist()

    def lend(self, row: int, busy: Collection[int], count: int) -> list[int]:
        """Up to `count` wires for the operation that ends at `row`."""
        return list(islice((wire for wire in self._wires if row < self._until[wire] and wire not in busy), count))
