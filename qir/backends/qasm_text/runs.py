"""Writes a gate table as statements, a whole column at a time."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qir.core.gates import GATES, PREFIXES, Gate
from qir.core.program import Program, tables
from qir.core.table import GateTable, Operation

DEFINITIONS: Mapping[Gate, str] = {
    Gate.SX: "gate sx a { h a; s a; h a; }",
    Gate.SXDG: "gate sxdg a { h a; sdg a; h a; }",
    Gate.SWAP: "gate swap a, b { cx a, b; cx b, a; cx a, b; }",
    Gate.MOVE: "gate move a, b { cx a, b; cx b, a; cx a, b; }",
    Gate.BRIDGE: "gate bridge a, m, b { cx a, m; cx m, b; cx a, m; cx m, b; }",
    Gate.CRX: "gate crx(t0) a, b { h b; crz(t0) a, b; h b; }",
    Gate.CRY: "gate cry(t0) a, b { ry(t0/2) b; cx a, b; ry(-t0/2) b; cx a, b; }",
    Gate.RXX: "gate rxx(t0) a, b { cx a, b; rx(t0) a; cx a, b; }",
    Gate.RYY: "gate ryy(t0) a, b { cy a, b; ry(t0) a; cy a, b; }",
    Gate.RZZ: "gate rzz(t0) a, b { cx a, b; rz(t0) b; cx a, b; }",
    Gate.PRX: "gate prx(t0, t1) a { rz(-t1) a; rx(t0) a; rz(t1) a; }",
    Gate.ECR: "gate ecr a, b { s a; rx(pi/2) b; cx a, b; x a; }",
    Gate.ISWAP: "gate iswap a, b { s a; s b; h a; cx a, b; cx b, a; h b; }",
    Gate.CCZ: "gate ccz a, b, c { h c; ccx a, b, c; h c; }",
    Gate.CSWAP: "gate cswap a, b, c { cx c, b; ccx a, b, c; cx c, b; }",
    Gate.CAN: "gate can(t0, t1, t2) a, b { cx a, b; rx(t0) a; rz(t2) b; cx a, b; cy a, b; ry(t1) a; cy a, b; }",
    Gate.PHASES: "gate phases(t0, t1, t2, t3) a, b, c { cx a, b; rz(t0) b; cx a, b; "
    "cx a, c; rz(t1) c; cx b, c; rz(t3) c; cx a, c; rz(t2) c; cx b, c; }",
}
"""Exact definitions, valid in both versions, for the gates that a standard header may lack."""

UNCOMMON = (Gate.RYY, Gate.CCZ, Gate.MOVE, Gate.BRIDGE, Gate.CAN, Gate.PHASES, Gate.PRX, Gate.ECR, Gate.ISWAP)
"""No header has these, so a register may keep such a name while the gate is not used."""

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


def parity_rotation(angle: str, qubits: Sequence[str]) -> list[str]:
    ladder = [call("cx", (), (qubit, qubits[-1])) for qubit in qubits[:-1]]
    return [*ladder, call("rz", [angle], qubits[-1:]), *reversed(ladder)]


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
