"""Writes a gate table as statements, a whole column at a time."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qir.core.gates import GATES, PREFIXES, Gate
from qir.core.gates.definitions import ladder
from qir.core.program import Program, tables
from qir.core.table import GateTable, Operation

_MULTIPLES_OF_PI = {
    sign * numerator * math.pi / denominator: f"{'-' * (sign < 0)}{f'{numerator}*' * (numerator > 1)}pi"
    + f"/{denominator}" * (denominator > 1)
    for denominator in (3, 6, *(2**power for power in range(11)))
    for numerator in range(1, 16)
    for sign in (1, -1)
    if math.gcd(numerator, denominator) == 1
} | {0.0: "0"}


def used_gates(program: Program) -> set[Gate]:
    return {GATES[code] for table in tables(program.body) for code in np.flatnonzero(np.bincount(table.gate))}


def spell_angle(angle: float) -> str:
    """Text that reads back as the same float. OpenQASM 2 wants a point even before an exponent."""
    text = _MULTIPLES_OF_PI.get(angle) or repr(angle)
    return text.replace("e", ".0e") if "e" in text and "." not in text else text


def call(name: str, angles: Iterable[str], qubits: Iterable[str]) -> str:
    arguments = ", ".join(angles)
    return f"{name}({arguments}) {', '.join(qubits)};" if arguments else f"{name} {', '.join(qubits)};"


def control_modifiers(controls: Sequence[bool]) -> str:
    counted = (("ctrl" if active else "negctrl", len(list(group))) for active, group in groupby(controls))
    return "".join(f"{name}({count}) @ " if count > 1 else f"{name} @ " for name, count in counted)


def parity_rotation(angle: str, qubits: Sequence[str], cnot: str = "cx") -> list[str]:
    gather = [call(cnot, (), (qubit, qubits[-1])) for qubit in qubits[:-1]]
    return [*gather, call("rz", [angle], qubits[-1:]), *reversed(gather)]


def without_pauli_rotations(program: Program) -> Program:
    def expanded(run: GateTable) -> GateTable:
        return GateTable.of(step for old in run.operations() for step in (ladder(old) if old.paulis else [old]))

    return program.map_tables(expanded) if Gate.PAULI in used_gates(program) else program


def write_run(
    table: GateTable, names: Mapping[Gate, str], qubits: NDArray[Any], other: Callable[[Operation], list[str]]
) -> list[str]:
    """The statements of a run. `other` writes an operation that has prefixes, or whose gate is not in `names`."""
    is_prefix = table.is_any(PREFIXES)
    is_plain = table.is_any(names) & ~np.roll(is_prefix, 1)
    lines = np.empty(len(table), object)
    for code in np.flatnonzero(np.bincount(table.gate[is_plain])):
        gate, rows = GATES[code], np.flatnonzero(is_plain & (table.gate == code))
        template = call(names[gate], ["{}"] * gate.angle_count, ["{}"] * gate.qubit_count)
        angles = [_spell_angles(table.angles[rows, column]) for column in range(gate.angle_count)]
        operands = [qubits[table.qubits[rows, column]].tolist() for column in range(gate.qubit_count)]
        lines[rows] = np.fromiter(map(template.format, *angles, *operands), object, len(rows))
    statements: list[str] = []
    done = 0
    for row, operation in zip(np.flatnonzero(~is_plain & ~is_prefix).tolist(), table.take(~is_plain).operations()):
        statements += filter(None, lines[done:row].tolist())
        statements += other(operation)
        done = row
    statements += filter(None, lines[done:].tolist())
    return statements


def _spell_angles(angles: NDArray[np.float64]) -> list[str]:
    distinct, places = np.unique(angles, return_inverse=True)
    return list(np.array([spell_angle(angle) for angle in distinct.tolist()], object)[places])
