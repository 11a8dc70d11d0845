"""Any one-qubit gate as one `u`."""

import cython
from cython.cimports.libc.math import M_PI_2
from cython.cimports.qir.core.kernels.gates import U
from cython.cimports.qir.core.kernels.geometry import Quaternion
from cython.cimports.qir.core.kernels.rows import Rows
from cython.cimports.qir.passes.lowering.kernels.family import Euler, Family, euler, rounded


@cython.final
@cython.cclass
class UFamily(Family):  # type: ignore[misc]
    @cython.cfunc
    def write(self, out: Rows, qubit: cython.int, turn: Quaternion, exact: cython.bint, line: cython.int) -> Quaternion:
        angles: Euler = euler(turn)
        if angles.tilt == 0 and (self.phase_gate >= 0 or not exact):
            return self.end_with_phase(out, qubit, turn, angles.after, exact, line)
        if angles.tilt != 0 or rounded(angles.after) != 0:
            row: cython.Py_ssize_t = out.add(U, qubit, -1, -1, angles.tilt, line)
            out.angles[row, 1] = rounded(angles.after - M_PI_2) if angles.tilt else 0
            out.angles[row, 2] = rounded(angles.before + M_PI_2 if angles.tilt else angles.after)
        return turn
