"""All that is known of one gate."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from qir.core.gates.matrices import Matrix
from qir.core.gates.operation import Circuit


@dataclass(frozen=True, eq=False)
class Record:
    """Controls come first among the qubits, and angles are in radians."""

    qubits: int
    angles: int = 0
    axes: str = ""
    """For each qubit, the Pauli that commutes with the gate there, or `-` for none."""
    matrix: Callable[..., Matrix] | None = None
    """From the angles, with the exact phase. The first qubit is the most significant bit."""
    definition: Callable[..., Circuit] | None = None
    """From the qubits and then the angles, the gate in terms of simpler ones.

    It is exact, phase included, so that it holds under a control. Its angles are linear in the gate's.
    """
    inverse: Callable[..., tuple[Any, ...]] | None = None
    """From the angles, the inverse gate and then its angles. Without it, that is the same gate with negated angles."""
    period: float | None = None
    """If two of the gate in a row add their angles: the angle that gives the identity, up to a global phase."""
    symmetric: int = 0
    """How many of the leading qubits may change places."""
    fixed_angle: float | None = None
    """For a one-qubit gate without angles that is, up to phase, a rotation about its axis: by how much."""
    kind: Literal["unitary", "symbolic", "prefix", "wait", "other"] = "unitary"
    variadic: bool = False
    """Whether `WITH` prefixes give it any number of qubits."""
    spellings: Mapping[str, str] = field(default_factory=dict)
    """Its name in each language that has it built in. Writers of other languages use its definition."""
