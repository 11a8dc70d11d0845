"""Compiles a program a second time, to find where each of its gates came from."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import fields, replace

import numpy as np
from xdsl.passes import ModulePass

from qir.core.diagnostics import collecting_warnings
from qir.core.program import Program, map_tables, tables
from qir.core.traces import TracedProgram
from qir.passes.table_pass import TablePass


def traced(original: Program, passes: Iterable[ModulePass], compiled: Program) -> Program:
    """`compiled` with its origins, or as it is if the passes cannot be followed or give another result this time."""
    again: Program = TracedProgram(**{field.name: getattr(original, field.name) for field in fields(Program)})
    with collecting_warnings():
        for a_pass in passes:
            if isinstance(a_pass, TablePass):
                again = a_pass.transform(again)
            elif again.physical:
                break
            elif a_pass.name != "inline":
                return compiled
    if not isinstance(again, TracedProgram) or not again.origins:
        return compiled
    ours, theirs = list(tables(compiled.body)), list(tables(again.body))
    if len(ours) != len(theirs) or not all(np.array_equal(a.qubits, b.qubits) for a, b in zip(ours, theirs)):
        return compiled
    lines = (table.line for table in theirs)
    return replace(again, body=map_tables(compiled.body, lambda table: replace(table, line=next(lines))))
