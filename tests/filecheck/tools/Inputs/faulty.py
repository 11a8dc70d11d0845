from dataclasses import dataclass, replace

from qir.core.gates import Gate
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class DropT(TablePass):
    """Leaves valid IR that means something else."""

    name = "drop-t"

    def transform(self, program):
        return program.map_tables(lambda table: table.take(table.gate != Gate.T))


@dataclass(frozen=True)
class Shift(TablePass):
    """Leaves a table that a kernel could not read safely."""

    name = "shift"

    by: int = 1
    """What to add to each qubit."""

    def transform(self, program):
        (table,) = program.body
        return replace(program, body=(table.relabel(range(self.by, self.by + program.width)),))
