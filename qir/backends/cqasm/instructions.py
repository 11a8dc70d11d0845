"""The instructions of cQASM 1's default set. Gates agree with ours up to a global phase."""

from __future__ import annotations

from qir.backends.cqasm.spelling import fixed_pulse, number
from qir.core.gates import Gate, spelled
from qir.core.table import Operation

NAMES = spelled("cqasm1") | {Gate.P: "rz", Gate.MEASURE: "measure_z", Gate.RESET: "prep_z"}


def register_slice(register: str, indices: tuple[int, ...]) -> str:
    return f"{register}[{','.join(map(str, indices))}]"


def instruction(controlling_bits: tuple[int, ...], operation: Operation) -> str:
    """The operation, to run only if all of `controlling_bits` are set. U takes three lines."""
    gate, qubits, angles = operation[:3]
    if gate is Gate.BARRIER:
        return f"barrier {register_slice('q', qubits)}"
    if gate is Gate.WAIT:
        return f"wait {register_slice('q', qubits)}, {operation.arg}"
    if gate is Gate.U:  # QX 0.5 does not apply `u`.
        theta, phi, lam = angles
        turns = [(axis, angle) for axis, angle in ((Gate.RZ, lam), (Gate.RY, theta), (Gate.RZ, phi)) if angle]
        steps = [Operation(axis, qubits, (angle,)) for axis, angle in turns] or [Operation(Gate.ID, qubits)]
        return "\n".join(instruction(controlling_bits, step) for step in steps)
    name, operands = NAMES[gate], [f"q[{qubit}]" for qubit in qubits]
    if angles and (pulse := fixed_pulse(gate, angles[0])):
        name = pulse.lower()
    elif angles:
        operands.append(number(angles[0]))
    if controlling_bits:
        return f"c-{name} {register_slice('b', controlling_bits)}, {', '.join(operands)}"
    return f"{name} {', '.join(operands)}"
