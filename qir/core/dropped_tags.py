"""Warns of the tags that an output cannot hold."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from qir.core.diagnostics import warn
from qir.core.program import Program, tables
from qir.core.tags import Tag


def tags_in_use(program: Program) -> Iterator[tuple[Tag, int]]:
    """Each tag of each run, with the line of its first row."""
    for run in tables(program.body) if program.tags else ():
        numbers, rows = np.unique(run.tag, return_index=True)
        yield from ((program.tags[n - 1], line) for n, line in zip(numbers.tolist(), run.line[rows].tolist()) if n)


def warn_of_dropped_tags(program: Program, language: str, has_boxes: bool = False, has_labels: bool = False) -> None:
    """Once a program is routed, its verbatim regions have had their effect, and need no warning."""
    causes: dict[tuple[str, str], int] = {}
    for tag, line in tags_in_use(program):
        if tag.label is not None and not has_labels:
            causes.setdefault(("labels or annotations", "qasm3"), line)
        if tag.verbatim and not (program.physical or has_boxes):
            causes.setdefault(("verbatim regions", "qasm3"), line)
        if tag.attributes:
            causes.setdefault(("attributes", "mlir"), line)
    for (what, keeper), line in causes.items():
        warn(
            f"{language} has no {what}, so they are dropped; the format `{keeper}` keeps them",
            program.source_name,
            line,
        )
