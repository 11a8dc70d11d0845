"""Figure 1 of the Qmap paper: each gate as X and Y pulses and CZs, up to a global phase."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

from qir.core.gates import Gate


class Step(NamedTuple):
    """One native gate of a rule. `a` and `b` count among the operands of the gate that it replaces."""

    gate: Gate
    a: int = 0
    b: int = -1
    radians: float = 0.0
    takes: int = -1  # which of that gate's angles it takes in place of `radians`, if any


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
    Gate.RX: (Step(Gate.RX, takes=0),),
    Gate.RY: (Step(Gate.RY, takes=0),),
    Gate.RZ: _about_z(Step(Gate.RX, takes=0)),
    Gate.P: _about_z(Step(Gate.RX, takes=0)),
    Gate.U: _about_z(Step(Gate.RX, takes=2), Step(Gate.RY, takes=0), Step(Gate.RX, takes=1)),
    Gate.RX_SYM: (Step(Gate.RX_SYM, takes=0),),
    Gate.RZ_SYM: _about_z(Step(Gate.RX_SYM, takes=0)),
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
