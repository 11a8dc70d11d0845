"""Pulses about any axis on the equator. Phases fold into later pulses, and what is left at the end takes one more."""

import cython
from cython.cimports.libc.math import M_PI, atan2, cos, hypot, sin
from cython.cimports.qir.core.kernels.gates import PRX
from cython.cimports.qir.core.kernels.geometry import Quaternion
from cython.cimports.qir.core.kernels.quaternions import inverse, times
from cython.cimports.qir.core.kernels.rows import Rows
from cython.cimports.qir.passes.lowering.kernels.family import Euler, Family, euler, rounded
from cython.cimports.qir.passes.lowering.kernels.records import X
from cython.cimports.qir.passes.lowering.kernels.sphere import is_zero, normalised


@cython.final
@cython.cclass
class PrxFamily(Family):  # type: ignore[misc]
    @cython.cfunc
    @cython.exceptval(check=False)
    def pulses(self, turn: Quaternion) -> cython.int:
        return 2 if self.phase_gate < 0 and not is_zero(turn.z) else Family.pulses(self, turn)

    @cython.cfunc
    @cython.exceptval(check=False)
    def variants(self, turn: Quaternion, axis: cython.int, found: cython.pointer[Quaternion]) -> cython.int:
        if axis != X or self.phase_gate >= 0 or is_zero(hypot(turn.y, turn.z)):
            return Family.variants(self, turn, axis, found)
        found[0] = times(normalised(Quaternion(turn.y, -turn.z, 0, 0)), turn)
        return 1

    @cython.cfunc
    def write(self, out: Rows, qubit: cython.int, turn: Quaternion, exact: cython.bint, line: cython.int) -> Quaternion:
        if exact and self.phase_gate < 0 and not is_zero(turn.z):
            azimuth: cython.double = atan2(turn.y, turn.x) if not is_zero(hypot(turn.x, turn.y)) else 0
            self.write(out, qubit, times(inverse(Quaternion(0, cos(azimuth), sin(azimuth), 0)), turn), True, line)
            self.pulse(out, qubit, M_PI, azimuth, line)
            return turn
        if exact and self.phase_gate < 0:
            turn.z = 0  # Near half a turn, even its rounding error would change the axis.
        angles: Euler = euler(turn)
        if angles.tilt == M_PI:
            self.pulse(out, qubit, M_PI, angles.after / 2, line)
            return turn
        if angles.tilt != 0:
            self.pulse(out, qubit, angles.tilt, -angles.before, line)
        if exact and self.phase_gate < 0:
            return turn
        return self.end_with_phase(out, qubit, turn, angles.after + angles.before, exact, line)

    @cython.cfunc
    def pulse(
        self, out: Rows, qubit: cython.int, angle: cython.double, azimuth: cython.double, line: cython.int
    ) -> cython.void:
        row: cython.Py_ssize_t = out.add(PRX, qubit, -1, -1, angle, line)
        out.angles[row, 1] = rounded(azimuth)
