"""Turns a program into a `QuantumCircuit`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Barrier, CircuitInstruction, Delay, Parameter
from qiskit.transpiler import PassManager, Target, TranspileLayout, generate_preset_pass_manager

from qir.core.diagnostics import QirError, warn
from qir.core.gates import SYMBOLIC, WAITS, Gate
from qir.core.gates.definitions import DEFINED, expand
from qir.core.program import Body, For, If, Program, Register
from qir.core.table import GateTable, Operation
from qir.qiskit.conditions import write_condition
from qir.qiskit.gates import STANDARD
from qir.qiskit.layouts import layouts_of
from qir.qiskit.parameters import write_expression

_FOREIGN = frozenset(gate for gate in DEFINED if gate.mnemonic not in STANDARD)


def to_qiskit(program: Program, original: QuantumCircuit | None = None, target: Target | None = None) -> QuantumCircuit:
    """The program as a circuit, with a `layout` if it is routed. Operations keep their order, but not their cycles.

    With `original`, the circuit that was compiled, the result shares its bits, registers, parameters and metadata.
    With `target`, Qiskit rewrites the gates in that target's own.
    """
    source = original if original is not None else _empty_source(program)
    circuit = _empty_like(program, source)
    _Writer(program, circuit, source.parameters).add_body(program.body)
    if target is not None:
        stages = generate_preset_pass_manager(1, target=target, seed_transpiler=0)
        circuit = (PassManager() + stages.translation + stages.optimization).run(circuit)
    if program.physical and program.final_layout is not None:
        if source.num_qubits > circuit.num_qubits:
            warn("the circuit has no `layout`, since Qiskit cannot describe one for more qubits than the device has")
        else:
            layouts = layouts_of(program, source.qubits, source.qregs, circuit.qubits)
            # Qiskit has no public way to set a layout, outside a pass manager.
            circuit._layout = TranspileLayout(*layouts, source.num_qubits, circuit.qubits)
    return circuit


def _empty_source(program: Program) -> QuantumCircuit:
    def registers(kind: Any, declared: tuple[Register, ...]) -> list[Any]:
        return [kind(1 if size is None else size, name) for name, size in declared]

    return QuantumCircuit(
        *registers(QuantumRegister, program.qubit_registers), *registers(ClassicalRegister, program.bit_registers)
    )


def _empty_like(program: Program, source: QuantumCircuit) -> QuantumCircuit:
    if program.physical or program.scratch:
        name = "q"
        while any(register.name == name for register in source.cregs):
            name += "_"
        qubits = [QuantumRegister(program.width, name)]
    else:
        qubits = [source.qubits, *source.qregs]
    return QuantumCircuit(*qubits, source.clbits, *source.cregs, name=source.name, metadata=dict(source.metadata))


class _Writer:
    def __init__(self, program: Program, circuit: QuantumCircuit, parameters: Iterable[Parameter]) -> None:
        self.program = program
        self.circuit = circuit
        self.qubits = list(circuit.qubits)
        self.bits = list(circuit.clbits)
        by_name = {parameter.name: parameter for parameter in parameters}
        self.expressions = [write_expression(expression, by_name) for expression in program.expressions]
        self.known: dict[tuple[object, ...], list[CircuitInstruction]] = {}
        self.depth = 0

    def add_body(self, body: Body) -> None:
        circuit = self.circuit
        for node in body:
            if isinstance(node, GateTable):
                self._add_run(node)
            elif isinstance(node, For):
                self._add_region(circuit.for_loop(range(node.count)), node.body)
            elif isinstance(node, If):
                otherwise = self._add_region(circuit.if_test(write_condition(node.condition, circuit)), node.then)
                if node.otherwise:
                    self._add_region(otherwise, node.otherwise)
            else:
                self._add_region(circuit.while_loop(write_condition(node.condition, circuit)), node.body)

    def _add_region(self, scope: Any, body: Body) -> Any:
        with scope as continuation:
            self.depth += 1
            self.add_body(body)
            self.depth -= 1
        return continuation

    def _add_run(self, table: GateTable) -> None:
        # `_append` is Qiskit's documented fast path, which knows nothing of open regions.
        append = self.circuit.append if self.depth else self.circuit._append
        for operation in expand(table, _FOREIGN).operations():
            key = (*operation[:4], operation.controls)
            if key not in self.known:
                self.known[key] = self._instructions(operation)
            for instruction in self.known[key]:
                append(instruction)

    def _instructions(self, operation: Operation) -> list[CircuitInstruction]:
        gate, qubits = operation.gate, [self.qubits[qubit] for qubit in operation.qubits]
        if gate is Gate.BARRIER:
            return [CircuitInstruction(Barrier(len(qubits)), qubits)]
        if gate in WAITS:
            # A wait on several qubits starts on all of them together.
            fence = self._instructions(Operation(Gate.BARRIER, operation.qubits)) if len(qubits) > 1 else []
            return fence + [CircuitInstruction(self._delay(operation), [qubit]) for qubit in qubits]
        if gate is Gate.MEASURE:
            return [CircuitInstruction(STANDARD["measure"], qubits, [self.bits[operation.arg]])]
        name, angles = gate.mnemonic.removesuffix("_sym"), list(operation.angles)
        if name not in STANDARD:
            raise QirError(f"Qiskit has no gate `{name}`; run `decompose` first", line=operation.line)
        if gate in SYMBOLIC:
            angles = [angles[0] * self.expressions[operation.arg]]
        written = STANDARD[name].base_class(*angles)
        if operation.controls:
            state = sum(active << place for place, active in enumerate(operation.controls))
            written = written.control(len(operation.controls), ctrl_state=state, annotated=False)
        return [CircuitInstruction(written, qubits)]

    def _delay(self, wait: Operation) -> Delay:
        device = self.program.device
        if wait.gate is Gate.WAIT_NS:
            return Delay(wait.angles[0], "ns")
        return (
            Delay(wait.arg * device.cycle_ns, "ns") if device and device.timed and device.cycle_ns else Delay(wait.arg)
        )
