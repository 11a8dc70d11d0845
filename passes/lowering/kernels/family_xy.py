"""X and Y pulses without a virtual Z, for any entangler. With CZ and shared generators, `pulses` does better."""

import cython
from cython.cimports.qir.core.kernels.gates import rotation_about
from cython.cimports.qir.core.kernels.geometry import Direction, Quaternion
from cython.cimports.qir.core.kernels.rows import Rows
from cython.cimports.qir.passes.lowering.kernels.candidates import Candidates, played
from cython.cimports.qir.passes.lowering.kernels.family import Family, rounded
from cython.cimports.qir.passes.lowering.kernels.records import Pulses, X, Y, Z
from cython.cimports.qir.passes.lowering.kernels.sphere import is_zero, lies_along, origin_of, pole


@cython.final
@cython.cclass
class XyFamily(Family):  # type: ignore[misc]
    @cython.cfunc
    @cython.exceptval(check=False)
    def pulses(self, turn: Quaternion) -> cython.int:
        if is_zero(turn.z) and (is_zero(turn.x) or is_zero(turn.y)):
            return not (is_zero(turn.x) and is_zero(turn.y))
        return 2 if is_zero(origin_of(turn, X).y) or is_zero(origin_of(turn, Y).x) else 3

    @cython.cfunc
    @cython.exceptval(check=False)
    def to_top(self, direction: Direction) -> cython.int:
        return direction.z < 0 if lies_along(direction, Z) else 1 if is_zero(direction.x * direction.y) else 2

    @cython.cfunc
    @cython.exceptval(check=False)
    def to_x(self, direction: Direction) -> cython.int:
        return 0 if lies_along(direction, X) else 1 if is_zero(direction.y) else 2

    @cython.cfunc
    @cython.exceptval(check=False)
    def variants(self, turn: Quaternion, axis: cython.int, found: cython.pointer[Quaternion]) -> cython.int:
        count: cython.int = self.spins(turn, axis, pole(X, 1), found)
        return count + self.spins(turn, axis, pole(Y, 1), found + count)

    @cython.cfunc
    def write(self, out: Rows, qubit: cython.int, turn: Quaternion, exact: cython.bint, line: cython.int) -> Quaternion:
        candidates: Candidates = _CANDIDATES
        if exact:
            candidates.exactly(turn)
        else:
            candidates.to_pole(origin_of(turn, Z), False)
        best: Pulses = candidates.options[0]
        i: cython.int
        for i in range(1, candidates.count):
            if _audible(candidates.options[i]) < _audible(best):
                best = candidates.options[i]
        for i in range(best.count):
            self.add(out, rotation_about(best.axis[i]), qubit, best.angle[i], line)
        return played(best)


_CANDIDATES = cython.declare(Candidates, Candidates(False))


@cython.cfunc
@cython.exceptval(check=False)
def _audible(pulses: Pulses) -> cython.int:
    count: cython.int = 0
    i: cython.int
    for i in range(pulses.count):
        count += rounded(pulses.angle[i]) != 0
    return count
