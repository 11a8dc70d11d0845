"""The passes of the default mapper, in order."""

from __future__ import annotations

from dataclasses import dataclass

from qir.passes.decomposition.decompose import Decompose
from qir.passes.decomposition.raise_controls import RaiseControls
from qir.passes.ladders.rebuild_ladders import RebuildLadders
from qir.passes.lowering.lower import Lower
from qir.passes.mapping.place import Place
from qir.passes.mapping.relocate import Relocate
from qir.passes.mapping.route import Route
from qir.passes.mapping.strategy import Objective
from qir.passes.optimize.cancel import Cancel
from qir.passes.optimize.drop_phases import DropPhases
from qir.passes.optimize.elide_swaps import ElideSwaps
from qir.passes.optimize.fold_phases import FoldPhases
from qir.passes.optimize.merge_pairs import MergePairs
from qir.passes.optimize.raise_blocks import RaiseBlocks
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

    def passes(self) -> list[TablePass]:
        return [
            *[ElideSwaps()] * self.elide_swaps,
            *[RaiseControls()] * self.raise_controls,
            Decompose(keep_blocks=True, share=True),
            Cancel(),
            RaiseBlocks(),
            DropPhases(),
            # What the first fold leaves empty lets H gates and CNOTs cancel, which gives the second more to fold.
            *[FoldPhases(), Cancel()] * 2,
            # KAK factors have arbitrary angles.
            *[MergePairs()] * (self.merge_pairs and not self.fixed_angles),
            DropPhases(),
            *[RebuildLadders(self.objective, 40 * self.effort, self.seed)] * self.rebuild_ladders,
            Place("rewrite", self.objective, 40 * self.effort, self.seed),
            Route("rewrite", self.objective, 40 * self.effort, self.restore, self.seed),
            *[Relocate()] * (self.objective == "fidelity"),
            Lower(fixed_angles=self.fixed_angles, effort=4 * self.effort),
        ]
