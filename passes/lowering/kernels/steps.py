"""A routed run as steps that are linked along their qubits.

Every two-qubit gate becomes a block, RXX · RYY · RZZ, and one-qubit gates are multiplied into the step that follows.
The last step of every qubit is a flush, so a block always has a next one.
"""

import cython
import numpy as np
from cython.cimports.libc.math import M_PI_2
from cython.cimports.qir.core.kernels.gates import (
    CAN,
    CX,
    CZ,
    MEASURE,
    MOVE,
    RESET,
    RX_SYM,
    RZ_SYM,
    RZZ,
    SWAP,
    WITH,
    is_rotation,
    is_symbolic,
    is_unitary,
)
from cython.cimports.qir.core.kernels.geometry import Quaternion
from cython.cimports.qir.core.kernels.quaternions import quaternion_of, times
from cython.cimports.qir.core.kernels.rows import Columns
from cython.cimports.qir.passes.lowering.kernels.records import (
    AS_WRITTEN,
    BLOCK,
    COPY,
    FLUSH,
    FLUSH_TILT,
    FREE,
    GONE,
    ISOLATED,
    SYMBOLIC,
    SYMBOLIC_BLOCK,
    Kind,
    Step,
    X,
    Y,
    Z,
)
from cython.cimports.qir.passes.lowering.kernels.sphere import identity, normalised, quarter_turn

from qir.core.gates import ROTATIONS
from qir.core.gates.axes import AXES, Axis
from qir.core.table import GateTable

ABOUT_X = cython.declare(bytes, bytes((AXES[:, 0] == Axis.X).tolist()))


