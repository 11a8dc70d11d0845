from __future__ import annotations

from dataclasses import dataclass

from qir.core.program import Program
from qir.core.runs import map_runs
from qir.passes.optimize.kernels.cancelling import cancelled
from qir.passes.optimize.stage import require_untimed
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class Cancel(TablePass):
    """Removes identities, cancels gates against their inverses and merges rotations about one axis.

    A gate reaches its partner through any gates that commute with it. `canonicalize` has the same rules as patterns,
    for neighbours only.
    """

    name = "cancel"

    def transform(self, program: Program) -> Program:
        return map_runs(require_untimed(program, self.name), cancelled)
