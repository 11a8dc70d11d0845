"""Phases and Z rotations under any number of controls. Every other controlled gate is these in another basis."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.gates.definitions import Circuit, inverse, on, within
from qir.core.table import Operation
from qir.passes.decomposition.conjunction import can_conjoin, conjoin, toggle_by_all

MAX_QUADRATIC_QUBITS = 256
"""The widest gate for the construction that needs no ancilla, which then has half a million CNOTs."""

_MAX_GRAY_CONTROLS = 5  # 2ⁿ CNOTs, against 16n − 40


class Ancillas(NamedTuple):
    """Wires that a gate may use if it leaves them as it found them."""

    clean: Sequence[int] = ()  # in |0⟩
    dirty: Sequence[int] = ()  # in any state


def phase(wires: Sequence[int], angle: float, ancillas: Ancillas) -> Circuit:
    """Multiplies the state in which all `wires` are 1 by exp(i·angle)."""
    if _is_multiple(angle, 2 * math.pi):
        return []
    is_z = _is_multiple(angle, math.pi)
    keep = _widest_exact(angle)
    if len(wires) > max(keep, 2) and ancillas.clean:
        if is_z:  # The target stays out of the tree, so that it is busy for one Toffoli alone.
            compute, results = conjoin(wires[:-1], ancillas.clean, 2)
            return within(compute, on(Gate.CCZ, *results, wires[-1]))
        keep = keep if can_conjoin(len(wires), len(ancillas.clean), keep) else 2
        compute, results = conjoin(wires, ancillas.clean, keep)
        return within(compute, *phase(results, angle, Ancillas()))
    if is_z and len(wires) <= 3:
        return [on((Gate.Z, Gate.CZ, Gate.CCZ)[len(wires) - 1], *wires)]
    if is_z and ancillas.dirty:
        return _z_on_borrowed(wires, ancillas.dirty)
    return _phase_by_rotations(wires, angle)


def rotation(controls: Sequence[int], turn: Operation, ancillas: Ancillas) -> Circuit:
    """`turn`, an RZ or RZ_SYM, where all `controls` are 1."""
    keep = 1 if turn.gate is Gate.RZ and _widest_exact(turn.angles[0]) == 2 else 2
    if len(controls) > keep and ancillas.clean:
        keep = keep if can_conjoin(len(controls), len(ancillas.clean), keep) else 2
        compute, results = conjoin(controls, ancillas.clean, keep)
        return within(compute, *rotation(results, turn, Ancillas()))
    if len(controls) == 1 and turn.gate is Gate.RZ:
        return [on(Gate.CRZ, *controls, *turn.qubits, by=turn.angles[0])]
    if len(controls) > 2 and turn.gate is Gate.RZ and ancillas.dirty and _is_multiple(turn.angles[0], math.pi / 2):
        flip = _flip(controls, turn.qubits[0], ancillas.dirty)  # dearer than halves, but within Clifford+T
        return [_scaled(turn, 1 / 2), *within(flip, _scaled(turn, -1 / 2))]
    return (
        _gray_rotation(controls, turn) if len(controls) <= _MAX_GRAY_CONTROLS else _rotation_by_halves(controls, turn)
    )


def _z_on_borrowed(wires: Sequence[int], dirty: Sequence[int]) -> Circuit:
    """8n − 10 CNOTs for n controls and n − 2 dirty wires, rising to 12n − 22 with only one.

    A dirty wire w is toggled by the AND of the first wires. A Z on w and the rest, before and after, acts exactly
    when w has changed. The first wires are then all 1, so the rest may use them as clean wires.
    """
    dirty = dirty[: len(wires) - 3]
    first, rest = wires[: len(dirty) + 1], wires[len(dirty) + 1 :]
    compute, (a, b) = conjoin(rest, first, 2)
    zeroed = [on(Gate.X, wire) for wire in first[: len(rest) - 2]]
    probe = within(zeroed + compute, *_z_up_to_controls(a, b, dirty[-1]))
    return probe + within(toggle_by_all(first, dirty), *inverse(probe))


def _z_up_to_controls(a: int, b: int, target: int) -> Circuit:
    """CCZ times a phase on a and b alone, in four CNOTs."""
    quarter = [on(Gate.T, target), on(Gate.CX, a, target), on(Gate.TDG, target), on(Gate.CX, b, target)]
    return quarter * 2


def _flip(controls: Sequence[int], target: int, dirty: Sequence[int]) -> Circuit:
    return within([on(Gate.H, target)], *phase([*controls, target], math.pi, Ancillas(dirty=dirty)))


def _phase_by_rotations(wires: Sequence[int], angle: float) -> Circuit:
    """P(θ) is RZ(θ) times the phase θ/2, which is a P on one wire fewer. About 8n² CNOTs, and no ancilla."""
    if len(wires) > MAX_QUADRATIC_QUBITS:
        raise QirError(
            f"a controlled gate on {len(wires):,} qubits needs a spare qubit; without one the limit is "
            f"{MAX_QUADRATIC_QUBITS} qubits. Use a device with a qubit to spare"
        )
    circuit: Circuit = []
    while len(wires) > 2:
        circuit += rotation(wires[:-1], on(Gate.RZ, wires[-1], by=angle), Ancillas())
        wires, angle = wires[:-1], angle / 2
    return [*circuit, on(Gate.CP if len(wires) == 2 else Gate.P, *wires, by=angle)]


def _gray_rotation(controls: Sequence[int], turn: Operation) -> Circuit:
    """The target takes on each parity of the controls in turn, and is rotated a little, with alternating sign."""
    steps = 1 << len(controls)
    circuit: Circuit = []
    for step in range(1, steps + 1):
        changed = min((step & -step).bit_length(), len(controls)) - 1
        circuit += [_scaled(turn, (1 if step % 2 else -1) / steps), on(Gate.CX, controls[changed], *turn.qubits)]
    return circuit


def _rotation_by_halves(controls: Sequence[int], turn: Operation) -> Circuit:
    """Each half of the controls flips the target twice, and borrows the other half to do so (Vale et al.)."""
    first, second = controls[: len(controls) // 2], controls[len(controls) // 2 :]
    forward, backward = _scaled(turn, 1 / 4), _scaled(turn, -1 / 4)
    return [forward, *_flip(first, turn.qubits[0], second), backward, *_flip(second, turn.qubits[0], first)] * 2


def _widest_exact(angle: float) -> int:
    """On how many wires, at most three, a phase can act and stay within Clifford+T if it began there.

    Each further wire halves the angles of its rotations.
    """
    if _is_multiple(angle, math.pi) or not _is_multiple(angle, math.pi / 4):
        return 3
    return 2 if _is_multiple(angle, math.pi / 2) else 1


def _is_multiple(angle: float, unit: float) -> bool:
    return abs(math.remainder(angle, unit)) < 1e-12


def _scaled(turn: Operation, factor: float) -> Operation:
    return turn._replace(angles=(turn.angles[0] * factor,))
