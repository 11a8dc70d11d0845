"""The passes of the default mapper, in order."""

from __future__ import annotations

from dataclasses import dataclass

from qir.driver.pipelines.optimizing import resynthesising
from qir.passes.lowering.lower import Lower
from qir.passes.mapping.place import Place
from qir.passes.mapping.relocate import Relocate
from qir.passes.mapping.route import Route
from qir.passes.mapping.strategy import Objective
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class Recipe:
    """As it stands, `-O2` up to the schedule. The `search` pass varies the fields from `seed` on."""

    objective: Objective = "latency"
    fixed_angles: bool = False
    restore: bool = False
    seed: int = 0
    effort: int = 1
    """A factor on what placement, routing and lowering spend."""
    elide_swaps: bool = True
    raise_controls: bool = True
    merge_pairs: bool = True
    rebuild_ladders: bool = True
    drop_rotations: bool = True

    def stages(self) -> dict[str, list[TablePass]]:
        return {
            "optimize": resynthesising(self),
            "place": [Place("rewrite", self.objective, 40 * self.effort, self.seed)],
            "route": [
                Route("rewrite", self.objective, 40 * self.effort, self.restore, self.seed),
                *[Relocate()] * (self.objective == "fidelity"),
            ],
            "lower": [Lower(fixed_angles=self.fixed_angles, effort=4 * self.effort)],
        }

    def passes(self) -> list[TablePass]:
        return [a_pass for stage in self.stages().values() for a_pass in stage]
