"""Writes OpenQASM 3 as Amazon Braket's local simulator takes it: no include, its own gates, and one bit register."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from qir.backends.qasm3 import Writer
from qir.backends.qasm_text.conditions import BitwiseConditions
from qir.backends.qasm_text.marks import Marks
from qir.backends.qasm_text.names import QASM3_KEYWORDS, layout_comments, legalise_qasm3
from qir.backends.qasm_text.runs import without_pauli_rotations
from qir.backends.tags import refuse_opaque, with_known_gates
from qir.core.dropped_tags import warn_of_dropped_tags
from qir.core.gates import DEFINED, Gate, spelled
from qir.core.gates.definitions import expand
from qir.core.program import If, Program, Register, While, walk
from qir.core.table import GateTable, Operation

_NAMES = spelled("braket")
_OTHER_GATES = "cv cphaseshift00 cphaseshift01 cphaseshift10 pswap xy gpi gpi2 ms unitary"


def emit(program: Program) -> str:
    program = with_known_gates(program)
    refuse_opaque(program, "Braket")
    warn_of_dropped_tags(program, "Braket", has_boxes=True)
    program = without_pauli_rotations(program).map_tables(lambda run: expand(run, DEFINED.difference(_NAMES)))
    comments = layout_comments(program)
    if len(program.bit_registers) > 1 and program.bit_count:
        listed = (f"{legalise_qasm3(name)}[{1 if size is None else size}]" for name, size in program.bit_registers)
        comments.append(f"// The register b holds, in this order: {', '.join(listed)}")
        program = replace(program, bit_registers=(Register("b", program.bit_count),))
    elif program.bit_count:
        # The simulator cannot test a lone bit that has a first value.
        program = replace(program, bit_registers=(Register(program.bit_registers[0].name, program.bit_count),))
    writer = _BraketWriter(replace(program, timed=False))
    return "\n".join(["OPENQASM 3.0;", *comments, *writer.declarations, *writer.body(program.body), ""])


class _BraketWriter(Writer):
    header = _NAMES
    reserved = (*QASM3_KEYWORDS, *_NAMES.values(), *_OTHER_GATES.split())
    conditions = BitwiseConditions

    def names_physical_qubits(self) -> bool:
        return self.program.physical or super().names_physical_qubits()

    def device_names(self) -> dict[Gate, str]:
        return {}

    def marks(self) -> Marks:
        return Marks(self.program, has_boxes=True, has_labels=False, boxes_measure=False)

    def bit_declaration(self, register: Register) -> str:
        """The simulator tests no bit that lacks a value."""
        if not any(isinstance(node, If | While) for node in walk(self.program.body)):
            return super().bit_declaration(register)
        return f'{super().bit_declaration(register)[:-1]} = "{"0" * len(register.names)}";'

    def controlled_u(self, operation: Operation, angles: Sequence[str], qubits: Sequence[str]) -> list[str]:
        return self.euler_rotations(operation, angles, qubits)

    def run(self, run: GateTable, is_last: bool) -> list[str]:
        """Braket has no `dt`, so a wait is in nanoseconds if the device says how long a cycle is."""
        device, is_wait = self.program.device, run.gate == Gate.WAIT
        if device and device.cycle_ns and is_wait.any():
            gates, angles = run.gate.copy(), run.angles.copy()
            gates[is_wait], angles[is_wait, 0] = Gate.WAIT_NS, run.arg[is_wait] * float(device.cycle_ns)
            run = replace(run, gate=gates, angles=angles)
        return super().run(run, is_last)
