"""Walks a routed run, and has a `Synthesiser` turn each row into X and Y pulses and CZs."""

import cython
import numpy as np
from cython.cimports.libc.math import M_PI_2
from cython.cimports.qir.core.kernels.arrays import Bytes, ConstBytes
from cython.cimports.qir.core.kernels.gates import (
    CX,
    CZ,
    MEASURE,
    MOVE,
    OPAQUE,
    RESET,
    RX,
    RX_SYM,
    RY,
    RZ_SYM,
    SWAP,
    WITH,
    is_rotation,
)
from cython.cimports.qir.core.kernels.geometry import Direction, Quaternion
from cython.cimports.qir.core.kernels.quaternions import (
    about,
    along,
    hadamard,
    inverse,
    quaternion_of,
    tidy,
    times,
    turned,
)
from cython.cimports.qir.core.kernels.rows import Columns, Rows
from cython.cimports.qir.passes.lowering.kernels.lookahead import Lookaheads
from cython.cimports.qir.passes.lowering.kernels.records import AS_WRITTEN, ISOLATED, Lookahead
from cython.cimports.qir.passes.lowering.kernels.synthesiser import Synthesiser, no_lookahead, pulses_ahead

from qir.core.devices.resources import Resources
from qir.core.gates.axes import AXES
from qir.core.interrupts import poll
from qir.core.table import GateTable

Y = cython.declare(cython.int, 1)
Z = cython.declare(cython.int, 2)
ROWS_PER_POLL = cython.declare(cython.int, 4096)
PULSES_PER_ROW = 5
"""More than is usual, since memory that is never written costs nothing, and growing needs a copy."""


def to_pulses(
    table: GateTable, freedom: ConstBytes, resources: Resources, fixed: bool, keep_cnots: bool, flips: bool, noise: int
) -> GateTable:
    """The table holds one-qubit operations, CX, CZ, SWAP and MOVE. With `fixed`, it holds no U."""
    synthesiser: Synthesiser = Synthesiser(resources, PULSES_PER_ROW * len(table), fixed, flips, noise)
    walk: _Walk = _Walk(table, freedom, synthesiser, keep_cnots)
    walk.run()
    return synthesiser.out.table()


