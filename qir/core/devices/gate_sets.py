"""The names of native gates, and which sets of them can run any circuit."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from qir.core.gates import SYMBOLIC, UNITARY, Gate

_ALIASES = {"r": Gate.PRX, "u3": Gate.U, "u1": Gate.P, "phase": Gate.P, "cnot": Gate.CX}
_INTERNAL = {*SYMBOLIC, Gate.CAN, Gate.PHASES, Gate.PARITY, Gate.MOVE, Gate.BRIDGE, Gate.PAULI}
GATE_NAMES = {gate.mnemonic: gate for gate in sorted(UNITARY - _INTERNAL) if gate.qubit_count < 3} | _ALIASES
"""Any other name among a device's `gates` is an instruction of its own, which only an opaque operation can ask for."""

PULSES_AND_CZ = ("rx", "ry", "cz")
U_AND_CX = ("u", "cx")
ENTANGLERS = (Gate.CZ, Gate.CX, Gate.ECR, Gate.ISWAP, Gate.RZZ, Gate.RXX)
"""The two-qubit gates that `lower` builds from."""
PHASE_GATES = (Gate.RZ, Gate.P)
TILTING_GATES = (Gate.SX, Gate.SXDG, Gate.H, Gate.RX, Gate.RY)
SYMBOLIC_HOSTS = {
    Gate.RX_SYM: (Gate.RX, Gate.PRX, Gate.U),
    Gate.RZ_SYM: (Gate.RZ, Gate.P, Gate.U),
    Gate.RZZ_SYM: (Gate.RZZ,),
    Gate.RXX_SYM: (Gate.RXX,),
}
"""The native gates that can run a rotation by a parameter, in order of preference."""


def known_gates(names: Iterable[str]) -> frozenset[Gate]:
    return frozenset(GATE_NAMES[name] for name in names if name in GATE_NAMES)


def missing_on_qubit(gates: Collection[Gate]) -> str | None:
    """What the gates lack in order to make every one-qubit gate."""
    has_phase, tilts = any(gate in gates for gate in PHASE_GATES), any(gate in gates for gate in TILTING_GATES)
    if Gate.U in gates or Gate.PRX in gates or (Gate.RX in gates and Gate.RY in gates) or (has_phase and tilts):
        return None
    if has_phase:
        return "a gate that takes |0⟩ to a superposition: add `sx`, `rx`, `ry`, `prx` or `u`"
    if Gate.RX in gates or Gate.RY in gates:
        return f"a rotation about a second axis: add `rz`, `{'ry' if Gate.RX in gates else 'rx'}`, `prx` or `u`"
    return f"a rotation by any angle: add {'`rz`' if tilts else '`rz` and `sx`'}, `prx` or `u`"


def missing_on_edge(gates: Collection[Gate]) -> str | None:
    if any(gate in gates for gate in ENTANGLERS):
        return None
    return f"an entangling gate: add one of {', '.join(f'`{gate.mnemonic}`' for gate in ENTANGLERS)}"
