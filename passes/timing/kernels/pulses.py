"""Walks a routed run, and has a `Player` turn each row into X and Y pulses and CZs."""

import cython
import numpy as np
from cython.cimports.libc.math import M_PI_2
from cython.cimports.qir.core.kernels.arrays import Bytes, ConstBytes
from cython.cimports.qir.core.kernels.geometry import Direction, Turn
from cython.cimports.qir.core.kernels.rows import Columns
from cython.cimports.qir.core.kernels.turns import (
    about,
    along,
    hadamard,
    inverse,
    is_turn,
    tidy,
    times,
    turn_of,
    turned,
)
from cython.cimports.qir.passes.timing.kernels.claims import Outlook
from cython.cimports.qir.passes.timing.kernels.outlooks import Outlooks
from cython.cimports.qir.passes.timing.kernels.player import Player, no_outlook, pulses_ahead

from qir.core.axes import AXES
from qir.core.gates import Gate
from qir.core.resources import Resources
from qir.core.table import GateTable

RX = cython.declare(cython.int, Gate.RX)
RY = cython.declare(cython.int, Gate.RY)
CX = cython.declare(cython.int, Gate.CX)
CZ = cython.declare(cython.int, Gate.CZ)
SWAP = cython.declare(cython.int, Gate.SWAP)
MOVE = cython.declare(cython.int, Gate.MOVE)
MEASURE = cython.declare(cython.int, Gate.MEASURE)
RESET = cython.declare(cython.int, Gate.RESET)
RX_SYM = cython.declare(cython.int, Gate.RX_SYM)
RZ_SYM = cython.declare(cython.int, Gate.RZ_SYM)
WITH = cython.declare(cython.int, Gate.WITH)
Y = cython.declare(cython.int, 1)
Z = cython.declare(cython.int, 2)
PULSES_PER_ROW = 5
"""More than is usual, since memory that is never written costs nothing, and growing needs a copy."""


def to_pulses(
    table: GateTable, resources: Resources, fixed: bool, merge: bool, keep_cnots: bool, flips: bool, noise: int
) -> GateTable:
    """The table holds one-qubit operations, CX, CZ, SWAP and MOVE. With `fixed`, it holds no U."""
    player: Player = Player(resources, PULSES_PER_ROW * len(table), fixed, flips, noise)
    walk: _Walk = _Walk(table, player, merge, keep_cnots)
    walk.run()
    return player.out.table()