@cython.final
@cython.cclass
class _Walk:
    rows: Columns
    synthesiser: Synthesiser
    freedom: ConstBytes  # by row
    merge: cython.bint  # whether the current row may
    keep_cnots: cython.bint
    axis: ConstBytes  # by gate
    lookaheads: Lookaheads
    is_zero: Bytes  # by qubit: whether a MOVE has left it in |0⟩

    def __init__(self, table: GateTable, freedom: ConstBytes, synthesiser: Synthesiser, keep_cnots: bool) -> None:
        self.rows = Columns(table)
        self.synthesiser = synthesiser
        self.freedom = freedom
        self.keep_cnots = keep_cnots
        self.axis = AXES[:, 0].astype(np.uint8)
        self.lookaheads = Lookaheads(table, len(synthesiser.line))
        self.is_zero = np.zeros(len(synthesiser.line), np.uint8)

    @cython.cfunc
    def run(self) -> cython.void:
        row: cython.Py_ssize_t
        first: cython.Py_ssize_t = 0
        qubit: cython.int
        operand: cython.int
        new: cython.Py_ssize_t
        out: Rows = self.synthesiser.out
        for row in range(self.rows.count):
            if row % ROWS_PER_POLL == 0:
                poll()
            gate: cython.int = self.rows.gate[row]
            tag: cython.int = self.rows.tag[row]
            self.merge = self.freedom[row] < ISOLATED
            for operand in range(2 * (tag != 0 and not self.merge)):
                if self.rows.qubits[row, operand] >= 0:
                    self.synthesiser.flush(self.rows.qubits[row, operand])
            written: cython.Py_ssize_t = out.count
            if gate in (RX, RY) and not self.merge and self.is_playable(row):
                self.as_written(row)
            elif is_rotation(gate):
                self.one_qubit(row)
            elif gate in (RX_SYM, RZ_SYM):
                self.symbolic(row)
            elif self.rows.qubits[row, 1] >= 0 and not self.keep_cnots:
                self.two_qubit(row)
            elif gate == WITH:
                continue
            else:
                self.fence(first, row)
            first = row + 1
            for new in range(written, out.count if tag else written):
                if not self.merge or out.qubits[new, 1] >= 0:
                    out.tag[new] = tag
        for qubit in range(self.is_zero.shape[0]):
            self.clear(qubit, self.is_zero[qubit])

    @cython.cfunc
    def is_playable(self, row: cython.Py_ssize_t) -> cython.bint:
        angle: cython.double = abs(tidy(self.rows.angles[row, 0]))
        return (angle != 0 or self.rows.tag[row]) and not (self.synthesiser.candidates.fixed and angle == 1.5 * M_PI_2)

    @cython.cfunc
    def as_written(self, row: cython.Py_ssize_t) -> cython.void:
        """So that lowering a native program without merging leaves it as it is."""
        qubit: cython.int = self.rows.qubits[row, 0]
        angle: cython.double = self.rows.angles[row, 0]
        if self.freedom[row] != AS_WRITTEN and tidy(angle) != 0:
            angle = tidy(angle)
        self.synthesiser.out.add(self.rows.gate[row], qubit, -1, -1, angle, self.rows.line[row])
        self.synthesiser.free_at[qubit] += self.synthesiser.rotation_cycles[qubit]
        self.is_zero[qubit] = False

    @cython.cfunc
    def one_qubit(self, row: cython.Py_ssize_t) -> cython.void:
        qubit: cython.int = self.rows.qubits[row, 0]
        turn: Quaternion = quaternion_of(self.rows, row)
        if self.synthesiser.candidates.fixed and not _is_shallow(times(turn, self.synthesiser.owed[qubit])):
            self.synthesiser.settle(qubit, along(self.axis[self.rows.gate[row]]), True)
        self.owe(qubit, turn)
        self.synthesiser.line[qubit] = self.rows.line[row]
        self.is_zero[qubit] = False
        if not self.merge:
            self.synthesiser.flush(qubit)

    @cython.cfunc
    def symbolic(self, row: cython.Py_ssize_t) -> cython.void:
        qubit: cython.int = self.rows.qubits[row, 0]
        axis: Direction = along(self.axis[self.rows.gate[row]])
        self.synthesiser.line[qubit] = self.rows.line[row]
        self.synthesiser.candidates.to_x(turned(inverse(self.synthesiser.owed[qubit]), axis))
        self.synthesiser.play_best(self.synthesiser.candidates, qubit, 0, no_lookahead())
        new: cython.Py_ssize_t = self.synthesiser.out.copy(self.rows, row)
        self.synthesiser.out.gate[new] = RX_SYM
        if turned(inverse(self.synthesiser.owed[qubit]), axis).x < 0:
            self.synthesiser.out.angles[new, 0] *= -1
        self.synthesiser.free_at[qubit] += self.synthesiser.rotation_cycles[qubit]
        self.is_zero[qubit] = False
        if not self.merge and self.rows.tag[row]:
            self.synthesiser.flush(qubit)

    @cython.cfunc
    def two_qubit(self, row: cython.Py_ssize_t) -> cython.void:
        gate: cython.int = self.rows.gate[row]
        a: cython.int = self.rows.qubits[row, 0]
        b: cython.int = self.rows.qubits[row, 1]
        line: cython.int = self.rows.line[row]
        after_a: Lookahead = self.lookaheads.pop()
        after_b: Lookahead = self.lookaheads.pop()
        flips: cython.bint = self.synthesiser.flips
        if flips and not self.merge:
            self.synthesiser.flips, after_a, after_b = False, no_lookahead(), no_lookahead()
        if gate == SWAP:
            self.swap(a, b, after_a, after_b, line)
        elif gate == MOVE:
            self.move(a, b, after_b, line)
        elif gate == CZ:
            self.synthesiser.cz(a, b, after_a, after_b, line)
        else:
            self.cnot(a, b, after_a, after_b, line)
        self.is_zero[a], self.is_zero[b] = gate == MOVE and self.merge, False
        if not self.merge:
            self.synthesiser.flush(a)
            self.synthesiser.flush(b)
        self.synthesiser.flips = flips

    @cython.cfunc
    def cnot(
        self, a: cython.int, b: cython.int, after_a: Lookahead, after_b: Lookahead, line: cython.int
    ) -> cython.void:
        self.owe(b, about(Y, -M_PI_2))
        self.synthesiser.line[b] = line
        self.synthesiser.cz(a, b, after_a, after_b, line)
        self.owe(b, about(Y, M_PI_2))

    @cython.cfunc
    def move(self, a: cython.int, b: cython.int, after: Lookahead, line: cython.int) -> cython.void:
        """Moves the played state, and the debt with it."""
        debt: Quaternion = self.synthesiser.owed[a]
        self.synthesiser.owed[a] = about(Z, 0)
        self.cnot(a, b, no_lookahead(), no_lookahead(), line)
        self.cnot(b, a, Lookahead(after.aim, times(after.turn, debt)), no_lookahead(), line)
        self.owe(b, debt)

    @cython.cfunc
    def swap(
        self, a: cython.int, b: cython.int, after_a: Lookahead, after_b: Lookahead, line: cython.int
    ) -> cython.void:
        """CZ · HH · CZ · HH · CZ swaps the played states and adds an H to each, so it needs no pulses around it."""
        spin_a: Quaternion = _spin(self.synthesiser.owed[a], after_b)
        spin_b: Quaternion = _spin(self.synthesiser.owed[b], after_a)
        debt_a: Quaternion = times(times(self.synthesiser.owed[b], inverse(spin_b)), hadamard())
        debt_b: Quaternion = times(times(self.synthesiser.owed[a], inverse(spin_a)), hadamard())
        self.synthesiser.owed[a], self.synthesiser.owed[b] = spin_a, spin_b
        for _ in range(2):
            self.synthesiser.cz(a, b, no_lookahead(), no_lookahead(), line)
            self.owe(a, hadamard())
            self.owe(b, hadamard())
        after_a.turn, after_b.turn = times(after_a.turn, debt_a), times(after_b.turn, debt_b)
        self.synthesiser.cz(a, b, after_a, after_b, line)
        self.owe(a, debt_a)
        self.owe(b, debt_b)

    @cython.cfunc
    def fence(self, first: cython.Py_ssize_t, head: cython.Py_ssize_t) -> cython.void:
        """Copies an operation that no turn may cross."""
        gate: cython.int = self.rows.gate[head]
        cycle: cython.longlong = 0
        row: cython.Py_ssize_t
        if gate == CX:
            self.clear(self.rows.qubits[head, 1], False)
        for row in range(first, head + 1):
            self.clear(self.rows.qubits[row, 0], gate in (MEASURE, RESET) and self.merge)
            cycle = max(cycle, self.synthesiser.free_at[self.rows.qubits[row, 0]])
        for row in range(first, head + 1):
            self.synthesiser.out.copy(self.rows, row)
            self.synthesiser.free_at[self.rows.qubits[row, 0]] = cycle
            self.is_zero[self.rows.qubits[row, 0]] &= gate != OPAQUE

    @cython.cfunc
    def clear(self, qubit: cython.int, up_to_phase: cython.bint) -> cython.void:
        if up_to_phase:
            self.synthesiser.settle(qubit, along(Z), False)
            self.synthesiser.owed[qubit] = about(Z, 0)
        else:
            self.synthesiser.flush(qubit)

    @cython.cfunc
    @cython.exceptval(check=False)
    def owe(self, qubit: cython.int, turn: Quaternion) -> cython.void:
        self.synthesiser.owed[qubit] = times(turn, self.synthesiser.owed[qubit])


@cython.cfunc
@cython.exceptval(check=False)
def _spin(debt: Quaternion, after: Lookahead) -> Quaternion:
    """Whether a swap's H should exchange Z with X or with Y, as a spin about Z before it."""
    quarter: Quaternion = about(Z, M_PI_2)
    spun: cython.int = pulses_ahead(times(times(debt, inverse(quarter)), hadamard()), after)
    return quarter if spun < pulses_ahead(times(debt, hadamard()), after) else about(Z, 0)


@cython.cfunc
@cython.exceptval(check=False)
def _is_shallow(turn: Quaternion) -> cython.bint:
    """Whether a Clifford+T turn is a spin about Z and at most one T more, which three fixed pulses can settle."""
    image: Direction = turned(turn, along(Z))
    return min(abs(image.x), abs(image.y), abs(image.z)) < 1e-9
