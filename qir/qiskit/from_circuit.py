"""Turns a `QuantumCircuit` into a program."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from qiskit import QuantumCircuit
from qiskit import circuit as qiskit
from qiskit.exceptions import QiskitError
from qiskit.transpiler.passes import HighLevelSynthesis

from qir.core.conditions import Combine, Compare
from qir.core.diagnostics import QirError
from qir.core.gates import UNITARY, Gate
from qir.core.limits import MAX_WAIT_CYCLES
from qir.core.program import Body, For, If, Program, While
from qir.core.table import Operation
from qir.frontends.common.builder import ProgramBuilder, pack
from qir.frontends.common.modifiers import named
from qir.qiskit.conditions import read_bits, read_condition
from qir.qiskit.gates import GATE_BY_NAME, STANDARD
from qir.qiskit.parameters import read_expression

_NANOSECONDS = {"s": 1e9, "ms": 1e6, "us": 1e3, "ns": 1.0, "ps": 1e-3}
_SYMBOLIC = {Gate.RX: Gate.RX_SYM, Gate.RY: Gate.RX_SYM, Gate.RZ: Gate.RZ_SYM, Gate.P: Gate.RZ_SYM}


def from_qiskit(circuit: QuantumCircuit) -> Program:
    """The circuit up to a global phase. The line of a gate or an error is its place in `circuit.data`, from 1."""
    reader = _Reader(ProgramBuilder(f"<{circuit.name}>"))
    try:
        for name, size in _registers(circuit.qregs, circuit.qubits, "q"):
            reader.builder.declare_qubits(name, size)
        for name, size in _registers(circuit.cregs, circuit.clbits, "c"):
            reader.builder.declare_bits(name, size)
        for parameter in circuit.parameters:  # so that values given in order mean what they mean to Qiskit
            reader.builder.expression_number(parameter.name)
        wires = _Wires.of(circuit, range(circuit.num_qubits), range(circuit.num_clbits))
        for reader.line, instruction in enumerate(circuit.data, 1):
            reader.add(instruction, wires)
    except QirError as error:
        raise QirError(error.cause, reader.builder.source_name, reader.line) from None
    except RecursionError:
        raise QirError("the definitions are nested too deeply", reader.builder.source_name, reader.line) from None
    return reader.builder.finish()


def _registers(registers: Sequence[Any], bits: Sequence[Any], fallback: str) -> list[tuple[str, int]]:
    """Qiskit's registers may overlap or leave bits out. Then one register stands for all, in the circuit's order."""
    if [bit for register in registers for bit in register] == list(bits):
        return [(register.name, register.size) for register in registers if register.size]
    return [(fallback, len(bits))]


class _Wires(NamedTuple):
    """The program's number for each qubit and bit of a circuit, a definition or a block."""

    qubits: Mapping[Any, int]
    bits: Mapping[Any, int]

    @staticmethod
    def of(circuit: QuantumCircuit, qubits: Sequence[int], bits: Sequence[int]) -> _Wires:
        return _Wires(dict(zip(circuit.qubits, qubits)), dict(zip(circuit.clbits, bits)))


