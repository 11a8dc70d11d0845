"""RevLib's gates. Each takes its controls first, any number of them, and then its targets."""

from __future__ import annotations

import re
from collections.abc import Sequence

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.table import Operation

_NAME = re.compile(r"(t|f|pi|p\+?|v\+?)([0-9]{0,9})")
_TARGET_COUNTS = {"t": 1, "v": 1, "v+": 1, "f": 2, "p": 2, "pi": 2, "p+": 2}
_BASE = {"t": Gate.X, "f": Gate.SWAP, "v": Gate.SX, "v+": Gate.SXDG}
_NAMED = {(Gate.X, 1): Gate.CX, (Gate.X, 2): Gate.CCX, (Gate.SWAP, 1): Gate.CSWAP}


def operations(name: str, qubits: Sequence[int], active: Sequence[bool]) -> list[Operation]:
    """The meaning of a gate such as `t3`. `active` is false for each operand written with a minus sign."""
    match = _NAME.fullmatch(name.lower())
    if not match:
        raise QirError(f"unknown gate `{name}`; the gates are t (Toffoli), f (Fredkin), p and pi (Peres), v and v+")
    kind, size = match.groups()
    controls = len(qubits) - _TARGET_COUNTS[kind]
    if size and int(size) != len(qubits):
        raise QirError(f"`{name}` takes {int(size)} variables, but has {len(qubits)}")
    if controls < 0:
        raise QirError(f"`{name}` takes at least {_TARGET_COUNTS[kind]} variables, but has {len(qubits)}")
    if not all(active[controls:]):
        raise QirError(f"a target of `{name}` has a minus sign; only a control can be negative")
    if kind in _BASE:
        return [_controlled(_BASE[kind], qubits, active[:controls])]
    # Peres: (a, b, c) → (a, a ⊕ b, ab ⊕ c).
    peres = [_controlled(Gate.X, qubits, active[:-1]), _controlled(Gate.X, qubits[:-1], active[:-2])]
    return peres if kind == "p" else peres[::-1]


def _controlled(gate: Gate, qubits: Sequence[int], controls: Sequence[bool]) -> Operation:
    if all(controls) and (gate, len(controls)) in _NAMED:
        return Operation(_NAMED[gate, len(controls)], tuple(qubits))
    return Operation(gate, tuple(qubits), controls=tuple(controls))
