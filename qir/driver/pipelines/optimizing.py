"""The `optimize` stage of `-O1` and `-O2`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from qir.passes.decomposition.decompose import Decompose
from qir.passes.decomposition.raise_controls import RaiseControls
from qir.passes.decomposition.split_phases import SplitPhases
from qir.passes.ladders.shorten_cliffords import ShortenCliffords
from qir.passes.ladders.synthesize import Synthesize
from qir.passes.optimize.cancel import Cancel
from qir.passes.optimize.drop_phases import DropPhases
from qir.passes.optimize.drop_rotations import DropRotations
from qir.passes.optimize.elide_swaps import ElideSwaps
from qir.passes.optimize.fold_phases import FoldPhases
from qir.passes.optimize.merge_pairs import MergePairs
from qir.passes.optimize.raise_blocks import RaiseBlocks
from qir.passes.table_pass import TablePass

if TYPE_CHECKING:
    from qir.driver.pipelines.recipe import Recipe
    from qir.passes.mapping.strategy import Objective


def cancelling(objective: Objective = "latency", fixed_angles: bool = False, seed: int = 0) -> list[TablePass]:
    return [
        ElideSwaps(),
        ShortenCliffords(),
        Synthesize(objective, 10, seed, "wide", fixed_angles=fixed_angles),
        Decompose(share=True),
        Cancel(),
        *[MergePairs(for_routing=True)] * (not fixed_angles),
        DropPhases(),
    ]


def resynthesising(recipe: Recipe) -> list[TablePass]:
    wide = Synthesize(
        recipe.objective, 40 * recipe.effort, recipe.seed, "wide", recipe.drop_rotations, recipe.fixed_angles
    )
    return [
        *[ElideSwaps()] * recipe.elide_swaps,
        ShortenCliffords(),
        *[wide] * recipe.rebuild_ladders,
        *[RaiseControls()] * recipe.raise_controls,
        Decompose(keep_blocks=True, share=True),
        Cancel(),
        RaiseBlocks(),
        DropPhases(),
        # What the first fold leaves empty lets H gates and CNOTs cancel, which gives the second more to fold.
        *[FoldPhases(), Cancel()] * 2,
        *[DropRotations()] * recipe.drop_rotations,
        # KAK factors have arbitrary angles.
        *[MergePairs()] * (recipe.merge_pairs and not recipe.fixed_angles),
        DropPhases(),
        *[replace(wide, scope="narrow")] * recipe.rebuild_ladders,
        SplitPhases(),
    ]
