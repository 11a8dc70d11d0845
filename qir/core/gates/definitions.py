"""Each gate of several qubits in terms of smaller ones, down to one-qubit gates, CX and CZ.

Every rule is exact, global phase included, so it still holds under a control. Its angles are linear in the gate's.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qir.core.diagnostics import QirError
from qir.core.gates import GATES, Gate
from qir.core.limits import MAX_GATES
from qir.core.table import ANGLE_COLUMNS, GateTable, Operation

Circuit = list[Operation]


def on(gate: Gate, *qubits: int, by: float | None = None) -> Operation:
    """`gate` on `qubits`, turning `by` an angle if it takes one."""
    return Operation(gate, qubits, () if by is None else (by,))


def inverse(circuit: Circuit) -> Circuit:
    """The circuit that undoes `circuit`, which holds only unitary gates."""
    return [inverse_gate(operation) for operation in reversed(circuit)]


def within(frame: Circuit, *inner: Operation) -> Circuit:
    """`frame`, then `inner`, then the inverse of `frame`."""
    return [*frame, *inner, *inverse(frame)]


def definition(operation: Operation) -> Circuit:
    """One step of decomposition, for an operation without controls whose gate is in `DEFINED`."""
    steps = _RULES[operation.gate](*operation.qubits, *operation.angles)
    return [step._replace(line=operation.line) for step in steps]


def expand(table: GateTable, gates: Iterable[Gate]) -> GateTable:
    """Replaces `gates`, which are among `DEFINED`, until none is left. A gate under a control prefix stays."""
    unwanted = frozenset(gates)
    replaced = table.is_any(unwanted)
    replaced[1:] &= ~table.is_any((Gate.CTRL, Gate.NEGCTRL))[:-1]
    if not replaced.any():
        return table
    templates = {code: _template(GATES[code], unwanted) for code in np.flatnonzero(np.bincount(table.gate[replaced]))}
    lengths = np.ones(len(GATES), np.int64)
    lengths[list(templates)] = [len(steps) for steps, _ in templates.values()]
    counts = np.where(replaced, lengths[table.gate], 1)
    check_size(counts, table.line)
    gate, qubits, angles, *rest = (np.repeat(column, counts, axis=0) for column in table.columns)
    first = np.cumsum(counts) - counts
    for code, (steps, weights) in templates.items():
        rows = np.flatnonzero(replaced & (table.gate == code))
        places = first[rows, None] + np.arange(len(steps))
        gate[places] = steps.gate
        qubits[places] = np.pad(table.qubits[rows], ((0, 0), (0, 1)), constant_values=-1)[:, steps.qubits]
        if weights.any() or steps.angles.any():
            angles[places] = steps.angles + np.tensordot(table.angles[rows], weights, 1)
    return GateTable(gate, qubits, angles, *rest)


def check_size(counts: NDArray[Any], lines: NDArray[np.int32]) -> None:
    """Refuses to turn each row into `counts` rows if that gives too many, and names the line that tips it."""
    if counts.sum() > MAX_GATES:
        line = lines[np.searchsorted(np.cumsum(counts), MAX_GATES, "right")]
        raise QirError(f"the circuit decomposes into more than {MAX_GATES:,} gates, which is the limit", line=line)


@cache
def _template(gate: Gate, unwanted: frozenset[Gate]) -> tuple[GateTable, NDArray[np.float64]]:
    """The expansion on qubits 0, 1, 2 with all angles zero, and what a unit of each angle adds to its angles."""

    def expanded(operation: Operation) -> Circuit:
        if operation.gate not in unwanted:
            return [operation]
        return [leaf for step in definition(operation) for leaf in expanded(step)]

    def table_at(angles: NDArray[np.float64]) -> GateTable:
        return GateTable.of(expanded(Operation(gate, tuple(range(gate.qubit_count)), (*angles[: gate.angle_count],))))

    steps = table_at(np.zeros(ANGLE_COLUMNS))
    return steps, np.array([table_at(unit).angles - steps.angles for unit in np.eye(ANGLE_COLUMNS)])


ADJOINTS = {Gate.S: Gate.SDG, Gate.T: Gate.TDG, Gate.SX: Gate.SXDG}
ADJOINTS |= {adjoint: gate for gate, adjoint in ADJOINTS.items()}


def inverse_gate(operation: Operation) -> Operation:
    angles = tuple(-angle for angle in operation.angles)
    if operation.gate is Gate.U:
        angles = angles[0], angles[2], angles[1]
    return operation._replace(gate=ADJOINTS.get(operation.gate, operation.gate), angles=angles)


def _cx(control: int, target: int) -> Operation:
    return on(Gate.CX, control, target)


def _controlled_rotation(axis: Gate, a: int, b: int, angle: float) -> Circuit:
    """X·R(θ)·X = R(−θ) about Y and Z."""
    return [on(axis, b, by=angle / 2), _cx(a, b), on(axis, b, by=-angle / 2), _cx(a, b)]


def _controlled_phase(a: int, b: int, angle: float) -> Circuit:
    """2ab = a + b − (a⊕b)."""
    return [on(Gate.P, a, by=angle / 2), *_controlled_rotation(Gate.P, a, b, angle)]


def _ccz(a: int, b: int, c: int) -> Circuit:
    """4abc = a + b + c − (a⊕b) − (a⊕c) − (b⊕c) + (a⊕b⊕c), in the order of the textbook Toffoli."""
    t, tdg = Gate.T, Gate.TDG
    on_target = [_cx(b, c), on(tdg, c), _cx(a, c), on(t, c), _cx(b, c), on(tdg, c), _cx(a, c), on(t, b), on(t, c)]
    return [*on_target, _cx(a, b), on(t, a), on(tdg, b), _cx(a, b)]


def _phases(a: int, b: int, c: int, ab: float, ac: float, bc: float, abc: float) -> Circuit:
    around_c = [_cx(b, c), on(Gate.RZ, c, by=bc), _cx(a, c), on(Gate.RZ, c, by=abc), _cx(b, c), on(Gate.RZ, c, by=ac)]
    return [*around_c, _cx(a, c), on(Gate.RZZ, a, b, by=ab)]


def _canonical(a: int, b: int, xx: float, yy: float, zz: float) -> Circuit:
    """Three CNOTs. CX turns XX, ZZ and YY into X on a, Z on b, and minus their product."""
    commuting = [_cx(a, b), on(Gate.RX, a, by=xx), on(Gate.RZ, b, by=zz), on(Gate.CZ, a, b), on(Gate.RX, a, by=-yy)]
    return [*commuting, on(Gate.SDG, b), _cx(a, b), on(Gate.S, b), on(Gate.SDG, a)]


_RULES: dict[Gate, Callable[..., Circuit]] = {
    Gate.CY: lambda a, b: within([on(Gate.SDG, b)], _cx(a, b)),
    Gate.CH: lambda a, b: within([on(Gate.RY, b, by=-math.pi / 4)], on(Gate.CZ, a, b)),
    Gate.SWAP: lambda a, b: within([_cx(a, b)], _cx(b, a)),
    Gate.CP: _controlled_phase,
    Gate.CRX: lambda a, b, angle: within([on(Gate.H, b)], on(Gate.CRZ, a, b, by=angle)),
    Gate.CRY: lambda a, b, angle: _controlled_rotation(Gate.RY, a, b, angle),
    Gate.CRZ: lambda a, b, angle: _controlled_rotation(Gate.RZ, a, b, angle),
    Gate.RXX: lambda a, b, angle: within([_cx(a, b)], on(Gate.RX, a, by=angle)),
    Gate.RYY: lambda a, b, angle: within([on(Gate.SX, a), on(Gate.SX, b)], on(Gate.RZZ, a, b, by=angle)),
    Gate.RZZ: lambda a, b, angle: within([_cx(a, b)], on(Gate.RZ, b, by=angle)),
    Gate.CCX: lambda a, b, c: within([on(Gate.H, c)], on(Gate.CCZ, a, b, c)),
    Gate.CCZ: _ccz,
    Gate.CSWAP: lambda a, b, c: within([_cx(c, b)], on(Gate.CCX, a, b, c)),
    Gate.CAN: _canonical,
    Gate.PHASES: _phases,
    Gate.MOVE: lambda a, b: [_cx(a, b), _cx(b, a)],  # exact where b holds |0⟩, as MOVE demands
    Gate.BRIDGE: lambda a, middle, b: [_cx(a, middle), _cx(middle, b), _cx(a, middle), _cx(middle, b)],
}

DEFINED = frozenset(_RULES)
"""Every unitary gate of two or three qubits but CX and CZ."""
