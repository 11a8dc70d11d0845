from __future__ import annotations

from dataclasses import dataclass

from qir.passes.ladders.ladders import plan_ladders
from qir.passes.ladders.synthesis import Synthesis


@dataclass(frozen=True)
class RebuildLadders(Synthesis):
    """Rebuilds Pauli rotations, such as a chemistry ansatz, with their CNOT ladders along the chip's edges.

    The circuit is read as rotations about Pauli strings and one Clifford. No ladder is undone: each rotation starts
    from the frame that the last has left. Rotations keep their order unless they commute.
    """

    name = "rebuild-ladders"
    synthesisers = (plan_ladders,)
