"""Finds the critical path of a logical circuit on a mesh of blocks."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qir.core.diagnostics import QirError, warn
from qir.core.gates import SYMBOLIC, WAITS, Gate
from qir.core.source import Source
from qir.core.table import Operation
from qir.core.tags import Tag
from qir.driver.inputs import located, read_circuit
from qir.ion.costs import Cost, operation_for
from qir.ion.mapping import Circuit, source_of
from qir.passes.decomposition.decompose import Decompose
from qir.passes.ion.convert_logical_to_ion import unrolled

MAX_MESH_SIDE = 100

_DIRECT = {Gate.CX: "CNOT", Gate.MEASURE: "MEASZ", Gate.RESET: "PREPZ"}
_DIRECT |= {gate: gate.name for gate in (Gate.X, Gate.Y, Gate.Z, Gate.H, Gate.S, Gate.SDG, Gate.T, Gate.TDG)}
_EIGHTHS_OF_A_TURN = "", "T", "S", "S T", "Z", "Z T", "SDG", "TDG"


class _Step(NamedTuple):
    name: str
    qubits: tuple[int, ...]
    line: int


class Workload:
    """A logical circuit on a mesh of blocks, by default the smallest square with a block for each qubit.

    Qubits start in the blocks row by row. A block runs one operation at a time, and each operation goes to the
    block where it can start soonest. An opaque gate is the operation of its name, whatever its parameters.
    """

    def __init__(self, circuit: Circuit, mesh: tuple[int, int] | None = None) -> None:
        self._source: Source = source_of(circuit)
        with located(self._source):
            program = Decompose().transform(read_circuit(self._source))
            operations = list(unrolled(program))
            self._steps = _by_depth([step for operation in operations for step in _steps(operation, program.tags)])
            if not self._steps:
                raise QirError("the workload has no operations")
        if untimed := [operation.line for operation in operations if operation.gate in {*WAITS, Gate.BARRIER}]:
            warn("waits and barriers do not count towards a workload's critical path", self._source.name, untimed[0])
        self._qubits = program.used_qubits()
        side = min(math.isqrt(len(self._qubits) - 1) + 1, MAX_MESH_SIDE)
        columns, rows = mesh or (side, side)
        if not (1 <= columns <= MAX_MESH_SIDE and 1 <= rows <= MAX_MESH_SIDE):
            raise QirError(f"the mesh is {columns}x{rows}, but each side must be from 1 to {MAX_MESH_SIDE} blocks")
        self._row, self._column = np.divmod(np.arange(columns * rows), columns)

    def check(self, operations: list[str]) -> None:
        self._operations(operations)

    def critical_path(self, latencies_us: Mapping[str, int], hop_us: int) -> Cost:
        operation_of = self._operations(list(latencies_us))
        block_of = {qubit: rank % len(self._row) for rank, qubit in enumerate(self._qubits)}
        block_free = np.zeros(len(self._row), np.int64)
        last_in_block, last_on_qubit = [-1] * len(self._row), dict.fromkeys(self._qubits, -1)
        ends: list[int] = []
        causes: list[tuple[int, int]] = []  # the step that each waits for, and the hops between them
        for index, (name, qubits, _) in enumerate(self._steps):
            waits = [(last_on_qubit[qubit], self._hops_from(block_of[qubit])) for qubit in qubits]
            arrivals = [(ends[step] if step >= 0 else 0) + hops * hop_us for step, hops in waits]
            starts = np.max([*arrivals, block_free], axis=0)
            block = int(np.lexsort((np.sum([hops for _, hops in waits], axis=0), starts))[0])
            binding = [
                (step, int(hops[block])) for (step, hops), at in zip(waits, arrivals) if at[block] == starts[block]
            ]
            causes.append(binding[0] if binding else (last_in_block[block], 0))
            ends.append(int(starts[block]) + latencies_us[operation_of[name]])
            block_free[block], last_in_block[block] = ends[-1], index
            for qubit in qubits:
                block_of[qubit], last_on_qubit[qubit] = block, index
        return self._traced(int(np.argmax(ends)), causes, operation_of)

    def _traced(self, step: int, causes: list[tuple[int, int]], operation_of: dict[str, str]) -> Cost:
        weights: Counter[str] = Counter()
        total_hops = 0
        while step >= 0:
            weights[operation_of[self._steps[step].name]] += 1
            step, hops = causes[step]
            total_hops += hops
        return Cost(dict(sorted(weights.items())), total_hops)

    def _hops_from(self, block: int) -> NDArray[np.int64]:
        hops: NDArray[np.int64] = abs(self._row - self._row[block]) + abs(self._column - self._column[block])
        return hops

    def _operations(self, operations: list[str]) -> dict[str, str]:
        lines = {step.name: step.line for step in reversed(self._steps)}
        with located(self._source):
            return {name: operation_for(name, operations, line) for name, line in lines.items()}


def _steps(operation: Operation, tags: tuple[Tag, ...]) -> Iterator[_Step]:
    gate, qubits, line = operation.gate, operation.qubits, operation.line
    if gate is Gate.OPAQUE:
        yield _Step(tags[operation.tag - 1].name, qubits, line)
    elif gate is Gate.CZ:
        yield from (_Step("H", qubits[1:], line), _Step("CNOT", qubits, line), _Step("H", qubits[1:], line))
    elif gate not in WAITS and gate not in (Gate.ID, Gate.BARRIER):
        yield from (_Step(name, qubits, line) for name in _spelling(operation).split())


def _spelling(operation: Operation) -> str:
    """A gate in Clifford+T, up to a phase."""
    gate, angles = operation.gate, operation.angles
    if gate in _DIRECT:
        return _DIRECT[gate]
    if gate in (Gate.SX, Gate.SXDG):
        return "H S H" if gate is Gate.SX else "H SDG H"
    eighths = [angle / (math.pi / 4) for angle in angles]
    if gate in (Gate.P, Gate.RZ, Gate.RX, Gate.RY, Gate.U) and all(abs(each - round(each)) < 1e-9 for each in eighths):
        about_z = [_EIGHTHS_OF_A_TURN[round(each) % 8] for each in eighths]
        about_x = about_z[0] and f"H {about_z[0]} H"
        about_y = about_x and f"SDG {about_x} S"
        if gate is Gate.U:
            return f"{about_z[2]} {about_y} {about_z[1]}"
        return about_x if gate is Gate.RX else about_y if gate is Gate.RY else about_z[0]
    what = "a rotation by a symbolic angle" if gate in SYMBOLIC else f"`{gate.mnemonic}`"
    cause = f"{what} is not a fault-tolerant operation; give the workload in Clifford+T"
    raise QirError(cause, line=operation.line)


def _by_depth(steps: list[_Step]) -> list[_Step]:
    """So that a late step on one qubit does not book a block before an early one on another."""
    reached: Counter[int] = Counter()
    depths = []
    for step in steps:
        depths.append(1 + max(reached[qubit] for qubit in step.qubits))
        for qubit in step.qubits:
            reached[qubit] = depths[-1]
    return [steps[index] for index in sorted(range(len(steps)), key=depths.__getitem__)]
