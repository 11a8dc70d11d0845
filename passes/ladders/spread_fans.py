from __future__ import annotations

from dataclasses import dataclass

from qir.passes.ladders.fans import plan_fan
from qir.passes.ladders.synthesis import Synthesis


@dataclass(frozen=True)
class SpreadFans(Synthesis):
    """Rebuilds a fan-in or fan-out of CNOTs or CZs, as in Bernstein-Vazirani, as a tree around its hub.

    It takes two gates for each qubit, at a depth near the diameter of the part of the chip that it covers.
    """

    name = "spread-fans"
    synthesisers = (plan_fan,)
