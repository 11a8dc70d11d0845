from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from qir.core.program import Program, map_tables
from qir.core.tags import Tag
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class Verbatim(TablePass):
    """Makes the whole program one verbatim region, whose native pulses run as they are written."""

    name = "verbatim"

    def transform(self, program: Program) -> Program:
        tags = tuple(replace(tag, verbatim=1, order_only=False) for tag in (*program.tags, Tag()))
        body = map_tables(program.body, lambda table: replace(table, tag=np.where(table.tag, table.tag, len(tags))))
        return replace(program, body=body, tags=tags)
