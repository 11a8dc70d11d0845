"""Writes OpenQASM 3, in the part of the language that Qiskit reads wherever that can say the same."""

from __future__ import annotations

import numpy as np

from qir.backends.delays import with_delays
from qir.backends.qasm_text.conditions import Conditions, indented
from qir.backends.qasm_text.gates import FIXED_WIDTH, OpaqueGates, gate_definition
from qir.backends.qasm_text.marks import Marks, is_all_verbatim
from qir.backends.qasm_text.names import (
    QASM3_KEYWORDS,
    layout_comments,
    legal_names,
    legalise_qasm3,
    qubit_registers,
    renamed,
)
from qir.backends.qasm_text.runs import (
    call,
    control_modifiers,
    parity_rotation,
    spell_angle,
    used_gates,
    without_pauli_rotations,
    write_run,
)
from qir.core.devices.gate_sets import GATE_NAMES
from qir.core.devices.instructions import native_form
from qir.core.expressions import Apply, input_declarations, parameters, spell, spell_delay
from qir.core.gates import SYMBOLIC, WAITS, Gate, spelled
from qir.core.limits import MAX_NESTING
from qir.core.program import Body, For, Program, Register, While
from qir.core.table import GateTable, Operation
from qir.core.timing import end_cycles

_HEADER = spelled("qasm3") | {Gate.SXDG: "inv @ sx"}
_NAMES = {gate: gate.mnemonic for gate in (*FIXED_WIDTH, Gate.RESET)} | _HEADER
_RESERVED = (*QASM3_KEYWORDS, *_HEADER.values(), "cu", "CX", "phase", "cphase", "u1", "u2", "u3")


def emit(program: Program) -> str:
    program = without_pauli_rotations(program)
    writer = _Writer(program)
    head = ["OPENQASM 3.0;", 'include "stdgates.inc";', *layout_comments(program), *writer.declarations]
    return "\n".join([*head, *writer.body(program.body), ""])