class Steps:
    """By row, `freedom` says how it may change, and `origin` which row of the program it is a part of."""

    def __init__(self, table: GateTable, freedom: np.ndarray, origin: np.ndarray) -> None:
        self.rows, self.freedom, self.origin = Columns(table), freedom, origin
        self.qubits = int(table.qubits.max()) + 1
        # A row that is no free rotation needs a step; one that is fenced off, up to two flushes on each operand too.
        merging = table.is_any(ROTATIONS) & (freedom < ISOLATED)
        fenced = (freedom >= ISOLATED) | (table.qubits[:, 1] < 0) & ~merging
        capacity = np.count_nonzero(~merging) + 2 * np.count_nonzero(table.qubits[fenced] >= 0) + self.qubits
        self.memory = bytearray(capacity * cython.sizeof(Step) + self.qubits * cython.sizeof(Quaternion))
        self.waiting = cython.cast(cython.pointer[Quaternion], cython.cast(cython.p_char, self.memory))
        self.at = cython.cast(cython.pointer[Step], self.waiting + self.qubits)
        self.count = 0
        self.last = np.full(self.qubits, -1, np.int32)  # this and the rest by qubit
        self.holder = np.full(self.qubits, -1, np.int32)  # its latest row, until it is flushed
        self.is_zero = np.zeros(self.qubits, np.uint8)
        index: cython.int
        for index in range(self.qubits):
            self.waiting[index] = identity()
        for index in range(self.rows.count):
            self._read(index)
        for index in range(self.qubits):
            self._flush(index, self.holder[index], self.is_zero[index])

    def pass_on(self, link: cython.int, turn: Quaternion) -> cython.void:
        """Puts a one-qubit gate right after a step's operand."""
        link = self.at[link >> 1].next[link & 1]
        self.at[link >> 1].before[link & 1] = times(self.at[link >> 1].before[link & 1], turn)

    def remove(self, step: cython.pointer[Step]) -> cython.void:
        """Takes a step out, with the one-qubit gates before it."""
        i: cython.int
        for i in range(1 + (step.qubit[1] >= 0)):
            self.at[step.next[i] >> 1].previous[step.next[i] & 1] = step.previous[i]
            if step.previous[i] >= 0:
                self.at[step.previous[i] >> 1].next[step.previous[i] & 1] = step.next[i]
        step.kind = GONE

    def _read(self, row: cython.int) -> cython.void:
        gate: cython.int = self.rows.gate[row]
        a: cython.int = self.rows.qubits[row, 0]
        b: cython.int = self.rows.qubits[row, 1]
        i: cython.int
        if gate == WITH:
            self._flush(a, self.holder[a], False)
        elif self.freedom[row] == AS_WRITTEN or not is_unitary(gate):
            self._flush(a, self.holder[a], gate in (MEASURE, RESET) and self.freedom[row] == FREE)
            if b >= 0:
                self._flush(b, self.holder[b], False)
            self._add(COPY, row, -1, -1)
        else:
            self._enter(a, row)
            if b >= 0:
                self._enter(b, row)
            if is_rotation(gate):
                self._owe(a, quaternion_of(self.rows, row))
            elif not is_symbolic(gate):
                self._block(row)
            else:
                tilted: cython.bint = cython.cast(cython.p_char, ABOUT_X)[gate]
                for i in range(tilted * (1 + (b >= 0))):
                    self._owe(self.rows.qubits[row, i], quarter_turn(Y, -1))
                self._add(SYMBOLIC if gate in (RX_SYM, RZ_SYM) else SYMBOLIC_BLOCK, row, a, b).angle[Z] = (
                    self.rows.angles[row, 0]
                )
                for i in range(tilted * (1 + (b >= 0))):
                    self._owe(self.rows.qubits[row, i], quarter_turn(Y, 1))

    def _block(self, row: cython.int) -> cython.void:
        gate: cython.int = self.rows.gate[row]
        a: cython.int = self.rows.qubits[row, 0]
        b: cython.int = self.rows.qubits[row, 1]
        axis: cython.int
        if gate == CX:
            self._owe(b, quarter_turn(Y, -1))
        if gate in (CX, CZ):
            self._owe(a, quarter_turn(Z, -1))
            self._owe(b, quarter_turn(Z, -1))
        elif gate == MOVE:
            # The block is a SWAP and a quarter turn about -ZZ, which with |0⟩ on one side is a phase on the other.
            self._owe(a, quarter_turn(Z, 1))
        step: cython.pointer[Step] = self._add(BLOCK, row, a, b)
        if gate == CAN:
            for axis in range(3):
                step.angle[axis] = self.rows.angles[row, axis]
        else:
            step.angle[X] = step.angle[Y] = M_PI_2 * (gate in (SWAP, MOVE))
            step.angle[Z] = self.rows.angles[row, 0] if gate == RZZ else M_PI_2 * (gate != MOVE)
        step.moves = gate == MOVE
        self.is_zero[a] = step.moves and self.freedom[row] == FREE
        if gate == CX:
            self._owe(b, quarter_turn(Y, 1))

    def _enter(self, qubit: cython.int, row: cython.int) -> cython.void:
        """Flushes a qubit on its way into or out of an operation that is translated by itself."""
        held: cython.int = self.holder[qubit]
        if held >= 0 and self.origin[held] != self.origin[row] and ISOLATED in (self.freedom[held], self.freedom[row]):
            self._flush(qubit, held, False)
        self.holder[qubit] = row
        self.is_zero[qubit] = False

    def _flush(self, qubit: cython.int, row: cython.int, up_to_phase: cython.bint) -> cython.void:
        if row >= 0:
            self._add(FLUSH_TILT if up_to_phase and self.freedom[row] != ISOLATED else FLUSH, row, qubit, -1)
        self.last[qubit] = self.holder[qubit] = -1

    def _owe(self, qubit: cython.int, turn: Quaternion) -> cython.void:
        self.waiting[qubit] = times(turn, self.waiting[qubit])

    def _add(self, kind: Kind, row: cython.int, a: cython.int, b: cython.int) -> cython.pointer[Step]:
        step: cython.pointer[Step] = self.at + self.count
        step.kind, step.row, step.qubit[0], step.qubit[1] = kind, row, a, b
        step.group = -1 if self.freedom[row] == FREE else self.origin[row]
        i: cython.int
        for i in range((a >= 0) + (b >= 0)):
            qubit: cython.int = step.qubit[i]
            step.before[i], self.waiting[qubit] = normalised(self.waiting[qubit]), identity()
            step.previous[i], step.next[i] = self.last[qubit], -1
            self.last[qubit] = 2 * self.count + i
            if step.previous[i] >= 0:
                self.at[step.previous[i] >> 1].next[step.previous[i] & 1] = self.last[qubit]
        self.count += 1
        return step
