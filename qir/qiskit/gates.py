"""The gates that Qiskit and the gate table have in common. Both list controls first, and angles alike."""

from __future__ import annotations

from qiskit.circuit.library import get_standard_gate_name_mapping

from qir.core.gates import Gate

STANDARD = get_standard_gate_name_mapping()

GATE_BY_NAME = {gate.mnemonic: gate for gate in Gate if gate.mnemonic in STANDARD}
GATE_BY_NAME |= {"u1": Gate.P, "u3": Gate.U, "cu1": Gate.CP}