class _Writer:
    def __init__(self, program: Program) -> None:
        used = used_gates(program)
        inputs = list(dict.fromkeys(name for expression in program.expressions for name in parameters(expression)))
        pinned = _is_on_physical_qubits(program)
        bits, qubits = program.bit_registers, () if pinned else qubit_registers(program)
        wanted = [
            *inputs,
            *(name for name, _ in (*bits, *qubits)),
            *(f"round{depth or ''}" for depth in range(MAX_NESTING + 1)),
        ]
        self._program = program
        self._device = program.device if program.timed else None
        self._padded = program.used_qubits() if self._device else []
        self._marks = Marks(program, has_boxes=not (self._device or is_all_verbatim(program)))
        self._names = _NAMES | _device_names(program)
        needed = used | {Gate[gate.name.removesuffix("_SYM")] for gate in used & SYMBOLIC}
        needed |= {*_device_names(program)} if used & SYMBOLIC else set()
        defined = {self._names[g]: g for g in FIXED_WIDTH if g in needed and self._names[g] not in _RESERVED}
        reserved = [*_RESERVED, *defined]
        self._opaque = OpaqueGates(program, reserved, legalise_qasm3)
        names = iter(legal_names(wanted, [*reserved, *self._opaque.names.values()], legalise_qasm3))
        input_names = {name: next(names) for name in inputs}
        bits, qubits = (tuple(Register(next(names), size) for _, size in group) for group in (bits, qubits))
        self._indices = list(names)
        self._expressions = [renamed(expression, input_names) for expression in program.expressions]
        self._bits = [name for register in bits for name in register.names]
        wires = [name for register in qubits for name in register.names]
        self._qubits = np.array([f"${wire}" for wire in range(program.width)] if pinned else wires, object)
        self.declarations = input_declarations(self._expressions)
        self.declarations += [gate_definition(gate, _HEADER, name) for name, gate in defined.items()]
        self.declarations += [f"pragma qir.opaque {signature}" for signature in self._opaque.signatures()]
        for kind, registers in (("qubit", qubits), ("bit", bits)):
            self.declarations += [
                f"{kind}{f'[{size}]' if size else ''} {name};" for name, size in registers if size != 0
            ]
        self._conditions = Conditions(bits)

    def body(self, body: Body, loop_depth: int = 0) -> list[str]:
        lines: list[str] = []
        for node in body:
            if isinstance(node, GateTable):
                lines += self._run(node, is_last=body is self._program.body and node is body[-1])
            elif isinstance(node, For):
                head = f"for int {self._indices[loop_depth]} in [1:{node.count}] {{"
                lines += [head, *indented(self.body(node.body, loop_depth + 1)), "}"]
            elif isinstance(node, While):
                head = f"while ({self._conditions.spell(node.condition)}) {{"
                lines += [head, *indented(self.body(node.body, loop_depth)), "}"]
            else:
                arms = self.body(node.then, loop_depth), self.body(node.otherwise, loop_depth)
                lines += self._conditions.branch(node.condition, *arms)
        return lines

    def _run(self, run: GateTable, is_last: bool) -> list[str]:
        """In a schedule, every qubit waits for the end of a run that something follows."""
        if self._device:
            run = with_delays(run, end_cycles(run, self._device), () if is_last else self._padded)
        return self._marks.write(run, lambda part: write_run(part, self._names, self._qubits, self._operation))

    def _operation(self, operation: Operation) -> list[str]:
        gate, qubits = operation.gate, [self._qubits[qubit] for qubit in operation.qubits]
        angles = list(map(spell_angle, operation.angles))
        if gate is Gate.MEASURE:
            return [f"{self._bits[operation.arg]} = measure {qubits[0]};"]
        if gate is Gate.OPAQUE:
            return [self._opaque.call(operation, qubits)]
        if gate is Gate.PARITY:
            return parity_rotation(angles[0], qubits)
        if gate is Gate.WAIT_SYM:
            return [call(f"delay[{spell_delay(self._expressions[operation.arg], *operation.angles)}]", (), qubits)]
        if gate in WAITS:
            length = f"{operation.arg}dt" if gate is Gate.WAIT else f"{operation.angles[0]!r}ns"
            return [call(f"delay[{length}]", (), qubits)]
        if gate in SYMBOLIC:
            factor, expression = operation.angles[0], self._expressions[operation.arg]
            angles = [spell(expression if factor == 1 else Apply("*", (factor, expression)))]
            if self._program.physical and self._program.device and self._program.device.lists_gates:
                name, values = native_form(self._program.device, gate, operation.qubits, angles)
                return [call(name, (v if isinstance(v, str) else spell_angle(v) for v in values), qubits)]
        modifiers = control_modifiers(operation.controls)
        if gate is Gate.U:
            # The specification and Qiskit give `U` different phases, which a control would show.
            if operation.controls == (True,):
                return [call("cu", [*angles, "0"], qubits)]
            return [call(modifiers + name, [angles[place]], qubits) for name, place in (("p", 2), ("ry", 0), ("p", 1))]
        return [call(modifiers + _NAMES.get(gate, gate.mnemonic.removesuffix("_sym")), angles, qubits)]


def _device_names(program: Program) -> dict[Gate, str]:
    """What the device calls its native gates, if the program is routed for one that lists them."""
    if not (program.physical and program.device and program.device.lists_gates):
        return {}
    listed = (*program.device.gates, *(name for site in program.device.sites for name in site.gates or ()))
    return {GATE_NAMES[name]: name for name in reversed(listed) if name in GATE_NAMES}


def _is_on_physical_qubits(program: Program) -> bool:
    """Whether this is a source such as `x $3;`, which has not been routed yet."""
    layout = program.initial_layout
    if program.physical or not layout or any(place not in (None, wire) for wire, place in enumerate(layout)):
        return False
    return all(wire < len(layout) and layout[wire] is not None for wire in program.used_qubits())
