"""Turns a `QuantumCircuit` into a program."""

from __future__ import annotations

import struct
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit import circuit as qiskit
from qiskit.circuit.classical import expr, types
from qiskit.transpiler import Target

from qir.core.conditions import Combine, Condition
from qir.core.diagnostics import QirError, warn
from qir.core.gates import Gate
from qir.core.program import Body, For, If, Program, While, tables
from qir.core.table import ANGLE_COLUMNS, QUBIT_COLUMNS, GateTable, Operation
from qir.core.tags import Tag
from qir.frontends.common.builder import ROW, ProgramBuilder, pack
from qir.qiskit import boxes, instructions
from qir.qiskit.gates import UNITARY_BY_NAME, is_standard
from qir.qiskit.instructions import NANOSECONDS
from qir.qiskit.parameters import has_parameters, read_expression
from qir.qiskit.variables import Variables

_SYMBOLIC = {Gate.RX: Gate.RX_SYM, Gate.RZ: Gate.RZ_SYM, Gate.P: Gate.RZ_SYM}
_NO_QUBITS = (-1,) * QUBIT_COLUMNS
_NO_ANGLES = (0.0,) * ANGLE_COLUMNS


def from_qiskit(circuit: QuantumCircuit, target: Target | None = None) -> Program:
    """The circuit up to a global phase. An instruction that only `target` knows is kept as it is.

    The line of a gate or an error is its place in `circuit.data`, from 1.
    """
    return Reader(circuit, target).read()


def _registers(registers: Sequence[Any], bits: Sequence[Any], fallback: str) -> list[tuple[str, int]]:
    """Qiskit's registers may overlap or leave bits out. Then one register stands for all, in the circuit's order."""
    if [bit for register in registers for bit in register] == list(bits):
        return [(register.name, register.size) for register in registers if register.size]
    return [(fallback, len(bits))]


class _Wires(NamedTuple):
    """The program's number for each qubit and bit of a circuit, a definition or a block."""

    qubits: Mapping[Any, int]
    bits: Mapping[Any, int]