@cython.final
@cython.cclass
class _Walk:
    rows: Columns
    player: Player
    merge: cython.bint
    keep_cnots: cython.bint
    axis: ConstBytes  # by gate
    outlooks: Outlooks
    is_zero: Bytes  # by qubit: whether a MOVE has left it in |0⟩

    def __init__(self, table: GateTable, player: Player, merge: bool, keep_cnots: bool) -> None:
        self.rows = Columns(table)
        self.player = player
        self.merge = merge
        self.keep_cnots = keep_cnots
        self.axis = AXES[:, 0].astype(np.uint8)
        self.outlooks = Outlooks(table, len(player.line))
        self.is_zero = np.zeros(len(player.line), np.uint8)

    @cython.cfunc
    def run(self) -> cython.void:
        row: cython.Py_ssize_t
        first: cython.Py_ssize_t = 0
        qubit: cython.int
        for row in range(self.rows.count):
            gate: cython.int = self.rows.gate[row]
            if gate in (RX, RY) and not self.merge and self.is_playable(row):
                self.as_written(row)
            elif is_turn(gate):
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
        for qubit in range(self.is_zero.shape[0]):
            self.clear(qubit, self.is_zero[qubit])

    @cython.cfunc
    def is_playable(self, row: cython.Py_ssize_t) -> cython.bint:
        angle: cython.double = abs(tidy(self.rows.angles[row, 0]))
        return angle != 0 and not (self.player.menu.fixed and angle == 1.5 * M_PI_2)

    @cython.cfunc
    def as_written(self, row: cython.Py_ssize_t) -> cython.void:
        """So that lowering a native program without merging leaves it as it is."""
        qubit: cython.int = self.rows.qubits[row, 0]
        self.player.out.add(self.rows.gate[row], qubit, -1, -1, tidy(self.rows.angles[row, 0]), self.rows.line[row])
        self.player.free_at[qubit] += self.player.rotation_cycles[qubit]
        self.is_zero[qubit] = False

    @cython.cfunc
    def one_qubit(self, row: cython.Py_ssize_t) -> cython.void:
        qubit: cython.int = self.rows.qubits[row, 0]
        turn: Turn = turn_of(self.rows, row)
        if self.player.menu.fixed and not _is_shallow(times(turn, self.player.owed[qubit])):
            self.player.settle(qubit, along(self.axis[self.rows.gate[row]]), True)
        self.owe(qubit, turn)
        self.player.line[qubit] = self.rows.line[row]
        self.is_zero[qubit] = False
        if not self.merge:
            self.player.flush(qubit)

    @cython.cfunc
    def symbolic(self, row: cython.Py_ssize_t) -> cython.void:
        qubit: cython.int = self.rows.qubits[row, 0]
        axis: Direction = along(self.axis[self.rows.gate[row]])
        self.player.line[qubit] = self.rows.line[row]
        self.player.menu.to_x(turned(inverse(self.player.owed[qubit]), axis))
        self.player.play_best(self.player.menu, qubit, 0, no_outlook())
        new: cython.Py_ssize_t = self.player.out.copy(self.rows, row)
        self.player.out.gate[new] = RX_SYM
        if turned(inverse(self.player.owed[qubit]), axis).x < 0:
            self.player.out.angles[new, 0] *= -1
        self.player.free_at[qubit] += self.player.rotation_cycles[qubit]
        self.is_zero[qubit] = False

    @cython.cfunc
    def two_qubit(self, row: cython.Py_ssize_t) -> cython.void:
        gate: cython.int = self.rows.gate[row]
        a: cython.int = self.rows.qubits[row, 0]
        b: cython.int = self.rows.qubits[row, 1]
        line: cython.int = self.rows.line[row]
        after_a: Outlook = self.outlooks.pop()
        after_b: Outlook = self.outlooks.pop()
        if gate == SWAP:
            self.swap(a, b, after_a, after_b, line)
        elif gate == MOVE:
            self.move(a, b, after_b, line)
        elif gate == CZ:
            self.player.cz(a, b, after_a, after_b, line)
        else:
            self.cnot(a, b, after_a, after_b, line)
        self.is_zero[a], self.is_zero[b] = gate == MOVE, False
        if not self.merge:
            self.player.flush(a)
            self.player.flush(b)

    @cython.cfunc
    def cnot(self, a: cython.int, b: cython.int, after_a: Outlook, after_b: Outlook, line: cython.int) -> cython.void:
        self.owe(b, about(Y, -M_PI_2))
        self.player.line[b] = line
        self.player.cz(a, b, after_a, after_b, line)
        self.owe(b, about(Y, M_PI_2))

    @cython.cfunc
    def move(self, a: cython.int, b: cython.int, after: Outlook, line: cython.int) -> cython.void:
        """Moves the played state, and the debt with it."""
        debt: Turn = self.player.owed[a]
        self.player.owed[a] = about(Z, 0)
        self.cnot(a, b, no_outlook(), no_outlook(), line)
        self.cnot(b, a, Outlook(after.aim, times(after.turn, debt)), no_outlook(), line)
        self.owe(b, debt)

    @cython.cfunc
    def swap(self, a: cython.int, b: cython.int, after_a: Outlook, after_b: Outlook, line: cython.int) -> cython.void:
        """CZ · HH · CZ · HH · CZ swaps the played states and adds an H to each, so it needs no pulses around it."""
        spin_a: Turn = _spin(self.player.owed[a], after_b)
        spin_b: Turn = _spin(self.player.owed[b], after_a)
        debt_a: Turn = times(times(self.player.owed[b], inverse(spin_b)), hadamard())
        debt_b: Turn = times(times(self.player.owed[a], inverse(spin_a)), hadamard())
        self.player.owed[a], self.player.owed[b] = spin_a, spin_b
        for _ in range(2):
            self.player.cz(a, b, no_outlook(), no_outlook(), line)
            self.owe(a, hadamard())
            self.owe(b, hadamard())
        after_a.turn, after_b.turn = times(after_a.turn, debt_a), times(after_b.turn, debt_b)
        self.player.cz(a, b, after_a, after_b, line)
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
            self.clear(
                self.rows.qubits[row, 0], gate in (MEASURE, RESET) or (gate != CX and self.outlooks.read_next[row])
            )
            cycle = max(cycle, self.player.free_at[self.rows.qubits[row, 0]])
        for row in range(first, head + 1):
            self.player.out.copy(self.rows, row)
            self.player.free_at[self.rows.qubits[row, 0]] = cycle

    @cython.cfunc
    def clear(self, qubit: cython.int, up_to_phase: cython.bint) -> cython.void:
        if up_to_phase and self.merge:
            self.player.settle(qubit, along(Z), False)
            self.player.owed[qubit] = about(Z, 0)
        else:
            self.player.flush(qubit)

    @cython.cfunc
    @cython.exceptval(check=False)
    def owe(self, qubit: cython.int, turn: Turn) -> cython.void:
        self.player.owed[qubit] = times(turn, self.player.owed[qubit])


@cython.cfunc
@cython.exceptval(check=False)
def _spin(debt: Turn, after: Outlook) -> Turn:
    """Whether a swap's H should exchange Z with X or with Y, as a spin about Z before it."""
    quarter: Turn = about(Z, M_PI_2)
    spun: cython.int = pulses_ahead(times(times(debt, inverse(quarter)), hadamard()), after)
    return quarter if spun < pulses_ahead(times(debt, hadamard()), after) else about(Z, 0)


@cython.cfunc
@cython.exceptval(check=False)
def _is_shallow(turn: Turn) -> cython.bint:
    """Whether a Clifford+T turn is a spin about Z and at most one T more, which three fixed pulses can settle."""
    image: Direction = turned(turn, along(Z))
    return min(abs(image.x), abs(image.y), abs(image.z)) < 1e-9
