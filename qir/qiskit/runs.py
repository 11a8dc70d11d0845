"""Turns the rows of a gate table into Qiskit's instructions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from qiskit.circuit import Barrier, CircuitInstruction, Delay, Instruction, Parameter, ParameterExpression
from qiskit.circuit import Gate as Named
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info import Pauli
from qiskit.transpiler import Target

from qir.core.devices.instructions import native_form
from qir.core.diagnostics import QirError, warn
from qir.core.gates import GATES, PREFIXES, SYMBOLIC, WAITS, Gate
from qir.core.gates.definitions import DEFINED, expand
from qir.core.program import Program
from qir.core.table import GateTable, Operation
from qir.core.tags import Tag
from qir.qiskit.boxes import Fence
from qir.qiskit.gates import STANDARD, UNITARY_BY_NAME, fixed_gates
from qir.qiskit.instructions import NANOSECONDS
from qir.qiskit.parameters import write_expression

_FOREIGN = frozenset(gate for gate in DEFINED - SYMBOLIC if gate.spelling("qiskit") not in STANDARD)
_NAMES = {"prx": "r", "cnot": "cx", "phase": "p"}  # of a device's gates
_SIMPLE = np.array([gate in UNITARY_BY_NAME.values() and gate.qubit_count < 3 for gate in Gate])
_PREFIX = np.array([gate in PREFIXES for gate in Gate])
_NO_TAG = Tag()


class RunWriter:
    def __init__(
        self,
        program: Program,
        qubits: Sequence[Any],
        bits: Sequence[Any],
        parameters: dict[str, Parameter],
        target: Target | None,
        values: Mapping[str, float],
    ) -> None:
        self.program = program
        self.qubits = qubits
        self.bits = bits
        self.target = target
        self.values = values
        self.foreign: set[str] = set()
        """The gates so far that the target lacks."""
        self.fences: dict[int, Fence] = {}
        """By the `id` of their barriers."""
        self._kept: list[CircuitInstruction] = []  # so that no `id` is used again
        self._expressions = [write_expression(expression, parameters) for expression in program.expressions]
        self._device = program.device if program.physical and program.device and program.device.lists_gates else None
        self._fixed = {} if target is None or self._device is None else fixed_gates(target)
        self._tags = (_NO_TAG, *program.tags)
        self._others: dict[tuple[Any, ...], list[CircuitInstruction]] = {}
        self._constants: dict[int, CircuitInstruction] = {}
        self._rotations: dict[int, tuple[Any, tuple[Any, ...], int]] = {}

    def instructions(self, table: GateTable) -> list[CircuitInstruction]:
        table = expand(table, _FOREIGN)
        simple = _SIMPLE[table.gate]
        simple[1:] &= ~_PREFIX[table.gate[:-1]]
        if self.program.tags:
            simple &= np.array([tag.label is None for tag in self._tags])[table.tag]
        plain = self._simple(table, np.flatnonzero(simple))
        if len(plain) == len(table):
            return plain
        written: list[CircuitInstruction] = []
        first, places = 0, np.cumsum(simple)[~simple & ~_PREFIX[table.gate]].tolist()
        for operation, place in zip(table.take(~simple).operations(), places):
            written += plain[first:place]
            if operation.tag:
                written += self._instructions(operation)
            else:
                if (key := (*operation[:4], operation.controls, operation.paulis)) not in self._others:
                    self._others[key] = self._instructions(operation)
                written += self._others[key]
            first = place
        return written + plain[first:]

    def _simple(self, table: GateTable, rows: Any) -> list[CircuitInstruction]:
        """Standard gates, which are nearly all rows. What one kind shares on the same qubits is worked out once."""
        width = self.program.width + 1
        keys = (table.gate[rows].astype(np.int64) * width + table.qubits[rows, 0]) * width + table.qubits[rows, 1] + 1
        constants, rotations, make = self._constants, self._rotations, CircuitInstruction.from_standard
        written = []
        for key, angle, row in zip(keys.tolist(), table.angles[rows, 0].tolist(), rows.tolist()):
            if key not in rotations:
                if key not in constants:
                    self._learn(key, width)
                if key in constants:
                    written.append(constants[key])
                    continue
            gate, qubits, count = rotations[key]
            written.append(make(gate, qubits, (angle,) if count == 1 else table.angles[row, :count].tolist()))
        return written

    def _learn(self, key: int, width: int) -> None:
        gate = GATES[key // width**2]
        places = (key // width % width, key % width - 1)[: gate.qubit_count]
        name, qubits = self._form(gate, places, ())[0], tuple([self.qubits[place] for place in places])
        if gate.angle_count:
            self._rotations[key] = STANDARD[name]._standard_gate, qubits, gate.angle_count
        else:
            self._constants[key] = CircuitInstruction(self._fixed.get(name) or STANDARD[name], qubits)

    def _form(self, gate: Gate, places: tuple[int, ...], angles: Sequence[Any]) -> tuple[str, Sequence[Any]]:
        name = gate.mnemonic.removesuffix("_sym")
        if self._device is not None:
            name, angles = native_form(self._device, gate, places, angles)
        name = _NAMES.get(name, name)
        if name not in STANDARD:
            raise QirError(f"Qiskit has no gate `{name}`; run `decompose` first")
        if self.target is not None and name not in self._fixed and not self.target.instruction_supported(name, places):
            self.foreign.add(name)
        return name, angles

    def _instructions(self, operation: Operation) -> list[CircuitInstruction]:
        gate, qubits = operation.gate, [self.qubits[qubit] for qubit in operation.qubits]
        tag = self._tags[operation.tag]
        if gate is Gate.BARRIER:
            return [self._barrier(qubits, tag)]
        if gate in WAITS:
            # A wait on several qubits starts on all of them together.
            fence = [self._barrier(qubits, _NO_TAG)] if len(qubits) > 1 else []
            for qubit in operation.qubits:
                self._require("delay", operation._replace(qubits=(qubit,)))
            delay = _labelled(self._delay(operation), tag)
            return fence + [CircuitInstruction(delay, [qubit]) for qubit in qubits]
        if gate is Gate.PAULI:
            written = PauliEvolutionGate(Pauli(operation.paulis[::-1]), operation.angles[0] / 2)
            self.foreign.add(written.name)
        elif gate in (Gate.MEASURE, Gate.RESET, Gate.OPAQUE):
            is_own = gate is Gate.OPAQUE or isinstance(tag.origin, Instruction)
            written = self._own(tag, len(qubits)) if is_own else STANDARD[gate.mnemonic]
            self._require(written.name, operation)
        else:
            written = self._gate(operation)
        bits = [self.bits[operation.arg]] if gate is Gate.MEASURE else []
        return [CircuitInstruction(_labelled(written, tag), qubits, bits)]

    def _gate(self, operation: Operation) -> Any:
        angles: Sequence[Any] = operation.angles
        if operation.gate in SYMBOLIC:
            expression = self._expressions[operation.arg]
            angles = [expression if angles[0] == 1 else angles[0] * expression]
        try:
            name, angles = self._form(operation.gate, operation.qubits[len(operation.controls) :], angles)
        except QirError as error:
            raise QirError(error.cause, line=operation.line) from None
        written = self._fixed.get(name) or STANDARD[name].base_class(*angles)
        if operation.controls:
            state = sum(active << place for place, active in enumerate(operation.controls))
            written = written.control(len(operation.controls), ctrl_state=state, annotated=False)
            self.foreign.add(written.name)
        return written

    def _own(self, tag: Tag, width: int) -> Any:
        """The instruction that was read, or one of that name if the source was in another language."""
        if not isinstance(tag.origin, Instruction):
            return Named(tag.name, width, list(tag.parameters))
        if not self.values or not tag.origin.is_parameterized():
            return tag.origin
        bound = tag.origin.copy()
        bound.params = [
            value.bind({p: self.values[p.name] for p in value.parameters}).numeric()
            if isinstance(value, ParameterExpression)
            else value
            for value in bound.params
        ]
        return bound

    def _require(self, name: str, operation: Operation) -> None:
        if self.target is None or self.target.instruction_supported(name, operation.qubits):
            return
        if name not in self.target:
            if name not in ("measure", "delay"):  # A target that is made up from a list of gates often omits these.
                raise QirError(f"the target has no `{name}`", line=operation.line)
            warn(f"the target has no `{name}`", self.program.source_name)
        elif self.program.physical:
            cause = f"the target has no `{name}` on {list(operation.qubits)}; pin its qubits with `initial_layout`"
            raise QirError(cause, line=operation.line)

    def _barrier(self, qubits: list[Any], tag: Tag) -> CircuitInstruction:
        if isinstance(tag.origin, Instruction):
            return CircuitInstruction(tag.origin, qubits)
        barrier = CircuitInstruction(Barrier(len(qubits), tag.label), qubits)
        if isinstance(fence := tag.origin, Fence) and (
            self.target is None or "box" in self.target or not fence.is_plain
        ):
            self.fences[id(barrier)] = fence
            self._kept.append(barrier)
        return barrier

    def _delay(self, wait: Operation) -> Delay:
        device = self.program.device
        if wait.gate is Gate.WAIT_SYM:
            return self._symbolic_delay(wait)
        if wait.gate is Gate.WAIT_NS:
            return Delay(wait.angles[0], "ns")
        # Only a target tells Qiskit how long a cycle is.
        if self.target is None and device and device.timed and device.cycle_ns:
            return Delay(wait.arg * device.cycle_ns, "ns")
        return Delay(wait.arg)

    def _symbolic_delay(self, wait: Operation) -> Delay:
        """In the unit that leaves no factor, if there is one."""
        (ns, cycles), device = wait.angles, self.program.device
        if cycles and device and device.cycle_ns and (ns or (self.target is None and device.timed)):
            ns, cycles = ns + cycles * device.cycle_ns, 0
        unit = "dt" if cycles else next((unit for unit, size in NANOSECONDS.items() if size == ns), "ns")
        factor, expression = cycles or ns / NANOSECONDS[unit], self._expressions[wait.arg]
        return Delay(expression if factor == 1 else factor * expression, unit)


def _labelled(instruction: Any, tag: Tag) -> Any:
    if tag.label is None or instruction.label == tag.label:
        return instruction
    instruction = instruction.to_mutable()
    instruction.label = tag.label
    return instruction
