"""Diagonal gates as Z rotations of the parities of their wires, up to a global phase."""

import cython
from cython.cimports.libc.math import M_PI, M_PI_4
from cython.cimports.qir.core.kernels.gates import CCZ, CP, CRZ, CZ, PHASES, RZZ, is_rotation
from cython.cimports.qir.core.kernels.quaternions import angle_of, tidy
from cython.cimports.qir.core.kernels.rows import Columns, Rows
from cython.cimports.qir.passes.optimize.kernels.records import Phases


def read_phases(rows: Columns, row: cython.Py_ssize_t) -> Phases:
    """2ab = a + b − (a⊕b), and 4abc = a + b + c − (a⊕b) − (a⊕c) − (b⊕c) + (a⊕b⊕c)."""
    phases = cython.declare(Phases)
    gate: cython.int = rows.gate[row]
    angle: cython.double = M_PI if gate == CZ else rows.angles[row, 0]
    parity: cython.int
    for parity in range(8):
        phases.angle[parity] = M_PI_4 * (1 if 0x96 >> parity & 1 else -1) if gate == CCZ and parity else 0
    if is_rotation(gate):
        phases.angle[1] = angle_of(rows, row)
    elif gate in (CZ, CP, CRZ):
        phases.angle[1], phases.angle[2], phases.angle[3] = angle / 2 * (gate != CRZ), angle / 2, -angle / 2
    elif gate in (RZZ, PHASES):
        phases.angle[3], phases.angle[5] = angle, rows.angles[row, 1]
        phases.angle[6], phases.angle[7] = rows.angles[row, 2], rows.angles[row, 3]
    return phases


def write_phases(out: Rows, wires: cython.p_int, phases: Phases, line: cython.int) -> cython.void:
    """Writes the rotations of the parities of several wires, as one gate on as few wires as they need."""
    needed: cython.int = 0
    parity: cython.int
    for parity in (3, 5, 6, 7):
        phases.angle[parity] = tidy(phases.angle[parity])
        needed |= parity if phases.angle[parity] != 0 else 0
    if needed == 7:
        row: cython.Py_ssize_t = out.add(PHASES, wires[0], wires[1], wires[2], phases.angle[3], line)
        out.angles[row, 1], out.angles[row, 2], out.angles[row, 3] = phases.angle[5], phases.angle[6], phases.angle[7]
    elif needed:
        out.add(RZZ, wires[needed == 6], wires[2 - (needed == 3)], -1, phases.angle[needed], line)
