from __future__ import annotations

from dataclasses import dataclass

from qir.passes.ladders.cliffords import plan_cliffords
from qir.passes.ladders.fans import plan_fan
from qir.passes.ladders.ladders import plan_ladders
from qir.passes.ladders.synthesis import Synthesis
from qir.passes.ladders.twine import plan_twine


@dataclass(frozen=True)
class Synthesize(Synthesis):
    """Tries `spread-fans`, `rebuild-cliffords`, `twine-parities` and `rebuild-ladders`, and keeps the best result.

    Like each of them, it leaves the program as it is unless the result beats routing it.
    """

    name = "synthesize"
    synthesisers = (plan_fan, plan_cliffords, plan_twine, plan_ladders)
