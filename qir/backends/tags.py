"""What writers do with the gates of plug-ins, and with opaque ones."""

from __future__ import annotations

import numpy as np

from qir.core.defined import with_definitions
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.program import Program, tables


def with_known_gates(program: Program) -> Program:
    """A plug-in's gate becomes its definition, unless a device runs it as it is."""
    return program if program.physical else with_definitions(program)


def refuse_opaque(program: Program, language: str) -> None:
    for run in tables(program.body) if program.tags else ():
        for row in np.flatnonzero(run.gate == Gate.OPAQUE):
            cause = f"{language} cannot express the opaque operation `{program.tags[run.tag[row] - 1].name}`"
            raise QirError(f"{cause}; use OpenQASM (`qasm2` or `qasm3`)", line=run.line[row])
