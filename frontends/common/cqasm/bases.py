"""Operations along an axis other than Z, and angles, that both languages have."""

from __future__ import annotations

import math

from qir.core.gates import Gate
from qir.core.gates.definitions import Circuit, on

_TO_Z = {"x": (Gate.H,), "y": (Gate.SDG, Gate.H), "z": ()}


def to_z_basis(axis: str, qubit: int) -> Circuit:
    """Takes the +1 eigenstate of `axis` to |0⟩."""
    return [on(gate, qubit) for gate in _TO_Z[axis]]


def crk_angle(k: int) -> float:
    """2π/2ᵏ, as in the Fourier transform. For k ≤ 0 that is a number of whole turns."""
    return math.ldexp(math.tau, -min(k, 2000)) if k > 0 else 0.0
