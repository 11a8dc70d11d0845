"""What the optimising passes ask of their input."""

from __future__ import annotations

from dataclasses import replace

from qir.core.diagnostics import QirError
from qir.core.program import Program, map_tables
from qir.core.runs import distinct_runs
from qir.core.table import GateTable


def require_untimed(program: Program, name: str) -> Program:
    if program.timed:
        raise QirError(f"`{name}` would spoil the start cycles; run it before `schedule`")
    return _with_small_angles(program)


def require_logical(program: Program, name: str) -> Program:
    if program.physical:
        raise QirError(f"`{name}` works on logical qubits; run it before `route`")
    return _with_small_angles(program)


def _with_small_angles(program: Program) -> Program:
    if all(table.with_small_angles() is table for table in distinct_runs(program.body)):
        return program
    return replace(program, body=map_tables(program.body, GateTable.with_small_angles))
