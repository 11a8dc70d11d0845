"""Walks a routed run backward, to tell lowering what each qubit's next pulses will be for."""

import cython
from cython.cimports.libc.math import M_PI_2
from cython.cimports.qir.core.kernels.gates import CX, MEASURE, MOVE, RESET, SWAP, is_rotation
from cython.cimports.qir.core.kernels.geometry import Quaternion
from cython.cimports.qir.core.kernels.quaternions import (
    about,
    along,
    axis_of,
    inverse,
    quaternion_of,
    times,
    turned,
)
from cython.cimports.qir.core.kernels.rows import Columns
from cython.cimports.qir.passes.lowering.kernels.records import EXACT, NOTHING, POLE, Lookahead

from qir.core.table import GateTable

Y = cython.declare(cython.int, 1)
Z = cython.declare(cython.int, 2)


class Lookaheads:
    """During the walk, `soon` has by qubit the next thing that may need pulses, and `later` the next that must."""

    def __init__(self, table: GateTable, qubits: cython.int) -> None:
        self.memory = bytearray(2 * (qubits + int((table.qubits[:, 1] >= 0).sum())) * cython.sizeof(Lookahead))
        self.soon = cython.cast(cython.pointer[Lookahead], cython.cast(cython.p_char, self.memory))
        self.later = self.soon + qubits
        self.stack = self.later + qubits
        self.count = 0
        for qubit in range(qubits):
            self.soon[qubit] = Lookahead(EXACT, about(Z, 0))
        self._scan(Columns(table))

    def pop(self) -> Lookahead:
        """What follows each operand of each two-qubit row, in the order of the run."""
        self.count -= 1
        return self.stack[self.count]

    def _scan(self, rows: Columns) -> cython.void:
        soon: cython.pointer[Lookahead] = self.soon
        later: cython.pointer[Lookahead] = self.later
        row: cython.Py_ssize_t
        for row in range(rows.count - 1, -1, -1):
            gate: cython.int = rows.gate[row]
            a: cython.int = rows.qubits[row, 0]
            b: cython.int = rows.qubits[row, 1]
            if is_rotation(gate):
                turn: Quaternion = quaternion_of(rows, row)
                soon[a].turn, later[a].turn = times(soon[a].turn, turn), times(later[a].turn, turn)
            elif b < 0:
                soon[a], later[a] = (
                    Lookahead(POLE if gate in (MEASURE, RESET) else EXACT, about(Z, 0)),
                    Lookahead(NOTHING, about(Z, 0)),
                )
            elif gate in (SWAP, MOVE):
                self._push(soon[b])
                self._push(soon[a])
                soon[a], soon[b], later[a], later[b] = soon[b], soon[a], later[b], later[a]
            else:
                self._before_cz(b, gate == CX)
                self._before_cz(a, False)

    def _before_cz(self, qubit: cython.int, is_target: cython.bint) -> cython.void:
        soon: cython.pointer[Lookahead] = self.soon + qubit
        later: cython.pointer[Lookahead] = self.later + qubit
        basis: Quaternion = about(Y, -M_PI_2 * is_target)
        soon.turn, later.turn = times(soon.turn, inverse(basis)), times(later.turn, inverse(basis))
        if soon.aim != POLE or axis_of(turned(soon.turn, along(Z))) != Z:
            later[0] = soon[0]
        self._push(later[0])
        soon[0], later.turn = Lookahead(POLE, basis), times(later.turn, basis)

    def _push(self, lookahead: Lookahead) -> cython.void:
        self.stack[self.count] = lookahead
        self.count += 1
