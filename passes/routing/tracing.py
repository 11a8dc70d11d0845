"""Follows the wires through a routed program, for a `TracedProgram`."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from qir.core.gates import Gate
from qir.core.program import Program, map_tables
from qir.core.table import GateTable, Operation
from qir.core.traces import Origin, TracedProgram

_CARRIER = -1


class Tracer:
    def __init__(self) -> None:
        self.marks: list[tuple[int, dict[int, int]]] = []

    def marked(self, table: GateTable, arrivals: NDArray[np.int32]) -> GateTable:
        """The rows with arrivals get a negative line, by which `finish` finds them again.

        Arrivals before the first row get an identity to carry them, which `finish` takes out.
        """
        by_row: dict[int, dict[int, int]] = defaultdict(dict)
        for row, qubit, origin in arrivals.tolist():
            by_row[row][qubit] = origin
        offset = int(-1 in by_row)
        if offset:
            table = GateTable.concatenate([GateTable.of([Operation(Gate.ID, (min(by_row[-1]),))]), table])
        line = table.line.copy()
        for row, moves in by_row.items():
            self.marks.append((_CARRIER if row < 0 else int(line[row + offset]), moves))
            line[row + offset] = -len(self.marks)
        return replace(table, line=line)

    def finish(self, program: Program, places: NDArray[np.int32]) -> Program:
        """`places` are those of the wires at the end."""
        assert isinstance(program, TracedProgram)
        holder = {place: wire for wire, place in enumerate(program.initial_layout or ()) if place is not None}
        origins: list[Origin] = []

        def numbered(table: GateTable) -> GateTable:
            first = len(origins)
            for operation in table.operations():
                line, moves = self.marks[-operation.line - 1] if operation.line < 0 else (operation.line, {})
                if operation.gate in (Gate.SWAP, Gate.MOVE) and not line:
                    moves = dict(zip(operation.qubits, operation.qubits[::-1]))
                arrived = {qubit: holder.get(origin, -1) for qubit, origin in moves.items() if qubit != origin}
                origins.append(Origin(line, {qubit: holder.get(qubit, -1) for qubit in operation.qubits}, arrived))
                holder.update(arrived)
            index = first + np.unique(table.heads(), return_inverse=True)[1]
            is_real = np.array([origins[each].line != _CARRIER for each in index], np.bool_)
            return replace(table, line=(index + 1).astype(np.int32)).take(is_real)

        body = map_tables(program.body, numbered)
        # A router that hides its SWAPs, and reports no arrivals, leaves the wires unknown.
        if any(
            holder.get(place, -1) != wire
            for wire, place in enumerate(places.tolist())
            if wire < program.width and place >= 0
        ):
            origins = [Origin(origin.line, {}, {}) for origin in origins]
        return replace(program, body=body, origins=tuple(origins))
