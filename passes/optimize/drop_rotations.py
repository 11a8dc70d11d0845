from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from qir.core.gates import Gate
from qir.core.program import Node, Program, join
from qir.core.table import GateTable
from qir.passes.optimize.stage import require_untimed
from qir.passes.table_pass import TablePass

SMALL = 1e-6
MOST_IN_ALL = 2.7e-5
"""In radians. The verifier's default tolerance is 3e-5, and needs the rest for its own rounding."""


@dataclass(frozen=True)
class DropRotations(TablePass):
    """Drops `rzz` gates of under 10⁻⁶ rad, the smallest first, up to 2.7·10⁻⁵ rad in all.

    The report gives their sum as `dropped_angle`. Those in a branch or loop stay.
    """

    name = "drop-rotations"

    def transform(self, program: Program) -> Program:
        program = require_untimed(program, self.name)
        dropped, allowed = 0.0, MOST_IN_ALL - program.statistics.get("dropped_angle", 0)
        nodes: list[Node] = []
        for node in program.body:
            if isinstance(node, GateTable):
                sizes = np.abs(node.angles[:, 0])
                rows = np.flatnonzero((node.gate == Gate.RZZ) & (sizes < SMALL) & (node.tag == 0))
                rows = rows[~node.is_any((Gate.CTRL, Gate.NEGCTRL))[rows - 1]]
                rows = rows[np.argsort(sizes[rows], kind="stable")]
                rows = rows[dropped + np.cumsum(sizes[rows]) <= allowed]
                dropped += float(sizes[rows].sum())
                node = node.take(np.delete(np.arange(len(node)), rows)) if len(rows) else node
            nodes.append(node)
        return with_dropped(program.with_body(join(nodes)), dropped) if dropped else program


def with_dropped(program: Program, angle: float) -> Program:
    total = program.statistics.get("dropped_angle", 0) + angle
    return replace(program, statistics={**program.statistics, "dropped_angle": total}) if angle else program
