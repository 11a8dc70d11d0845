"""What writers do with tags that their format cannot hold."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from qir.core.diagnostics import QirError, warn
from qir.core.gates import Gate
from qir.core.program import Program, tables
from qir.core.tags import Tag


def tags_in_use(program: Program) -> Iterator[tuple[Tag, int]]:
    """Each tag of each run, with the line of its first row."""
    for run in tables(program.body) if program.tags else ():
        numbers, rows = np.unique(run.tag, return_index=True)
        yield from ((program.tags[n - 1], line) for n, line in zip(numbers.tolist(), run.line[rows].tolist()) if n)


def warn_of_dropped_tags(program: Program, language: str, has_boxes: bool = False) -> None:
    """For a format without labels. Once a program is routed, its verbatim regions have had their effect."""
    causes: dict[str, int] = {}
    for tag, line in tags_in_use(program):
        if tag.label is not None:
            causes.setdefault("labels or annotations", line)
        if tag.verbatim and not (program.physical or has_boxes):
            causes.setdefault("verbatim regions", line)
    for what, line in causes.items():
        cause = f"{language} has no {what}, so they are dropped; OpenQASM 3 (`qasm3`) keeps them"
        warn(cause, program.source_name, line)


def refuse_opaque(program: Program, language: str) -> None:
    for run in tables(program.body) if program.tags else ():
        for row in np.flatnonzero(run.gate == Gate.OPAQUE):
            cause = f"{language} cannot express the opaque operation `{program.tags[run.tag[row] - 1].name}`"
            raise QirError(f"{cause}; use OpenQASM (`qasm2` or `qasm3`)", line=run.line[row])
