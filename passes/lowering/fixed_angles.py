"""Checks that a run needs no angle but multiples of 45°."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from qir.core.diagnostics import QirError
from qir.core.gates import GATES, SYMBOLIC, Gate
from qir.core.table import GateTable

TOLERANCE = 1e-9
"""How far from a multiple of 45° an angle may be written, in radians."""


def in_eighths(table: GateTable) -> GateTable:
    """The same run with each U as three rotations and every angle exactly a multiple of 45°."""
    split, origin = _split_u(table)
    exact = np.rint(split.angles / (math.pi / 4)) * (math.pi / 4)
    unfit = (np.abs(split.angles - exact) > TOLERANCE).any(axis=1) | split.is_any(SYMBOLIC)
    unfit &= split.gate != Gate.WAIT_NS
    for row in origin[unfit][:1]:
        gate = GATES[table.gate[row]]
        degrees = ", ".join(f"{math.degrees(angle):.10g}°" for angle in table.angles[row, : gate.angle_count])
        what = "a rotation by a parameter" if gate in SYMBOLIC else f"`{gate.mnemonic}({degrees})`"
        raise QirError(
            f"this gate needs {what}, which rotations of 45°, 90° and 180° cannot make; drop `--fixed-angles`",
            line=table.line[row],
        )
    return replace(split, angles=np.where((split.gate == Gate.WAIT_NS)[:, None], split.angles, exact))


def _split_u(table: GateTable) -> tuple[GateTable, np.typing.NDArray[np.intp]]:
    """U(θ, φ, λ) = RZ(φ) · RY(θ) · RZ(λ), where only φ ± λ matters if θ is a multiple of π."""
    origin = np.repeat(np.arange(len(table)), np.where(table.gate == Gate.U, 3, 1))
    rows = np.flatnonzero(table.gate[origin] == Gate.U).reshape(-1, 3)
    theta, phi, lam = table.angles[table.gate == Gate.U, :3].T
    polar = np.abs(np.sin(theta)) < TOLERANCE
    gate, angles = table.gate[origin], table.angles[origin]
    gate[rows] = Gate.RZ, Gate.RY, Gate.RZ
    angles[rows] = 0
    angles[rows, 0] = np.column_stack([lam * ~polar, theta, phi + lam * polar * np.sign(np.cos(theta))])
    return replace(table.take(origin), gate=gate, angles=angles), origin
