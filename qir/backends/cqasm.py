"""Writes cQASM 1."""

from __future__ import annotations

from qir.backends.cqasm_timing import NATIVE, SILENT, bundles
from qir.core.diagnostics import QirError
from qir.core.program import Program
from qir.core.table import GateTable


def emit(program: Program) -> str:
    parts = [f"version 1.0\nqubits {max(program.width, 1)}\n\n"]
    for node in program.body:
        if not program.timed or not isinstance(node, GateTable) or not node.is_any({*NATIVE, *SILENT}).all():
            raise QirError("only a straight, timed run of native gates can be written as cQASM; use `--emit qasm3`")
        parts += bundles(node)
    return "".join(parts)