class Reader:
    """When `transpiling`, delays, timed boxes and gates without a definition are left for Qiskit's later stages.

    Without `controls`, a controlled gate that has no name of its own is read as its definition.
    """

    def __init__(
        self, circuit: QuantumCircuit, target: Target | None = None, transpiling: bool = False, controls: bool = True
    ) -> None:
        self.controls = controls
        self.circuit = circuit
        self.target = target
        self.transpiling = transpiling
        self.phases: list[Any] = []
        """Numbers and expressions, whose sum is the global phase that the program lacks."""
        self._builder = ProgramBuilder(f"<{circuit.name}>")
        self._serials = count(1)  # for tags that differ only in their origin, and would compare equal
        self._around = Tag()  # of the labelled gate or the box that is being read
        self._tag = 0
        self._line = 0
        self._variables = Variables()
        self._held: set[int] = set()  # qubits that need a place, though only a barrier may name them
        self._angles: dict[Any, tuple[float, int]] = {}

    def read(self) -> Program:
        circuit, builder = self.circuit, self._builder
        try:
            for name, size in _registers(circuit.qregs, circuit.qubits, "q"):
                builder.declare_qubits(name, size)
            for name, size in _registers(circuit.cregs, circuit.clbits, "c"):
                builder.declare_bits(name, size)
            for parameter in circuit.parameters:  # so that values given in order mean what they mean to Qiskit
                builder.expression_number(parameter.name)
            self._add_circuit(circuit, range(circuit.num_qubits), range(circuit.num_clbits), outermost=True)
            program = builder.finish()
            for table in tables(program.body):
                _check_angles(table)
        except QirError as error:
            raise QirError(error.cause, builder.source_name, error.line or self._line) from None
        except RecursionError:
            raise QirError("the definitions are nested too deeply", builder.source_name, self._line) from None
        idle = self._held.difference(program.used_qubits()) if self._held else ()
        return replace(program, idle_qubits=tuple(sorted(idle))) if idle else program

    def _add_circuit(
        self, circuit: QuantumCircuit, qubits: Sequence[int], bits: Sequence[int], outermost: bool = False
    ) -> None:
        """Nearly every instruction is a standard gate with numbers for angles, and takes the short way."""
        wires = _Wires(dict(zip(circuit.qubits, qubits)), dict(zip(circuit.clbits, bits)))
        if circuit.global_phase:
            self.phases.append(circuit.global_phase)
        add, row, tag, line = self._builder.add_rows, ROW.pack, self._tag, self._line
        padded: dict[tuple[Any, ...], tuple[int, ...]] = {}
        barriers: dict[tuple[Any, ...], bytes] = {}
        for instruction in circuit._data:
            line += outermost
            gate = UNITARY_BY_NAME.get(instruction.name)
            if gate is not None and instruction.is_standard_gate() and instruction.label is None:
                if (places := padded.get(operands := instruction.qubits)) is None:
                    places = padded[operands] = (*[wires.qubits[qubit] for qubit in operands], *_NO_QUBITS)
                a, b, c = places[0], places[1], places[2]
                if not gate.angle_count:
                    add(row(gate, a, b, c, 0.0, 0.0, 0.0, 0.0, 0, tag), line)
                    continue
                try:
                    add(row(gate, a, b, c, *instruction.params, *_NO_ANGLES[gate.angle_count :], 0, tag), line)
                    continue
                except struct.error:  # An angle is no number.
                    pass
            elif instruction.name == "barrier" and instruction.is_directive() and instruction.label is None:
                if (operands := instruction.qubits) not in barriers:
                    named = tuple([wires.qubits[qubit] for qubit in operands])
                    barriers[operands] = pack([Operation(Gate.BARRIER, named, tag=tag)] if named else [])
                add(barriers[operands], line)
                continue
            self._line = line
            self._add_instruction(instruction, wires)

    def _add(self, operation: Operation, tag: Tag | None = None) -> None:
        if operation.gate is Gate.MEASURE:
            self._variables.measured(operation.arg)
        number = self._tag if tag is None else self._builder.tag_number(tag)
        self._builder.add([operation._replace(tag=number) if number else operation], self._line)

    @contextmanager
    def _within(self, **changes: Any) -> Iterator[None]:
        outside = self._around, self._tag
        self._around = replace(self._around, **changes)
        self._tag = self._builder.tag_number(self._around)
        yield
        self._around, self._tag = outside

    def _add_instruction(self, instruction: qiskit.CircuitInstruction, wires: _Wires) -> None:
        qubits = tuple([wires.qubits[qubit] for qubit in instruction.qubits])
        bits = [wires.bits[bit] for bit in instruction.clbits]
        if instruction.is_control_flow():
            self._add_control_flow(instruction.operation, qubits, bits, wires)
        elif not qubits and isinstance(instruction.operation, qiskit.Store):
            self._variables.store(instruction.operation, wires.bits)
        elif instruction.label is None or instructions.has_default_label(instruction.operation):
            self._add_operation(instruction, qubits, bits)
        elif instructions.is_single(instruction.operation) or self._is_targets_own(instruction.operation):
            with self._within(label=instruction.label):
                self._add_operation(instruction, qubits, bits)
        else:
            self._warn(f"the label `{instruction.label}` is dropped, since its gate is replaced with its definition")
            self._add_operation(instruction, qubits, bits)

    def _warn(self, cause: str) -> None:
        warn(cause, self._builder.source_name)

    def _add_operation(self, instruction: qiskit.CircuitInstruction, qubits: tuple[int, ...], bits: list[int]) -> None:
        # `instruction.operation` builds a Python object, which a standard gate can do without.
        gate = UNITARY_BY_NAME.get(instruction.name) if instruction.is_standard_gate() else None
        if gate is not None and self._add_gate(gate, qubits, instruction.params):
            return
        operation = instruction.operation
        if isinstance(operation, qiskit.Measure) and operation.name == "measure":
            self._add(Operation(Gate.MEASURE, qubits, arg=bits[0]))
        elif isinstance(operation, qiskit.BreakLoopOp | qiskit.ContinueLoopOp):
            raise QirError(f"`{operation.name}` is not supported; put the test in the loop's condition instead")
        elif not qubits:
            self.phases += operation.params if operation.name == "global_phase" else []
        elif self._is_targets_own(operation) or (self.transpiling and isinstance(operation, qiskit.Delay)):
            self._add_opaque(operation, qubits, bits)
        elif isinstance(operation, qiskit.Delay) and operation.unit != "expr" and has_parameters(operation.params):
            factor, number = self._symbolic(operation.duration)
            lengths = (0.0, factor) if operation.unit == "dt" else (factor * NANOSECONDS[operation.unit], 0.0)
            self._add(Operation(Gate.WAIT_SYM, qubits, lengths, number))
        elif (direct := instructions.direct(operation, qubits, bits)) and (self.controls or not direct.controls):
            self._add(direct)
        elif (terms := instructions.pauli_terms(operation)) is not None:
            for paulis, places, angle in terms:
                if paulis:
                    self._add(Operation(Gate.PAULI, tuple([qubits[at] for at in places]), (angle,), paulis=paulis))
                else:
                    self.phases.append(-angle / 2)
        elif (definition := instructions.definition(operation)) is not None:
            self._add_circuit(definition, qubits, bits)
        elif self.transpiling:
            self._add_opaque(operation, qubits, bits)
        else:
            raise QirError(f"`{operation.name}` has no definition, so it cannot be compiled")

    def _add_opaque(self, operation: Any, qubits: tuple[int, ...], bits: list[int]) -> None:
        kept, values = instructions.opaque(operation, qubits, bits, self.target), instructions.numbers(operation.params)
        if len(values) < len(operation.params) or kept.gate is Gate.BARRIER or isinstance(operation, qiskit.Delay):
            values = (next(self._serials),)
        self._held.update(qubits)
        self._add(kept, replace(self._around, name=operation.name, parameters=values, origin=operation))

    def _is_targets_own(self, operation: Any) -> bool:
        return self.target is not None and not is_standard(operation) and instructions.is_own(operation, self.target)

    def _add_gate(self, gate: Gate, qubits: tuple[int, ...], angles: Sequence[Any]) -> bool:
        """False if only its definition can express the gate."""
        if not has_parameters(angles):
            self._add(Operation(gate, qubits, tuple(map(instructions.finite, angles))))
        elif gate is Gate.U:
            for axis, angle in zip((Gate.P, Gate.RY, Gate.P), (angles[2], angles[0], angles[1])):
                self._add_gate(axis, qubits, [angle])
        elif gate is Gate.RZZ:
            self._add(Operation(Gate.CX, qubits))
            self._add_gate(Gate.RZ, qubits[1:], angles)
            self._add(Operation(Gate.CX, qubits))
        elif gate is Gate.RY:
            self._add(Operation(Gate.SDG, qubits))
            self._add_gate(Gate.RX, qubits, angles)
            self._add(Operation(Gate.S, qubits))
        elif gate in _SYMBOLIC:
            factor, number = self._symbolic(angles[0])
            self._add(Operation(_SYMBOLIC[gate], qubits, (factor,), number))
            self.phases += [angles[0] / 2] if gate is Gate.P else []
        else:
            return False
        return True

    def _symbolic(self, angle: qiskit.ParameterExpression) -> tuple[float, int]:
        if angle not in self._angles:
            factor, expression = read_expression(angle)
            self._angles[angle] = instructions.finite(factor), self._builder.expression_number(expression)
        return self._angles[angle]

    def _add_control_flow(self, operation: Any, qubits: tuple[int, ...], bits: list[int], wires: _Wires) -> None:
        def body(block: QuantumCircuit, rounds: int = 0) -> Body:
            repeats = isinstance(operation, qiskit.WhileLoopOp | qiskit.ForLoopOp)
            first = len(self.phases)
            with self._builder.region() as nodes, self._variables.region(block, repeats):
                self._add_circuit(block, qubits, bits)
            self.phases[first:] = [phase * rounds for phase in self.phases[first:] if rounds]
            return tuple(nodes)

        if isinstance(operation, qiskit.BoxOp):
            return self._add_box(operation, qubits, bits)
        if operation.label is not None:
            self._warn(f"the label `{operation.label}` is dropped, since a branch or a loop cannot keep one")
        if isinstance(operation, qiskit.IfElseOp):
            condition = self._variables.condition(operation.condition, wires.bits)
            then, otherwise, *_ = *map(body, operation.blocks), ()
            self._builder.add_node(If(condition, then, otherwise, self._line))
        elif isinstance(operation, qiskit.WhileLoopOp):
            condition = self._variables.condition(operation.condition, wires.bits)
            self._builder.add_node(While(condition, body(operation.blocks[0]), self._line))
            self._variables.condition(operation.condition, wires.bits)
        elif isinstance(operation, qiskit.SwitchCaseOp):
            rest: Body = ()
            cases = [
                (self._matches(operation.target, values, wires), block) for values, block in operation.cases_specifier()
            ]
            for matches, block in reversed(cases):
                rest = body(block) if matches is None else (If(matches, body(block), rest, self._line),)
            for node in rest:
                self._builder.add_node(node)
        elif isinstance(operation, qiskit.ForLoopOp):
            values, counter, block = operation.params
            if counter is not None and not isinstance(counter, qiskit.Parameter):
                raise QirError("a loop's counter must be a `Parameter`, not a classical variable")
            if counter is not None and counter in block.parameters:
                self._builder.reserve(len(values))
                for value in values:
                    self._add_circuit(block.assign_parameters({counter: value}), qubits, bits)
            elif len(values):
                self._builder.add_node(For(len(values), body(block, len(values)), self._line))
        else:
            raise QirError(f"`{operation.name}` is not supported; use if, switch, for, while or a box")
        return None

    def _matches(self, tested: Any, values: Sequence[Any], wires: _Wires) -> Condition | None:
        """The condition of one case of a switch, or None for the default."""
        if qiskit.CASE_DEFAULT in values:
            return None
        if isinstance(tested, expr.Expr):
            cases = [expr.equal(tested, bool(value) if tested.type == types.Bool() else int(value)) for value in values]
        else:
            cases = [(tested, value) for value in values]
        tests = tuple(self._variables.condition(case, wires.bits) for case in cases)
        return tests[0] if len(tests) == 1 else Combine("any", tests)

    def _add_box(self, box: Any, qubits: tuple[int, ...], bits: list[int]) -> None:
        if box.duration is not None and not self.transpiling:
            raise QirError("a box with a duration is not supported; fill an untimed box with delays")
        if not qubits:
            return
        self._held.update(qubits)
        number = next(self._serials)
        with self._within(verbatim=self._around.verbatim or number):
            opening, closing = boxes.fences(box, number, self._around)
            self._add(Operation(Gate.BARRIER, qubits), opening)
            self._add_circuit(box.body, qubits, bits)
            self._add(Operation(Gate.BARRIER, qubits), closing)


def _check_angles(table: GateTable) -> None:
    if not (finite := np.isfinite(table.angles)).all():
        row, column = np.argwhere(~finite)[0]
        raise QirError(f"`{table.angles[row, column]}` is not a finite real number", line=table.line[row])
