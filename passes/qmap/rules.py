"""Figure 1 of the Qmap paper: each gate as X and Y pulses and CZs, up to a global phase."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qir.core.diagnostics import QirError
from qir.core.gates import GATES, UNITARY, Gate
from qir.core.table import GateTable


class Step(NamedTuple):
    """One native gate of a rule. `a` and `b` count among the operands of the gate that it replaces."""

    gate: Gate
    a: int = 0
    b: int = -1
    radians: float = 0.0
    adds: int = -1  # which of that gate's angles is added to `radians`, if any


Rule = tuple[Step, ...]


def _x(degrees: float) -> Step:
    return Step(Gate.RX, radians=math.radians(degrees))


def _y(degrees: float, qubit: int = 0) -> Step:
    return Step(Gate.RY, qubit, radians=math.radians(degrees))


def _about_z(*about_x: Step) -> Rule:
    return _y(90), *about_x, _y(-90)


def _cx(control: int, target: int) -> Rule:
    return _y(-90, target), Step(Gate.CZ, control, target), _y(90, target)


ONE_QUBIT: Mapping[Gate, Rule] = {
    Gate.ID: (),
    Gate.X: (_x(180),),
    Gate.Y: (_y(180),),
    Gate.Z: (_x(180), _y(180)),
    Gate.H: (_x(180), _y(-90)),
    Gate.S: _about_z(_x(90)),
    Gate.SDG: _about_z(_x(-90)),
    Gate.T: _about_z(_x(45)),
    Gate.TDG: _about_z(_x(-45)),
    # The paper has no rules for the rest, so they follow its rule for T.
    Gate.SX: (_x(90),),
    Gate.SXDG: (_x(-90),),
    Gate.RX: (Step(Gate.RX, adds=0),),
    Gate.RY: (Step(Gate.RY, adds=0),),
    Gate.RZ: _about_z(Step(Gate.RX, adds=0)),
    Gate.P: _about_z(Step(Gate.RX, adds=0)),
    Gate.U: _about_z(Step(Gate.RX, adds=2), Step(Gate.RY, adds=0), Step(Gate.RX, adds=1)),
    Gate.RX_SYM: (Step(Gate.RX_SYM, adds=0),),
    Gate.RZ_SYM: _about_z(Step(Gate.RX_SYM, adds=0)),
}

ALL: Mapping[Gate, Rule] = {
    **ONE_QUBIT,
    Gate.CZ: (Step(Gate.CZ, 0, 1),),
    Gate.CX: _cx(0, 1),
    Gate.SWAP: _cx(0, 1) + _cx(1, 0) + _cx(0, 1),
    Gate.MOVE: _cx(0, 1) + _cx(1, 0),
    Gate.BRIDGE: (_cx(0, 1) + _cx(1, 2)) * 2,
}

CZ_BRIDGE: Rule = (*_cx(0, 1), Step(Gate.CZ, 1, 2)) * 2
"""CZ on operands 0 and 2 by way of operand 1, in the twelve cycles of the CTQr paper."""

_WITHOUT_RULE = UNITARY - set(ALL) | {Gate.CTRL, Gate.NEGCTRL}


def expand(table: GateTable, rules: Mapping[Gate, Rule] = ALL) -> GateTable:
    """The table with each gate that has a rule replaced by its steps, and all pulses within (-π, π]."""
    _require_rules(table)
    by_code = [rules.get(gate, (Step(gate),)) for gate in GATES]
    lengths = np.array([len(rule) for rule in by_code])
    counts = lengths[table.gate]
    source = np.repeat(np.arange(len(table)), counts)
    rows = table.take(source)
    step = (lengths.cumsum() - lengths)[rows.gate] + np.arange(len(rows)) - (counts.cumsum() - counts)[source]
    gate, a, b, radians, adds = (np.array(column)[step] for column in zip(*(s for rule in by_code for s in rule)))

    ruled = np.flatnonzero(rows.is_any(rules))
    qubits, angles = rows.qubits.copy(), rows.angles.copy()
    qubits[ruled] = -1
    angles[ruled] = 0
    qubits[ruled, 0] = rows.qubits[ruled, a[ruled]]
    qubits[ruled, 1] = np.where(b[ruled] < 0, -1, rows.qubits[ruled, b[ruled]])
    angles[ruled, 0] = radians[ruled] + np.where(adds[ruled] < 0, 0, rows.angles[ruled, adds[ruled]])
    wide = np.isin(gate, (Gate.RX, Gate.RY)) & ((angles[:, 0] > math.pi) | (angles[:, 0] <= -math.pi))
    angles[wide, 0] = np.angle(np.exp(1j * angles[wide, 0]))
    angles[wide & (angles[:, 0] <= -math.pi), 0] = math.pi
    arg = np.where(np.isin(gate, (Gate.RX, Gate.RY)), 0, rows.arg)
    return replace(rows, gate=gate, qubits=qubits, angles=angles, arg=arg)


def _require_rules(table: GateTable) -> None:
    for row in np.flatnonzero(table.is_any(_WITHOUT_RULE))[:1]:
        cause = f"`{GATES[table.gate[row]].mnemonic}` has no rule that turns it into pulses; run `decompose` first"
        raise QirError(cause, line=table.line[row])
