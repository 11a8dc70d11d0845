"""Writes OpenQASM 3, in the part of the language that Qiskit reads wherever that can say the same."""

from __future__ import annotations

from itertools import groupby

import numpy as np

from qir.backends.qasm_text.conditions import Conditions, indented
from qir.backends.qasm_text.names import (
    QASM3_KEYWORDS,
    layout_comments,
    legal_names,
    legalise_qasm3,
    qubit_registers,
    renamed,
)
from qir.backends.qasm_text.runs import DEFINITIONS, UNCOMMON, call, parity_rotation, spell_angle, used_gates, write_run
from qir.core.expressions import Apply, parameters, spell
from qir.core.gates import SYMBOLIC, UNITARY, WAITS, Gate
from qir.core.limits import MAX_NESTING
from qir.core.program import Body, For, Program, Register, While
from qir.core.table import GateTable, Operation

_NAMES = {gate: gate.mnemonic for gate in UNITARY - SYMBOLIC - {Gate.PARITY} | {Gate.RESET}}
_NAMES |= {Gate.U: "U", Gate.SXDG: "inv @ sx"}
_UNDEFINED = (Gate.RXX, Gate.RZZ, *UNCOMMON)
_UNWRITTEN_GATES = ("cu", "CX", "phase", "cphase", "u1", "u2", "u3")


def emit(program: Program) -> str:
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
        unused = {_NAMES[gate] for gate in _UNDEFINED if gate not in used}
        names = iter(
            legal_names(wanted, {*QASM3_KEYWORDS, *_UNWRITTEN_GATES, *_NAMES.values()} - unused, legalise_qasm3)
        )
        input_names = {name: next(names) for name in inputs}
        bits, qubits = (tuple(Register(next(names), size) for _, size in group) for group in (bits, qubits))
        self._indices = list(names)
        self._expressions = [renamed(expression, input_names) for expression in program.expressions]
        self._bits = [name for register in bits for name in register.names]
        wires = [name for register in qubits for name in register.names]
        self._qubits = np.array([f"${wire}" for wire in range(program.width)] if pinned else wires, object)
        self.declarations = [f"input float[64] {name};" for name in input_names.values()]
        self.declarations += [DEFINITIONS[gate] for gate in _UNDEFINED if gate in used]
        for kind, registers in (("qubit", qubits), ("bit", bits)):
            self.declarations += [
                f"{kind}{f'[{size}]' if size else ''} {name};" for name, size in registers if size != 0
            ]
        self._conditions = Conditions(bits)

    def body(self, body: Body, loop_depth: int = 0) -> list[str]:
        lines: list[str] = []
        for node in body:
            if isinstance(node, GateTable):
                lines += write_run(node, _NAMES, self._qubits, self._operation)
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

    def _operation(self, operation: Operation) -> list[str]:
        gate, qubits = operation.gate, [self._qubits[qubit] for qubit in operation.qubits]
        angles = list(map(spell_angle, operation.angles))
        if gate is Gate.MEASURE:
            return [f"{self._bits[operation.arg]} = measure {qubits[0]};"]
        if gate is Gate.PARITY:
            return parity_rotation(angles[0], qubits)
        if gate in WAITS:
            length = f"{operation.arg}dt" if gate is Gate.WAIT else f"{operation.angles[0]!r}ns"
            return [call(f"delay[{length}]", (), qubits)]
        if gate in SYMBOLIC:
            factor, expression = operation.angles[0], self._expressions[operation.arg]
            angles = [spell(expression if factor == 1 else Apply("*", (factor, expression)))]
        modifiers = ""
        for active, group in groupby(operation.controls):
            count = len(list(group))
            modifiers += f"{'ctrl' if active else 'negctrl'}{f'({count})' if count > 1 else ''} @ "
        return [call(modifiers + _NAMES.get(gate, gate.mnemonic.removesuffix("_sym")), angles, qubits)]


def _is_on_physical_qubits(program: Program) -> bool:
    """Whether this is a source such as `x $3;`, which has not been routed yet."""
    layout = program.initial_layout
    if program.physical or not layout or any(place not in (None, wire) for wire, place in enumerate(layout)):
        return False
    return all(wire < len(layout) and layout[wire] is not None for wire in program.used_qubits())
