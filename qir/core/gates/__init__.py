"""The gates, and the sets of them that their records imply."""

from __future__ import annotations

import numpy as np

from qir.core.gates.catalog import Gate

__all__ = [
    "ADJOINTS", "DEFINED", "GATES", "PARAMETRIC", "PREFIXES", "QUBIT_COUNTS", "ROTATIONS", "SELF_INVERSE", "SYMBOLIC",
    "UNITARY", "VARIADIC", "WAITS", "WITH_ANGLES", "Gate", "spelled",
]  # fmt: skip

GATES = tuple(Gate)
"""Every gate, by code: `GATES[code]` is several times faster than `Gate(code)`."""

QUBIT_COUNTS = np.array([gate.qubit_count for gate in Gate], np.int32)

PREFIXES = frozenset(gate for gate in Gate if gate.record.kind == "prefix")
WAITS = frozenset(gate for gate in Gate if gate.record.kind == "wait")
SYMBOLIC = frozenset(gate for gate in Gate if gate.record.kind == "symbolic")
PARAMETRIC = SYMBOLIC | {Gate.WAIT_SYM}
"""The gates whose `arg` numbers one of the program's expressions."""
UNITARY = SYMBOLIC | {gate for gate in Gate if gate.record.kind == "unitary"}
VARIADIC = frozenset(gate for gate in Gate if gate.record.variadic)
WITH_ANGLES = frozenset(gate for gate in Gate if gate.angle_count)

DEFINED = frozenset(gate for gate in Gate if gate.record.definition)
"""The gates that decompose, in the end into `ROTATIONS`, CX and CZ."""
ROTATIONS = frozenset(gate for gate in UNITARY - DEFINED if gate.qubit_count == 1 and gate.record.matrix)
"""The one-qubit gates with known angles that kernels take as they are."""

_CONSTANT = {gate: gate.record.inverse for gate in sorted(UNITARY) if not gate.angle_count}
SELF_INVERSE = frozenset(gate for gate, inverse in _CONSTANT.items() if inverse is None) - {Gate.MOVE}
ADJOINTS: dict[Gate, Gate] = {gate: rule()[0] for gate, rule in _CONSTANT.items() if rule and len(rule()) == 1}
"""The gates without angles whose inverse is another such gate."""


def spelled(language: str) -> dict[Gate, str]:
    """The gates that a language has built in, with their names there."""
    return {gate: gate.record.spellings[language] for gate in Gate if language in gate.record.spellings}
