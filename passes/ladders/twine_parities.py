from __future__ import annotations

from dataclasses import dataclass

from qir.passes.ladders.synthesis import Synthesis
from qir.passes.ladders.twine import plan_twine


@dataclass(frozen=True)
class TwineParities(Synthesis):
    """Rebuilds Fourier transforms and dense layers of commuting two-qubit rotations as parity twine.

    CNOTs carry parities along a path with legs, in place of SWAPs. All pairs of n qubits take n² CNOTs on a line and
    about 0.7n² on a square lattice, at a depth of 4n to 6n.
    """

    name = "twine-parities"
    synthesisers = (plan_twine,)
