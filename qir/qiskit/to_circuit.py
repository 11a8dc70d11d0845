"""Turns a program into a `QuantumCircuit`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import CircuitInstruction, Parameter
from qiskit.transpiler import PassManager, Target, TranspileLayout, generate_preset_pass_manager

from qir.backends.delays import with_common_parameters, with_delays
from qir.core import expressions
from qir.core.collector import collector_paused
from qir.core.diagnostics import QirError, warn
from qir.core.limits import MAX_UNROLLED_OUTPUT
from qir.core.program import Body, For, If, Program, Register, While, regions
from qir.core.table import GateTable
from qir.core.timing import end_cycles
from qir.qiskit.boxes import enclose
from qir.qiskit.conditions import write_condition
from qir.qiskit.layouts import layouts_of, register_of
from qir.qiskit.runs import RunWriter


def to_qiskit(
    program: Program,
    original: QuantumCircuit | None = None,
    target: Target | None = None,
    delays: bool = False,
    values: Mapping[str, float] | None = None,
) -> QuantumCircuit:
    """The program as a circuit, gate for gate, with a `layout` if it is routed.

    With `original`, the circuit that was compiled, the result shares its bits, registers, parameters and metadata.
    With `target`, loops that it lacks are unrolled. Only a program that is not in its gates is translated by Qiskit.
    With `delays`, the idle times of the schedule are spelt out. `values` are those that the program was bound to.
    """
    if delays and not program.timed:
        raise QirError("there is no schedule to take delays from, since the device has no durations")
    source = original if original is not None else _empty_source(program)
    circuit, qubits = _empty_like(program, source)
    parameters = {parameter.name: parameter for parameter in source.parameters}
    runs = RunWriter(program, qubits, circuit.clbits, parameters, target, values or {})
    try:
        with collector_paused():
            _BodyWriter(program, circuit, runs, target, delays).add_body(program.body)
    except QirError as error:
        raise error.within(program.source_name) from None
    names = dict.fromkeys(name for each in program.expressions for name in expressions.parameters(each))
    _keep_parameters(circuit, [parameters[name] for name in names])
    if target is not None and runs.foreign:
        warn(f"Qiskit translates `{min(runs.foreign)}`, which the target lacks, so the report is not of this circuit")
        stages = generate_preset_pass_manager(1, target=target, seed_transpiler=0)
        circuit = (PassManager() + stages.translation + stages.optimization).run(circuit)
    if program.physical and program.final_layout is not None:
        if source.num_qubits > circuit.num_qubits:
            warn("the circuit has no `layout`, since Qiskit cannot describe one for more qubits than the device has")
        else:
            layouts = layouts_of(program, source.qubits, source.qregs, qubits)
            # Qiskit has no public way to set a layout, outside a pass manager.
            circuit._layout = TranspileLayout(*layouts, source.num_qubits, list(qubits))
    return circuit


def _keep_parameters(circuit: QuantumCircuit, parameters: list[Parameter]) -> None:
    """A parameter whose gates have cancelled stays in the global phase, times zero, so that bindings still fit."""
    if circuit.num_parameters < len(parameters):
        present = set(circuit.parameters)
        circuit.global_phase += total([0 * parameter for parameter in parameters if parameter not in present])


def total(terms: list[Any]) -> Any:
    """Adds by halves, since each sum of expressions copies both."""
    if len(terms) < 3:
        return sum(terms)
    return total(terms[: len(terms) // 2]) + total(terms[len(terms) // 2 :])


def _empty_source(program: Program) -> QuantumCircuit:
    def registers(kind: Any, declared: tuple[Register, ...]) -> list[Any]:
        return [kind(1 if size is None else size, name) for name, size in declared]

    return QuantumCircuit(
        *registers(QuantumRegister, program.qubit_registers), *registers(ClassicalRegister, program.bit_registers)
    )


def _empty_like(program: Program, source: QuantumCircuit) -> tuple[QuantumCircuit, list[Any]]:
    if program.physical or program.scratch:
        name = "q"
        while any(register.name == name for register in source.cregs):
            name += "_"
        register, qubits = register_of(program.width, name)
        wires = [register]
    else:
        wires, qubits = [source.qubits, *source.qregs], source.qubits
    circuit = QuantumCircuit(source.clbits, *source.cregs, *wires, name=source.name, metadata=dict(source.metadata))
    for stretch in source.iter_declared_stretches():
        circuit.add_stretch(stretch)
    return circuit, qubits


class _BodyWriter:
    def __init__(
        self, program: Program, circuit: QuantumCircuit, runs: RunWriter, target: Target | None, delays: bool
    ) -> None:
        self.program = program
        self.circuit = circuit
        self.runs = runs
        self.target = target
        self.delays = delays
        self.depth = 0
        self.timed_qubits = program.used_qubits() if delays else []
        self.known: dict[int, list[CircuitInstruction]] = {}  # by the `id` of a table, which a loop may repeat

    def add_body(self, body: Body) -> None:
        circuit = self.circuit
        for node in body:
            if isinstance(node, GateTable):
                self._add_run(node)
            elif isinstance(node, For) and self._lacks("for_loop"):
                if self._size((node,)) > MAX_UNROLLED_OUTPUT:
                    cause = f"the target has no `for_loop`, and unrolling gives more than {MAX_UNROLLED_OUTPUT:,} gates"
                    raise QirError(cause, line=node.line)
                for _ in range(node.count):
                    self.add_body(node.body)
            elif isinstance(node, For):
                self._add_region(circuit.for_loop(range(node.count)), node.body)
            elif self._lacks(name := "while_loop" if isinstance(node, While) else "if_else"):
                raise QirError(f"the target has no `{name}`, so it cannot test a measured bit here", line=node.line)
            elif isinstance(node, If):
                otherwise = self._add_region(circuit.if_test(write_condition(node.condition, circuit)), node.then)
                if node.otherwise:
                    self._add_region(otherwise, node.otherwise)
            else:
                self._add_region(circuit.while_loop(write_condition(node.condition, circuit)), node.body)

    def _lacks(self, name: str) -> bool:
        return self.target is not None and name not in self.target

    def _size(self, body: Body) -> int:
        return sum(
            len(node)
            if isinstance(node, GateTable)
            else max(sum(map(self._size, regions(node))), 1) * (node.count if isinstance(node, For) else 1)
            for node in body
        )

    def _add_region(self, scope: Any, body: Body) -> Any:
        with scope as continuation:
            self.depth += 1
            if self.delays:  # The region holds every qubit, as it does in the schedule.
                self.circuit.noop(*self.timed_qubits)
            self.add_body(body)
            self.depth -= 1
        return continuation

    def _add_run(self, table: GateTable) -> None:
        if id(table) not in self.known:
            rows = self._with_delays(table) if self.delays else table
            instructions = self.runs.instructions(rows)
            self.known[id(table)] = enclose(instructions, self.runs.fences) if self.runs.fences else instructions
        if self.depth:
            for instruction in self.known[id(table)]:
                self.circuit.append(instruction, copy=False)
        else:
            self.circuit._data.extend(self.known[id(table)])

    def _with_delays(self, table: GateTable) -> GateTable:
        """All qubits end together. On a grid, a length that is off it counts as the next that is on."""
        device = self.program.require_device("delays")
        ends, step = end_cycles(table, device), device.alignment.gate_step
        padded = with_delays(table, -(-ends // step) * step, self.timed_qubits)
        return with_common_parameters(padded, self.timed_qubits)
