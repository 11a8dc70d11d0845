"""Puts copies of small circuits into a table, without a Python object for each row that results."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qir.core.gates.definitions import check_size
from qir.core.table import GateTable


class Insertion(NamedTuple):
    before: int  # a row, or the table's length
    template: GateTable  # on qubits 0, 1, ...; the same object for every copy
    wires: Sequence[int]  # what those qubits stand for
    line: int
    tag: int = 0


def splice(table: GateTable, kept: NDArray[np.bool_], insertions: Sequence[Insertion]) -> GateTable:
    """The `kept` rows, with `insertions`, which are in order, among them."""
    before = np.array([insertion.before for insertion in insertions], np.int64)
    lengths = np.array([len(insertion.template) for insertion in insertions], np.int64)
    lines = np.array([insertion.line for insertion in insertions], np.int32)
    tags = np.array([insertion.tag for insertion in insertions], np.int32)
    check_size(lengths, lines)
    kept_before = np.concatenate([[0], np.cumsum(kept)])
    inserted_before = np.concatenate([[0], np.cumsum(lengths)])
    size = kept_before[-1] + inserted_before[-1]
    columns = [np.zeros((size, *column.shape[1:]), column.dtype) for column in table.all_columns]

    rows = np.flatnonzero(kept)
    places = kept_before[rows] + inserted_before[np.searchsorted(before, rows, "right")]
    for new, old in zip(columns, table.all_columns):
        new[places] = old[rows]

    gate, qubits, angles, arg, _, line, tag = columns
    first = kept_before[before] + inserted_before[:-1]
    copies = defaultdict(list)
    for index, insertion in enumerate(insertions):
        copies[id(insertion.template)].append(index)
    for indices in copies.values():
        template = insertions[indices[0]].template
        places = first[indices, None] + np.arange(len(template))
        gate[places], angles[places], arg[places] = template.gate, template.angles, template.arg
        qubits[places] = np.array([(*insertions[index].wires, -1) for index in indices])[:, template.qubits]
        line[places], tag[places] = lines[indices, None], tags[indices, None]
    return GateTable(*columns)
