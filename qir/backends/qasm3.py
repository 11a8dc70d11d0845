"""Writes OpenQASM 3, in the part of the language that Qiskit reads wherever that can say the same."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import ClassVar

import numpy as np

from qir.backends.delays import with_common_parameters, with_delays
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
from qir.backends.tags import with_known_gates
from qir.core.devices.gate_sets import GATE_NAMES
from qir.core.devices.instructions import native_form
from qir.core.dropped_tags import warn_of_dropped_tags
from qir.core.expressions import Apply, input_declarations, parameters, spell, spell_delay
from qir.core.gates import SYMBOLIC, WAITS, Gate, spelled
from qir.core.limits import MAX_NESTING
from qir.core.program import Body, For, Program, Register, While
from qir.core.table import GateTable, Operation
from qir.core.timing import end_cycles


def emit(program: Program) -> str:
    program = with_known_gates(program)
    warn_of_dropped_tags(program, "OpenQASM 3", has_boxes=True, has_labels=True)
    writer = Writer(without_pauli_rotations(program))
    head = ["OPENQASM 3.0;", 'include "stdgates.inc";', *layout_comments(program), *writer.declarations]
    return "\n".join([*head, *writer.body(writer.program.body), ""])


class Writer:
    """A subclass writes another dialect of the language."""

    header: ClassVar[Mapping[Gate, str]] = spelled("qasm3") | {Gate.SXDG: "inv @ sx"}
    reserved: ClassVar[Sequence[str]] = (
        *QASM3_KEYWORDS,
        *header.values(),
        "cu",
        "CX",
        "phase",
        "cphase",
        "u1",
        "u2",
        "u3",
    )
    conditions: ClassVar[type[Conditions]] = Conditions

    def __init__(self, program: Program) -> None:
        self.program = program
        self._device = program.device if program.timed else None
        self._padded = program.used_qubits() if self._device else []
        self._marks = self.marks()
        self._native = self.device_names()
        self._names = {gate: gate.mnemonic for gate in (*FIXED_WIDTH, Gate.RESET)} | {**self.header, **self._native}
        defined = self._undefined_gates()
        self._opaque = OpaqueGates(program, [*self.reserved, *defined], legalise_qasm3)

        inputs = list(dict.fromkeys(name for expression in program.expressions for name in parameters(expression)))
        pinned = self.names_physical_qubits()
        bits, qubits = program.bit_registers, () if pinned else qubit_registers(program)
        counters = (f"round{depth or ''}" for depth in range(MAX_NESTING + 1))
        wanted = [*inputs, *(name for name, _ in (*bits, *qubits)), *counters]
        names = iter(legal_names(wanted, [*self.reserved, *defined, *self._opaque.names.values()], legalise_qasm3))
        input_names = {name: next(names) for name in inputs}
        bits, qubits = (tuple(Register(next(names), size) for _, size in group) for group in (bits, qubits))
        self._indices = list(names)
        self._expressions = [renamed(expression, input_names) for expression in program.expressions]
        self._bits = [name for register in bits for name in register.names]
        wires = [name for register in qubits for name in register.names]
        self._qubits = np.array([f"${wire}" for wire in range(program.width)] if pinned else wires, object)
        self._conditions = self.conditions(bits)
        self.declarations = [
            *input_declarations(self._expressions),
            *(gate_definition(gate, self.header, name) for name, gate in defined.items()),
            *(f"pragma qir.opaque {signature}" for signature in self._opaque.signatures()),
            *(_declaration("qubit", register) for register in qubits if register.size != 0),
            *(self.bit_declaration(register) for register in bits if register.size != 0),
        ]

    def names_physical_qubits(self) -> bool:
        """Whether this is a source such as `x $3;`, which has not been routed yet."""
        program, layout = self.program, self.program.initial_layout
        if program.physical or not layout or any(place not in (None, wire) for wire, place in enumerate(layout)):
            return False
        return all(wire < len(layout) and layout[wire] is not None for wire in program.used_qubits())

    def device_names(self) -> dict[Gate, str]:
        """What the device calls its native gates, if the program is routed for one that lists them."""
        device = self.program.device
        if not (self.program.physical and device and device.lists_gates):
            return {}
        listed = (*device.gates, *(name for site in device.sites for name in site.gates or ()))
        return {GATE_NAMES[name]: name for name in reversed(listed) if name in GATE_NAMES}

    def marks(self) -> Marks:
        """A schedule has no boxes, since their edges would change it."""
        return Marks(self.program, has_boxes=not (self._device or is_all_verbatim(self.program)))

    def bit_declaration(self, register: Register) -> str:
        return _declaration("bit", register)

    def body(self, body: Body, loop_depth: int = 0) -> list[str]:
        lines: list[str] = []
        for node in body:
            if isinstance(node, GateTable):
                lines += self.run(node, is_last=body is self.program.body and node is body[-1])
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

    def run(self, run: GateTable, is_last: bool) -> list[str]:
        """In a schedule, every qubit waits for the end of a run that something follows."""
        if self._device:
            run = with_delays(run, end_cycles(run, self._device), () if is_last else self._padded)
            run = with_common_parameters(run, self._padded)
        return self._marks.write(run, lambda part: write_run(part, self._names, self._qubits, self._operation))

    def _operation(self, operation: Operation) -> list[str]:
        gate, qubits = operation.gate, [self._qubits[qubit] for qubit in operation.qubits]
        angles = list(map(spell_angle, operation.angles))
        if gate is Gate.MEASURE:
            return [f"{self._bits[operation.arg]} = measure {qubits[0]};"]
        if gate is Gate.BARRIER:
            return [call("barrier", (), qubits)]
        if gate is Gate.OPAQUE:
            return [self._opaque.call(operation, qubits)]
        if gate is Gate.PARITY:
            return parity_rotation(angles[0], qubits, self._names[Gate.CX])
        if gate is Gate.WAIT_SYM:
            return [call(f"delay[{spell_delay(self._expressions[operation.arg], *operation.angles)}]", (), qubits)]
        if gate in WAITS:
            length = f"{operation.arg}dt" if gate is Gate.WAIT else f"{operation.angles[0]!r}ns"
            return [call(f"delay[{length}]", (), qubits)]
        if gate in SYMBOLIC:
            factor, expression = operation.angles[0], self._expressions[operation.arg]
            angles = [spell(expression if factor == 1 else Apply("*", (factor, expression)))]
            if self._native and self.program.device:
                name, values = native_form(self.program.device, gate, operation.qubits, angles)
                return [call(name, (v if isinstance(v, str) else spell_angle(v) for v in values), qubits)]
        if gate is Gate.U:
            return self.controlled_u(operation, angles, qubits)
        return [call(control_modifiers(operation.controls) + self._names[_with_known_angle(gate)], angles, qubits)]

    def controlled_u(self, operation: Operation, angles: Sequence[str], qubits: Sequence[str]) -> list[str]:
        """The specification and Qiskit give `U` different phases, which `ctrl @ U` would show."""
        if operation.controls == (True,):
            return [call("cu", [*angles, "0"], qubits)]
        return self.euler_rotations(operation, angles, qubits)

    def euler_rotations(self, operation: Operation, angles: Sequence[str], qubits: Sequence[str]) -> list[str]:
        modifiers, (theta, phi, lam) = control_modifiers(operation.controls), angles
        steps = ((Gate.P, lam), (Gate.RY, theta), (Gate.P, phi))
        return [call(modifiers + self._names[gate], [angle], qubits) for gate, angle in steps]

    def _undefined_gates(self) -> dict[str, Gate]:
        """By name, the gates that the text may call and the header lacks."""
        used = used_gates(self.program)
        needed = {*map(_with_known_angle, used), *(self._native if used & SYMBOLIC else ())}
        return {self._names[g]: g for g in FIXED_WIDTH if g in needed and self._names[g] not in self.reserved}


def _with_known_angle(gate: Gate) -> Gate:
    return Gate[gate.name.removesuffix("_SYM")] if gate in SYMBOLIC else gate


def _declaration(kind: str, register: Register) -> str:
    return f"{kind}{f'[{register.size}]' if register.size else ''} {register.name};"
