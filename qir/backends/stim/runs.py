"""A run of operations as lines of Stim, with a `TICK` after each step."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from qir.backends.stim.cliffords import name_of, name_of_gate
from qir.backends.stim.noise import Noise
from qir.core.devices.resources import resources_of
from qir.core.diagnostics import QirError
from qir.core.gates import DEFINED, SYMBOLIC, WAITS, Gate
from qir.core.gates.definitions import definition
from qir.core.gates.matrices import Matrix, matrix
from qir.core.gates.operation import Operation
from qir.core.program import Program
from qir.core.table import GateTable

_RECORD = -1
_FULL_MIXING = {1: 3 / 4, 2: 15 / 16}


class Run(NamedTuple):
    lines: list[str]
    bits: list[int]  # those that its measurements write, in the order of the lines


def spelled(name: str, arguments: Sequence[float] = (), label: str = "") -> str:
    numbers = ", ".join(repr(float(number)).removesuffix(".0") for number in arguments)
    return name + f"[{label}]" * bool(label) + f"({numbers})" * bool(arguments)


def write(
    table: GateTable,
    program: Program,
    noise: Noise,
    bit_names: Sequence[str],
    busy: Iterable[int],
    waiting: Iterable[int],
) -> Run:
    """The qubits in `busy` hold a state as the run starts, and those in `waiting` are needed after it."""
    writer = _Writer(noise, dict.fromkeys(busy, 0), bit_names)
    timed = program.timed and program.device is not None
    cycles = resources_of(program.require_device("stim")).durations(table) if timed else np.ones(len(table), np.int64)
    steps: dict[int, list[tuple[Operation, int]]] = defaultdict(list)
    free: dict[int, int] = defaultdict(int)
    for operation, length in zip(table.operations(), cycles[np.unique(table.heads())].tolist()):
        # Without a schedule, the measurements keep their order.
        wires = (*operation.qubits, *[_RECORD] * (operation.gate is Gate.MEASURE))
        start = operation.start if timed else max(free[wire] - (wire == _RECORD) for wire in wires)
        is_idle = operation.gate in WAITS or operation.gate is Gate.BARRIER
        free |= dict.fromkeys(wires, start + (not is_idle))
        if not is_idle:
            steps[start].append((operation, length))
    for start in sorted(steps):
        for operation, length in steps[start]:
            if timed:
                writer.idle(operation.qubits, start, start + length)
            writer.add(operation, faulty=length > 0)
        writer.end_step()
    for qubit in list(writer.unfinished):
        writer.require_clifford([qubit])
    if timed:
        end = int((table.start + cycles).max(initial=0))
        writer.idle([qubit for qubit in waiting if qubit in writer.free], end, end)
        writer.end_step(tick=False)
    return Run(writer.lines, writer.bits)


class _Writer:
    """Within a step, the nth instruction of every qubit goes in layer n, where equal ones share a line."""

    def __init__(self, noise: Noise, free: dict[int, int], bit_names: Sequence[str]) -> None:
        self.noise, self.free, self.bit_names = noise, free, bit_names
        self.lines: list[str] = []
        self.bits: list[int] = []
        self.layers: dict[int, dict[str, list[tuple[int, tuple[int, ...]]]]] = defaultdict(lambda: defaultdict(list))
        self.depth: Counter[int] = Counter()
        # Pulses that are not Clifford one by one, until they add up to one, with the line of the first.
        self.unfinished: dict[int, tuple[Matrix, int]] = {}

    def idle(self, qubits: Iterable[int], until: int, then_free: int) -> None:
        for qubit in qubits:
            if (cycles := until - self.free.get(qubit, until)) > 0 and (rates := self.noise.idling(qubit, cycles)):
                self.put(spelled("PAULI_CHANNEL_1", _short(rates)), (qubit,))
            self.free[qubit] = then_free

    def add(self, operation: Operation, faulty: bool) -> None:
        gate, qubits = operation.gate, operation.qubits
        rate = self.noise.error(gate, qubits) if faulty and len(qubits) <= 2 else 0
        if gate in (Gate.MEASURE, Gate.RESET):
            self.require_clifford(qubits)
        if gate is Gate.MEASURE:
            return self.put(spelled("M", _short([rate] if rate else [])), qubits, operation.arg)
        if gate is Gate.RESET:
            self.put("R", qubits)
        else:
            for name, targets in self.gates(operation):
                self.put(name, targets)
        if rate:
            channel = "X_ERROR" if gate is Gate.RESET else f"DEPOLARIZE{len(qubits)}"
            self.put(spelled(channel, _short([min(rate, _FULL_MIXING[len(qubits)])])), qubits)

    def gates(self, operation: Operation) -> Iterator[tuple[str, tuple[int, ...]]]:
        gate, qubits = operation.gate, operation.qubits
        if operation.controls or not gate.record.matrix:
            what = "an angle that is a parameter" if gate in SYMBOLIC else f"this `{gate.mnemonic}`"
            raise QirError(f"Stim cannot express {what}", line=operation.line)
        name = name_of_gate(gate, operation.angles)
        if len(qubits) == 1 and (name is None or qubits[0] in self.unfinished):
            before, line = self.unfinished.pop(qubits[0], (matrix(Gate.ID), operation.line))
            if name := name_of(so_far := matrix(gate, operation.angles) @ before):
                yield name, qubits
            else:
                self.unfinished[qubits[0]] = so_far, line
        elif name is None and gate in DEFINED:
            for step in definition(operation):
                yield from self.gates(step)
        elif name is not None:
            self.require_clifford(qubits)
            yield name, qubits

    def require_clifford(self, qubits: Iterable[int]) -> None:
        for qubit in self.unfinished.keys() & qubits:
            cause = f"Stim has only Clifford gates, and the rotation of qubit {qubit} here is not one"
            raise QirError(cause, line=self.unfinished[qubit][1])

    def put(self, instruction: str, qubits: tuple[int, ...], bit: int = -1) -> None:
        layer = max(self.depth[qubit] for qubit in qubits)
        self.layers[layer][instruction].append((bit, qubits))
        for qubit in qubits:
            self.depth[qubit] = layer + 1

    def end_step(self, tick: bool = True) -> None:
        for _, instructions in sorted(self.layers.items()):
            for instruction, uses in instructions.items():
                uses.sort()
                bits = [bit for bit, _ in uses if bit >= 0]
                names = ["#", *(self.bit_names[bit] for bit in bits)] * bool(bits)
                self.lines.append(" ".join([instruction, *(str(q) for _, qubits in uses for q in qubits), *names]))
                self.bits += bits
        self.lines += ["TICK"] * tick
        self.layers.clear()
        self.depth.clear()


def _short(rates: Iterable[float]) -> list[float]:
    return [float(f"{rate:.6g}") for rate in rates]
