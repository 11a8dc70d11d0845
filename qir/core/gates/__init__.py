"""The operations that a gate table can hold, and their shapes."""

from __future__ import annotations

from enum import IntEnum
from typing import Self

import numpy as np


class Gate(IntEnum):
    """A row's code, with its numbers of qubits and angles. The codes are not stored anywhere, and may change.

    Controls come first. Angles are in radians, and `qir.core.gates.matrices` gives each gate's exact matrix.
    """

    qubit_count: int
    angle_count: int

    def __new__(cls, qubit_count: int, angle_count: int = 0) -> Self:
        gate = int.__new__(cls, len(cls.__members__))
        gate._value_ = int(gate)
        gate.qubit_count = qubit_count
        gate.angle_count = angle_count
        return gate

    ID = 1
    X = 1
    Y = 1
    Z = 1
    H = 1
    S = 1
    SDG = 1
    T = 1
    TDG = 1
    SX = 1
    SXDG = 1
    RX = 1, 1
    RY = 1, 1
    RZ = 1, 1
    P = 1, 1
    U = 1, 3

    # Rotations by angle × the program's expression number `arg`, whose value is bound later.
    RX_SYM = 1, 1
    RZ_SYM = 1, 1

    CX = 2
    CY = 2
    CZ = 2
    CH = 2
    SWAP = 2
    CP = 2, 1
    CRX = 2, 1
    CRY = 2, 1
    CRZ = 2, 1
    RXX = 2, 1
    RYY = 2, 1
    RZZ = 2, 1
    CCX = 3
    CCZ = 3
    CSWAP = 3

    # Blocks, which the router synthesises for the place where they land.
    CAN = 2, 3  # RXX · RYY · RZZ, the core of a KAK decomposition
    PHASES = 3, 4  # Z rotations of the parities a⊕b, a⊕c, b⊕c and a⊕b⊕c
    PARITY = 1, 1  # a Z rotation of the parity of any number of qubits

    # Routing. MOVE a, b is a SWAP where b is known to hold |0⟩; BRIDGE a, m, b is CX a, b by way of m.
    MOVE = 2
    BRIDGE = 3

    MEASURE = 1  # into bit number `arg`
    RESET = 1
    BARRIER = 1
    WAIT = 1  # for `arg` cycles
    WAIT_NS = 1, 1  # for "angle" nanoseconds, until a device turns them into cycles

    # Prefixes: each adds one qubit to the next row that is not a prefix, its head.
    CTRL = 1  # a control, for any head that is a named unitary gate
    NEGCTRL = 1  # a control that is active on |0⟩
    WITH = 1  # one more operand of a barrier, a wait or a parity rotation

    @property
    def mnemonic(self) -> str:
        return self.name.lower()


PREFIXES = frozenset({Gate.CTRL, Gate.NEGCTRL, Gate.WITH})
WAITS = frozenset({Gate.WAIT, Gate.WAIT_NS})
VARIADIC = WAITS | {Gate.BARRIER, Gate.PARITY}
SYMBOLIC = frozenset({Gate.RX_SYM, Gate.RZ_SYM})
UNITARY = frozenset(Gate) - PREFIXES - WAITS - {Gate.MEASURE, Gate.RESET, Gate.BARRIER}

GATES = tuple(Gate)
"""Every gate, by code: `GATES[code]` is several times faster than `Gate(code)`."""

QUBIT_COUNTS = np.array([gate.qubit_count for gate in Gate], np.int32)
