"""Tags in OpenQASM 3: a verbatim region is Braket's box, and a label is an annotation."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qir.backends.qasm_text.conditions import indented
from qir.core.gates import Gate
from qir.core.program import Program, tables
from qir.core.table import GateTable

Write = Callable[[GateTable], list[str]]

_ANNOTATION = re.compile(r"@[^\W\d][\w.]*+(?: .*)?")


class Marks:
    def __init__(self, program: Program, has_boxes: bool, has_labels: bool = True, boxes_measure: bool = True) -> None:
        """A schedule holds nothing but operations, so its annotations are comments."""
        self._regions = np.array([0, *(tag.verbatim * has_boxes for tag in program.tags)])
        self._labels = [None, *(tag.label if has_labels else None for tag in program.tags)]
        self._labelled = np.array([number * (label is not None) for number, label in enumerate(self._labels)])
        self._unboxed = () if boxes_measure else (Gate.MEASURE,)
        self._prefix = "// " if program.timed and program.device else ""

    def write(self, run: GateTable, write: Write) -> list[str]:
        """The lines of a run, whose statements `write` gives."""
        lines: list[str] = []
        for region, part in _stretches(run, self._regions[run.tag] * ~run.is_any(self._unboxed)):
            if region:
                lines += ["#pragma braket verbatim", "box {", *indented(self._annotated(_unfenced(part), write)), "}"]
            else:
                lines += self._annotated(part, write)
        return lines

    def _annotated(self, run: GateTable, write: Write) -> list[str]:
        lines: list[str] = []
        for number, part in _stretches(run, self._labelled[run.tag]):
            if (label := self._labels[number]) is None:
                lines += write(part)
                continue
            above = label.split("\n")
            if not all(_ANNOTATION.fullmatch(line) and line.isprintable() for line in above):
                above = [f"@qir.label {json.dumps(label)}"]
            for statement in write(part):
                lines += [*(self._prefix + line for line in above), statement]
        return lines


def is_all_verbatim(program: Program) -> bool:
    """Whether a routed program is one verbatim region, which so has nothing to be set apart from."""
    regions = np.array([0, *(tag.verbatim for tag in program.tags)])
    return program.physical and len({n for run in tables(program.body) for n in np.unique(regions[run.tag])}) == 1


def _stretches(run: GateTable, keys: NDArray[Any]) -> Iterator[tuple[int, GateTable]]:
    if not keys.any():
        yield 0, run
        return
    for first, end in pairwise([0, *(np.flatnonzero(np.diff(keys)) + 1).tolist(), len(run)]):
        yield int(keys[first]), run.take(slice(first, end))


def _unfenced(region: GateTable) -> GateTable:
    """Without the barriers at its edges, which a box implies."""
    heads = region.heads()
    is_edge = (region.gate[heads] == Gate.BARRIER) & ((heads == heads[0]) | (heads == heads[-1]))
    inner = region.take(~is_edge)
    edges = (region.qubits[is_edge & (heads == head), 0] for head in (heads[0], heads[-1]))
    return inner if all(np.isin(qubits, inner.qubits).all() for qubits in edges) else region
