"""The gates written so far, and every Pauli string as they have turned it.

The strings are the rotations' axes, and then the images of X, Z and Y of each source wire. They are stored by wire, a
bit for each string, so a gate turns 64 at a time. A rotation can be written when its axis is on one wire and no earlier
one that anticommutes with it is left. The run is complete when each source wire's images are X and Z of one wire.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import M_PI_2
from cython.cimports.qir.core.kernels.gates import CZ, RX_SYM, RZ_SYM, is_symbolic, rotation_about
from cython.cimports.qir.core.kernels.quaternions import tidy
from cython.cimports.qir.core.kernels.rows import Columns, Rows
from cython.cimports.qir.passes.ladders.kernels.letters import (
    LETTER_X,
    LETTER_Y,
    LETTER_Z,
    ConstLetterRows,
    Coupling,
    Word,
    axis_of_letter,
    bit,
    lowest_bit,
)

from qir.core.table import GateTable

GATE_TIME = cython.declare(cython.int, 2)


class Frame:
    """Takes what `read_rotations` returns. `ready` is when each wire is free, if a one-qubit gate takes `turn_time`."""

    def __init__(self, table: GateTable, letters: Any, negative: Any, angles: Any, rows: Any, turn_time: int) -> None:
        self.source, self.angle, self.source_row = Columns(table), angles, rows
        count, wires = len(angles), letters.shape[1]
        self.wires, self.rotations, self.left, self.gates = wires, count, count, 0
        strings = np.zeros((wires + 1, (count + 3 * wires) // 64 * 64 + 64), np.uint8)
        places = np.r_[:count, count + np.arange(2 * wires) * 3 // 2]
        strings[:wires, places], strings[wires, places] = letters.T, negative
        strings[:, count + 2 : count + 3 * wires : 3] = (
            strings[:, places[count::2]] ^ strings[:, places[count + 1 :: 2]]
        )
        x, z = (np.packbits(strings & part, axis=1, bitorder="little").view("<u8").astype(np.uint64) for part in (1, 2))
        self.x, self.z, self.negative = x, z, x[wires]
        self.ready, self.is_turned = np.zeros((2, wires), np.int32)
        self.turn_time, self.line = turn_time, table.line[0]
        self.out = Rows(4 * count + 8 * wires)
        self._find_precedence(letters)

    def table(self) -> GateTable:
        return self.out.table()

    @property
    def duration(self) -> float:
        """In the time of a two-qubit gate."""
        return float(np.max(self.ready)) / GATE_TIME

    def letter(self, string: cython.int, wire: cython.int) -> cython.int:
        return (self.x[wire, string >> 6] >> (string & 63) & 1) | (self.z[wire, string >> 6] >> (string & 63) & 1) << 1

    def is_negative(self, string: cython.int) -> cython.bint:
        return self.negative[string >> 6] & bit(string) != 0

    def start(self, wire: cython.int, letter: cython.int) -> cython.int:
        """When a coupling on an axis of a wire could start."""
        return self.ready[wire] + self.turn_time * ((letter != LETTER_Z) + self.is_turned[wire])

    def turn(self, wire: cython.int, letter: cython.int, quarters: cython.int) -> cython.void:
        """A quarter turn about X takes Y to Z, one about Y takes Z to X, and one about Z takes X to Y."""
        i: cython.int
        if quarters:
            self.out.add(rotation_about(axis_of_letter(letter)), wire, -1, -1, tidy(quarters * M_PI_2), self.line)
        for _ in range(quarters):
            for i in range(self.x.shape[1]):
                x: Word = self.x[wire, i]
                z: Word = self.z[wire, i]
                if letter == LETTER_X:
                    self.x[wire, i] = x ^ z
                    self.negative[i] ^= z & ~x
                elif letter == LETTER_Y:
                    self.x[wire, i], self.z[wire, i] = z, x
                    self.negative[i] ^= x & ~z
                else:
                    self.z[wire, i] = x ^ z
                    self.negative[i] ^= x & z

    def couple(self, coupling: Coupling) -> cython.void:
        """Writes a quarter turn that takes each axis to Z, and then the CZ."""
        a: cython.int = coupling.a
        b: cython.int = coupling.b
        self.ready[a] = self.ready[b] = GATE_TIME + max(self.start(a, coupling.on_a), self.start(b, coupling.on_b))
        self.is_turned[a] = self.is_turned[b] = False
        self.turn(a, coupling.on_a ^ LETTER_Z, coupling.on_a != LETTER_Z)
        self.turn(b, coupling.on_b ^ LETTER_Z, coupling.on_b != LETTER_Z)
        self.out.add(CZ, a, b, -1, 0, self.line)
        self.gates += 1
        i: cython.int
        for i in range(self.x.shape[1]):
            self.negative[i] ^= self.x[a, i] & self.x[b, i] & (self.z[a, i] ^ self.z[b, i])
            self.z[a, i] ^= self.x[b, i]
            self.z[b, i] ^= self.x[a, i]

    def rotate(self, rotation: cython.int, wire: cython.int) -> cython.int:
        """Writes a rotation whose axis is on `wire`. Lists in `freed` those that it was the last to block."""
        is_symbol: cython.bint = is_symbolic(self.source.gate[self.source_row[rotation]])
        self.line = self.source.line[self.source_row[rotation]]
        is_sideways: cython.bint = is_symbol and self.letter(rotation, wire) == LETTER_Y  # There is no symbolic RY.
        self.turn(wire, LETTER_Z, is_sideways)
        letter: cython.int = self.letter(rotation, wire)
        angle: cython.double = -self.angle[rotation] if self.is_negative(rotation) else self.angle[rotation]
        row: cython.Py_ssize_t = self.out.add(rotation_about(axis_of_letter(letter)), wire, -1, -1, angle, self.line)
        if is_symbol:
            self.out.gate[row] = RX_SYM if letter == LETTER_X else RZ_SYM
            self.out.arg[row] = self.source.arg[self.source_row[rotation]]
        self.turn(wire, LETTER_Z, 3 * is_sideways)
        self.is_turned[wire] |= letter != LETTER_Z
        self.blockers[rotation] = -1
        self.left -= 1
        count: cython.int = 0
        i: cython.int
        for i in range(rotation >> 6, self.later.shape[1]):
            word: Word = self.later[rotation, i]
            while word:
                other: cython.int = 64 * i + lowest_bit(word)
                word &= word - 1
                self.blockers[other] -= 1
                self.freed[count] = other
                count += self.blockers[other] == 0
        return count

    def _find_precedence(self, letters: Any) -> cython.void:
        """`later` has the later rotations that each anticommutes with, and `blockers` counts the earlier ones."""
        axes: ConstLetterRows = np.ascontiguousarray(letters)
        self.later = np.zeros((self.rotations + 1, self.rotations // 64 + 1), np.uint64)
        self.blockers, self.freed = np.zeros((2, self.rotations + 1), np.int32)
        words: cython.int = self.later.shape[1]
        rotation: cython.int
        wire: cython.int
        i: cython.int
        for rotation in range(self.rotations):
            for wire in range(self.wires):
                for i in range(rotation >> 6, words if axes[rotation, wire] & LETTER_X else 0):
                    self.later[rotation, i] ^= self.z[wire, i]
                for i in range(rotation >> 6, words if axes[rotation, wire] & LETTER_Z else 0):
                    self.later[rotation, i] ^= self.x[wire, i]
            self.later[rotation, rotation >> 6] &= ~(bit(rotation) - 1)
            self.later[rotation, words - 1] &= bit(self.rotations) - 1
            for i in range(rotation >> 6, words):
                word: Word = self.later[rotation, i]
                while word:
                    self.blockers[64 * i + lowest_bit(word)] += 1
                    word &= word - 1