class _Reader:
    def __init__(self, builder: ProgramBuilder) -> None:
        self.builder = builder
        self.line = 0
        self.rows: dict[tuple[Gate, tuple[int, ...]], bytes] = {}  # of the gates without angles

    def add(self, instruction: qiskit.CircuitInstruction, wires: _Wires) -> None:
        qubits = tuple([wires.qubits[qubit] for qubit in instruction.qubits])
        # `instruction.operation` builds a Python object, which the common case can do without.
        gate = GATE_BY_NAME.get(instruction.name) if instruction.is_standard_gate() else None
        if gate is not None and not gate.angle_count:
            if (gate, qubits) not in self.rows:
                self.rows[gate, qubits] = pack([Operation(gate, qubits)])
            self.builder.add_rows(self.rows[gate, qubits], self.line)
        elif gate is not None and (gate in _SYMBOLIC or gate is Gate.U or not instruction.is_parameterized()):
            self.builder.add(self._rotation(gate, qubits, instruction.params), self.line)
        elif instruction.is_control_flow():
            self._add_control_flow(
                instruction.operation, qubits, [wires.bits[bit] for bit in instruction.clbits], wires
            )
        else:
            self._add_other(instruction.operation, qubits, [wires.bits[bit] for bit in instruction.clbits])

    def _add_circuit(self, circuit: QuantumCircuit, qubits: Sequence[int], bits: Sequence[int]) -> None:
        wires = _Wires.of(circuit, qubits, bits)
        for instruction in circuit.data:
            self.add(instruction, wires)

    def _rotation(self, gate: Gate, qubits: tuple[int, ...], angles: Sequence[Any]) -> Iterator[Operation]:
        if not _has_parameters(angles):
            yield Operation(gate, qubits, tuple(map(_finite, angles)))
        elif gate is Gate.U:
            for axis, angle in zip((Gate.RZ, Gate.RY, Gate.RZ), (angles[2], angles[0], angles[1])):
                yield from self._rotation(axis, qubits, [angle])
        else:
            factor, expression = read_expression(angles[0])
            rotation = Operation(
                _SYMBOLIC[gate], qubits, (_finite(factor),), self.builder.expression_number(expression)
            )
            yield from (
                [Operation(Gate.SDG, qubits), rotation, Operation(Gate.S, qubits)] if gate is Gate.RY else [rotation]
            )

    def _add_other(self, operation: Any, qubits: tuple[int, ...], bits: list[int]) -> None:
        if isinstance(operation, qiskit.Store):
            raise QirError("classical variables and stores are not supported; branch on measured bits instead")
        if isinstance(operation, qiskit.BreakLoopOp | qiskit.ContinueLoopOp):
            raise QirError(f"`{operation.name}` is not supported; put the test in the loop's condition instead")
        if not qubits:
            return
        if direct := _direct(operation, qubits, bits):
            self.builder.add([direct], self.line)
        else:
            self._add_circuit(_definition(operation), qubits, bits)

    def _add_control_flow(self, operation: Any, qubits: tuple[int, ...], bits: list[int], wires: _Wires) -> None:
        def body(block: QuantumCircuit) -> Body:
            with self.builder.region() as nodes:
                self._add_circuit(block, qubits, bits)
            return tuple(nodes)

        if isinstance(operation, qiskit.IfElseOp):
            condition = read_condition(operation.condition, wires.bits)
            then, otherwise, *_ = *map(body, operation.blocks), ()
            self.builder.add_node(If(condition, then, otherwise, self.line))
        elif isinstance(operation, qiskit.WhileLoopOp):
            condition = read_condition(operation.condition, wires.bits)
            self.builder.add_node(While(condition, body(operation.blocks[0]), self.line))
        elif isinstance(operation, qiskit.SwitchCaseOp):
            tested = read_bits(operation.target, wires.bits)
            rest: Body = ()
            for values, block in reversed(list(operation.cases_specifier())):
                tests = tuple(Compare(tested, "==", int(value)) for value in values if value is not qiskit.CASE_DEFAULT)
                matches = tests[0] if len(tests) == 1 else Combine("any", tests)
                rest = body(block) if len(tests) < len(values) else (If(matches, body(block), rest, self.line),)
            for node in rest:
                self.builder.add_node(node)
        elif isinstance(operation, qiskit.ForLoopOp):
            values, counter, block = operation.params
            if counter is not None and not isinstance(counter, qiskit.Parameter):
                raise QirError("a loop's counter must be a `Parameter`, not a classical variable")
            if counter is not None and counter in block.parameters:
                self.builder.reserve(len(values))
                for value in values:
                    self._add_circuit(block.assign_parameters({counter: value}), qubits, bits)
            elif len(values):
                self.builder.add_node(For(len(values), body(block), self.line))
        elif isinstance(operation, qiskit.BoxOp) and operation.duration is None:
            fence = [Operation(Gate.BARRIER, qubits)] if qubits else []
            self.builder.add(fence, self.line)
            self._add_circuit(operation.body, qubits, bits)
            self.builder.add(fence, self.line)
        else:
            raise QirError(f"this `{operation.name}` is not supported; use if, switch, for, while or an untimed box")


def _direct(operation: Any, qubits: tuple[int, ...], bits: list[int]) -> Operation | None:
    """The one operation that stands for an instruction other than a standard gate, if there is one."""
    if isinstance(operation, qiskit.Measure):
        return Operation(Gate.MEASURE, qubits, arg=bits[0])
    if isinstance(operation, qiskit.Reset | qiskit.Barrier):
        return Operation(Gate.RESET if isinstance(operation, qiskit.Reset) else Gate.BARRIER, qubits)
    if isinstance(operation, qiskit.Delay):
        return _wait(operation, qubits)
    if isinstance(operation, qiskit.ControlledGate) and not _has_parameters(operation.params):
        base, count = operation.base_gate, operation.num_ctrl_qubits
        gate = GATE_BY_NAME.get(base.name)
        # A gate's name proves nothing, and some controlled gates have ancillas or a phase of their own.
        if gate is None or gate not in UNITARY or base.base_class is not STANDARD[base.name].base_class:
            return None
        if (len(qubits), len(operation.params)) == (count + gate.qubit_count, gate.angle_count):
            controls = tuple(bool(operation.ctrl_state >> place & 1) for place in range(count))
            return named(Operation(gate, qubits, tuple(map(_finite, operation.params)), controls=controls))
    return None


def _wait(delay: qiskit.Delay, qubits: tuple[int, ...]) -> Operation:
    if delay.unit == "expr" or _has_parameters(delay.params):
        raise QirError("a delay needs a fixed duration")
    if delay.unit != "dt":
        return Operation(Gate.WAIT_NS, qubits, (_finite(delay.duration) * _NANOSECONDS[delay.unit],))
    if int(delay.duration) > MAX_WAIT_CYCLES:
        raise QirError(f"a delay of {delay.duration} dt is longer than the limit of {MAX_WAIT_CYCLES}")
    return Operation(Gate.WAIT, qubits, arg=int(delay.duration))


def _definition(operation: Any) -> QuantumCircuit:
    if (definition := getattr(operation, "definition", None)) is not None:
        return definition
    alone = QuantumCircuit(operation.num_qubits, operation.num_clbits)
    alone.append(operation, alone.qubits, alone.clbits)
    try:
        synthesised = HighLevelSynthesis(basis_gates=list(STANDARD), qubits_initially_zero=False)(alone)
    except QiskitError:
        synthesised = alone
    if operation.name in synthesised.count_ops():
        raise QirError(f"`{operation.name}` has no definition, so it cannot be compiled")
    return synthesised


def _has_parameters(values: Sequence[Any]) -> bool:
    return any(isinstance(value, qiskit.ParameterExpression) and value.parameters for value in values)


def _finite(value: Any) -> float:
    try:
        number = float(value)
    except (TypeError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise QirError(f"`{value}` is not a finite real number")
    return number
