from __future__ import annotations

from dataclasses import dataclass

from qir.passes.ladders.cliffords import plan_cliffords
from qir.passes.ladders.synthesis import Synthesis


@dataclass(frozen=True)
class RebuildCliffords(Synthesis):
    """Rebuilds a long stretch of Clifford gates or CNOTs from its tableau, along Steiner trees of the chip.

    It takes about n² gates on n qubits, however long the stretch was, at a depth that is linear in n.
    """

    name = "rebuild-cliffords"
    synthesisers = (plan_cliffords,)
