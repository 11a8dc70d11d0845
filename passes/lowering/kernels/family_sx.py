"""A virtual Z with pulses about one axis: `rz sx x`, with or without `rx`, and their like."""

import cython
from cython.cimports.libc.math import M_PI, M_PI_2
from cython.cimports.qir.core.kernels.gates import PRX, RX, RY, SX, SXDG, H
from cython.cimports.qir.core.kernels.gates import X as PAULI_X
from cython.cimports.qir.core.kernels.gates import Y as PAULI_Y
from cython.cimports.qir.core.kernels.geometry import Direction, Quaternion
from cython.cimports.qir.core.kernels.rows import Rows
from cython.cimports.qir.passes.lowering.kernels.family import Euler, Family, euler, rounded
from cython.cimports.qir.passes.lowering.kernels.records import Z
from cython.cimports.qir.passes.lowering.kernels.sphere import is_zero, lies_along, origin_of


@cython.final
@cython.cclass
class SxFamily(Family):  # type: ignore[misc]
    """The gates that tilt by a `quarter` turn, by a `half` turn and by a `free` angle. The last two may be -1."""

    quarter: cython.int
    half: cython.int
    free: cython.int

    def choose(self, quarter: int, half: int, free: int) -> None:
        self.quarter, self.half, self.free = quarter, half, free

    @cython.cfunc
    @cython.exceptval(check=False)
    def pulses(self, turn: Quaternion) -> cython.int:
        return self.to_top(origin_of(turn, Z))

    @cython.cfunc
    @cython.exceptval(check=False)
    def to_top(self, direction: Direction) -> cython.int:
        if lies_along(direction, Z):
            return 0 if direction.z > 0 else 1 if self.half >= 0 else 2
        return 1 if self.free >= 0 or is_zero(direction.z) else 2

    @cython.cfunc
    def write(self, out: Rows, qubit: cython.int, turn: Quaternion, exact: cython.bint, line: cython.int) -> Quaternion:
        angles: Euler = euler(turn)
        phase: cython.double = angles.before
        if angles.tilt == M_PI and self.half >= 0:
            # A flip turns the phase before it into its opposite after it.
            self.play(out, self.half, qubit, M_PI, line)
            phase = -2 * _azimuth(self.half)
        elif angles.tilt == M_PI_2 or (angles.tilt != 0 and self.free >= 0):
            gate: cython.int = self.quarter if angles.tilt == M_PI_2 else self.free
            phase = self.tilt(out, gate, qubit, phase, angles.tilt, line)
        elif angles.tilt != 0:
            # RX(θ) is RZ(π/2) · SX · RZ(θ + π) · SX · RZ(π/2), and the same with every phase negated.
            sign: cython.int = -1 if rounded(phase - M_PI_2 + _lead(self.quarter)) == 0 else 1
            phase = self.tilt(out, self.quarter, qubit, phase + sign * M_PI_2, M_PI_2, line)
            phase = self.tilt(out, self.quarter, qubit, phase + sign * angles.tilt + M_PI, M_PI_2, line)
            phase += sign * M_PI_2
        return self.end_with_phase(out, qubit, turn, angles.after + phase, exact, line)

    @cython.cfunc
    def tilt(
        self,
        out: Rows,
        gate: cython.int,
        qubit: cython.int,
        phase: cython.double,
        angle: cython.double,
        line: cython.int,
    ) -> cython.double:
        """Adds RX(angle) · RZ(phase), but for a phase at the end, which it returns."""
        phase += _lead(gate)
        if gate in (RX, RY, PRX) and self.lowest[gate] <= -angle and rounded(phase) == M_PI:
            self.play(out, gate, qubit, -angle, line)
            return M_PI - _azimuth(gate)
        self.add(out, self.phase_gate, qubit, phase, line)
        self.play(out, gate, qubit, angle, line)
        return -_azimuth(gate)

    @cython.cfunc
    def play(
        self, out: Rows, gate: cython.int, qubit: cython.int, angle: cython.double, line: cython.int
    ) -> cython.void:
        out.add(gate, qubit, -1, -1, 0 if gate in (SX, SXDG, H, PAULI_X, PAULI_Y) else angle, line)


@cython.cfunc
@cython.exceptval(check=False)
def _azimuth(gate: cython.int) -> cython.double:
    """A pulse is RZ(azimuth) · RX · RZ(-lead)."""
    return M_PI_2 if gate in (RY, PAULI_Y, H) else M_PI if gate == SXDG else 0


@cython.cfunc
@cython.exceptval(check=False)
def _lead(gate: cython.int) -> cython.double:
    return -M_PI_2 if gate == H else _azimuth(gate)
