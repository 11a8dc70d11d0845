"""Replaces a plug-in's gates, which are `OPAQUE` rows whose tag has a definition, with our own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qir.core.gates import Gate
from qir.core.gates.definitions import check_size
from qir.core.program import Program
from qir.core.table import GateTable, Operation
from qir.core.tags import Tag


def with_definitions(program: Program) -> Program:
    """The program with each such gate replaced. Its parts keep a tag only if that says more than what gate it is."""
    if all(tag.definition is None for tag in program.tags):
        return program
    tags = list(program.tags)
    definitions: dict[int, list[Operation]] = {}
    sizes = np.ones(len(tags) + 1, np.int64)
    for number, tag in enumerate(program.tags, 1):
        if tag.definition is not None:
            tags[number - 1] = rest = replace(tag, name="", parameters=(), definition=None, op=None)
            definitions[number] = [step._replace(tag=number * (rest != Tag())) for step in tag.definition]
            sizes[number] = len(tag.definition)

    def steps(row: Operation) -> Iterator[Operation]:
        if row.gate is not Gate.OPAQUE or row.tag not in definitions:
            yield row
            return
        for step in definitions[row.tag]:
            yield step._replace(qubits=tuple(row.qubits[q] for q in step.qubits), start=row.start, line=row.line)

    def expanded(table: GateTable) -> GateTable:
        check_size(np.where(table.gate == Gate.OPAQUE, sizes[table.tag], 1), table.line)
        return GateTable.of(step for row in table.operations() for step in steps(row))

    return replace(program.map_tables(expanded), tags=tuple(tags))
