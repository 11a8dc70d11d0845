"""The gates that Qiskit and the gate table have in common. Both list controls first, and angles alike."""

from __future__ import annotations

import math
from typing import Any

from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.transpiler import Target

from qir.core.gates import UNITARY, Gate

STANDARD = get_standard_gate_name_mapping()

GATE_BY_NAME = {gate.spelling("qiskit"): gate for gate in Gate if gate.spelling("qiskit") in STANDARD}
GATE_BY_NAME |= {"u1": Gate.P, "u3": Gate.U, "cu1": Gate.CP}
UNITARY_BY_NAME = {name: gate for name, gate in GATE_BY_NAME.items() if gate in UNITARY}


def is_standard(operation: Any) -> bool:
    """A name proves nothing, since any circuit can become a gate of any name."""
    known = STANDARD.get(operation.name)
    return known is not None and getattr(operation, "base_class", None) is known.base_class


def fixed_gates(target: Target) -> dict[str, Any]:
    """The target's X rotations by one fixed angle, each by the name of the gate that equals it up to a phase."""
    found = {}
    for name in target.operation_names:
        if name.startswith("rx") and not isinstance(gate := target.operation_from_name(name), type):
            angle = gate.params[0] if getattr(gate, "base_class", None) is STANDARD["rx"].base_class else None
            for ours, turn in (("sx", math.pi / 2), ("sxdg", -math.pi / 2), ("x", math.pi)):
                if isinstance(angle, float) and math.isclose(angle, turn) and ours not in target:
                    found[ours] = gate.copy(name)
    return found
