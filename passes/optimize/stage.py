"""What the optimising passes ask of their input."""

from __future__ import annotations

from qir.core.diagnostics import QirError
from qir.core.program import Program


def require_untimed(program: Program, name: str) -> Program:
    if program.timed:
        raise QirError(f"`{name}` would spoil the start cycles; run it before `schedule`")
    return program


def require_logical(program: Program, name: str) -> Program:
    if program.physical:
        raise QirError(f"`{name}` works on logical qubits; run it before `route`")
    return program
