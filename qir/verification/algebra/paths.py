"""A circuit on a basis state of unknown bits x, as a sum over paths: Σ_y exp(iφ(x, y)) |values(x, y)⟩, up to a factor.

Each H brings a path variable y, which is summed out once no wire depends on it and its phases allow (Amy's path sums).
A Toffoli gate in any spelling thus leaves only its Boolean function. Functions are decision diagrams, so an AND of
fifty wires is as cheap as their XOR. The phase is kept as a sum of terms, most of which cancel in pairs.
"""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import reduce

import numpy as np

from qir.core.gates.matrices import Matrix
from qir.verification.algebra.clifford_t import between_hadamards
from qir.verification.algebra.cut_points import ALL_VARIABLES, CutPoints, Function
from qir.verification.kernels.diagrams import Diagrams
from qir.verification.steps import IDENTITY, Turn, inverted
from qir.verification.verdict import OutOfReach

MAX_NODES = 1 << 22
MAX_TERM_UPDATES = 1_000_000
MAX_WIRES = 4000  # the kernel recurses once for each variable

_TURN = 1 << 64
_HALF, _QUARTER = _TURN >> 1, _TURN >> 2
_RADIANS = math.tau / _TURN
_NOISE = round(2e-9 / _RADIANS)
_REACH = 16 * _NOISE  # of a sum of angles that were each rounded
# An angle that is within rounding of a multiple of one of these steps becomes that multiple, so that sums are exact.
_GRIDS = ((_TURN >> 8, _NOISE), (_TURN >> 36, _NOISE >> 16))


class PathSum:
    def __init__(self, variables: Mapping[int, int], is_cutting: bool, steps: int) -> None:
        """A wire starts as its variable, or else as 0. Raises the kernel's `TooLarge` at any later time."""
        if len(variables) > MAX_WIRES:
            raise OutOfReach("it has too many qubits and measurements for a sum over paths")
        self.error = 0.0
        self.is_undoing = False
        """Whether a gate is undone before all others, rather than done after them."""
        self._variables = variables
        self._diagrams = Diagrams(MAX_NODES, steps)
        self._cuts = CutPoints(self._diagrams, len(variables), is_cutting)
        self._paths = self._cuts.paths
        self._true: Function = self._diagrams.constant(_HALF)
        self.inputs: dict[int, Function] = {wire: self._diagrams.variable(v) for wire, v in variables.items()}
        self.values: defaultdict[int, Function] = defaultdict(int, self.inputs)
        self._terms: dict[Function, int] = {}  # each adds its angle where its function is true
        self._terms_with: defaultdict[int, set[Function]] = defaultdict(set)
        self._wires_with: defaultdict[int, set[int]] = defaultdict(set)
        self._changed: set[int] = set()  # the path variables that may have become summable
        self._newest = 0
        self._updates = 0

    def turn(self, wire: int, turn: Turn) -> None:
        if turn is IDENTITY:
            return
        (first, *others), error = between_hadamards(turn)
        self.error += error
        self._rotate(self._read(wire), first)
        if len(others) == 2 and others[0] == math.pi:
            self._toggle(wire, self._true)
            self._rotate(self._read(wire), others[1])
            return
        for angle in others:
            self._hadamard(wire)
            self._rotate(self._read(wire), angle)

    def cz(self, first: int, second: int) -> None:
        self._add(self._diagrams.where(self._read(first), self._read(second)), _HALF)

    def cx(self, control: int, target: int) -> None:
        self._toggle(target, self._read(control))

    def controlled(self, controls: Iterable[tuple[int, bool]], wire: int, gate: Matrix) -> None:
        """As a controlled phase for each of the gate's eigenvectors."""
        basis = a, b = _eigenbasis(gate)
        vectors = np.array([[a, -b.conjugate()], [b, a.conjugate()]])
        zero, one = (cmath.phase(value) for value in np.diag(vectors.conj().T @ gate @ vectors))
        self.turn(wire, inverted(basis))
        active = (self._xor(self._read(control), 0 if is_on else self._true) for control, is_on in controls)
        condition = reduce(self._diagrams.where, active)
        self._rotate(condition, zero)
        self._rotate(self._diagrams.where(condition, self._read(wire)), one - zero)
        self.turn(wire, basis)

    def value(self, wire: int) -> Function:
        """In the one form that it has without cut points."""
        return self._cuts.expanded(self.values[wire])

    def depends_on(self, wire: int, variables: Collection[int]) -> bool:
        return not self._cuts.survey(self.value(wire)).reach.isdisjoint(variables)

    def settle(self) -> None:
        """Sums out every path variable that it can."""
        while self._changed:
            path = min(self._changed)
            self._changed.remove(path)
            if not self._wires_with[path]:
                self._sum_out(path)

    def gather_phases(self) -> None:
        """Removes the terms that cancel only all together. It leaves those on open paths without cut points."""
        diagrams = self._diagrams
        terms = [
            (function, self._take(function))
            for function in list(self._terms)
            if self._cuts.survey(function).cuts or not self._paths(function)
        ]
        for part in self._cuts.summed(diagrams.where(function, diagrams.constant(angle)) for function, angle in terms):
            for angle in sorted(diagrams.survey(part, ALL_VARIABLES)[1] - {0}):
                self._add(diagrams.equals(part, angle), angle)
        self.settle()

    def phase_spread(self, variables: Collection[int], ignored: Iterable[Function]) -> float:
        """How far the phase can move when only `variables` change, without the terms of the `ignored` functions."""
        diagrams = self._diagrams
        skipped = {known for f in ignored if not self._paths(f) for known in (f, self._xor(f, self._true))}
        terms = (
            diagrams.where(function, diagrams.constant(angle))
            for function, angle in self._terms.items()
            if function not in skipped and not self._cuts.survey(function).reach.isdisjoint(variables)
        )
        parts = (part for part in self._cuts.summed(terms) if not self._cuts.survey(part).reach.isdisjoint(variables))
        total = reduce(diagrams.add, parts, 0)
        at_zero = reduce(lambda function, variable: diagrams.restrict(function, variable, 0), variables, total)
        tested, angles, _ = diagrams.survey(diagrams.subtract(total, at_zero), ALL_VARIABLES)
        # Paths interfere, so a small change to the phase of some could have a large effect.
        if min(tested, default=0) < 0:
            return math.inf
        signed = [(angle + _HALF) % _TURN - _HALF for angle in angles]
        return float(max(signed) - min(signed)) * _RADIANS

    def _read(self, wire: int) -> Function:
        return self.inputs[wire] if self.is_undoing else self.values[wire]

    def _toggle(self, wire: int, condition: Function) -> None:
        if self.is_undoing:
            self._substitute(self._variables[wire], self._xor(self.inputs[wire], condition))
        else:
            self._set(wire, self._xor(self.values[wire], condition))

    def _hadamard(self, wire: int) -> None:
        old = self._read(wire)
        self._newest -= 1
        path = self._diagrams.variable(self._newest)
        if self.is_undoing:
            self._substitute(self._variables[wire], path)
            self._add(self._diagrams.where(path, old), _HALF)
            self.settle()
            return
        self._add(self._diagrams.where(path, old), _HALF)
        self._set(wire, path)
        self.settle()
        for shared in sorted(self._paths(old)):
            self._take_off_wires(shared)
        self._set(wire, self._cuts.linear(self.values[wire]))

    def _take_off_wires(self, path: int) -> None:
        """If each wire that depends on `path` has a variable of its own, that can stand for its whole value."""
        own = {}
        for wire in sorted(self._wires_with[path]):
            value = self.values[wire]
            private = (
                other for other in sorted(self._paths(value)) if other != path and len(self._wires_with[other]) == 1
            )
            if (found := self._linear(value, private)) is None:
                return
            own[wire] = found
        for wire, other in own.items():
            self._substitute(other, self.values[wire])
        self.settle()

    def _sum_out(self, path: int) -> None:
        """Σ_y (−1)^(y·h) demands that h is 0, and Σ_y i^y (−1)^(y·h) is (−i)^h."""
        diagrams, change = self._diagrams, 0
        for function in sorted(self._terms_with[path]):
            if (opened := self._cuts.expanded(function, path)) != function:
                self._add(opened, self._take(function))
        self._changed.discard(path)
        terms = sorted(self._terms_with[path])
        self._spend(len(terms))
        for function in terms:
            angle = diagrams.constant(self._terms[function])
            low, high = (diagrams.where(diagrams.restrict(function, path, value), angle) for value in (0, 1))
            change = diagrams.add(change, diagrams.subtract(high, low))
        if diagrams.as_boolean(diagrams.add(change, change), 2 * _REACH)[0] not in (0, self._true):
            change = self._cuts.shrunk(change)
        offset = (diagrams.at_zeros(change) + _QUARTER // 2) & _QUARTER
        condition, deviation = diagrams.as_boolean(diagrams.subtract(change, diagrams.constant(offset)), _REACH)
        solved = None if offset or condition <= 0 else self._linear(condition, sorted(self._paths(condition)))
        if condition < 0 or (condition and not offset and solved is None):
            return
        self.error += deviation * _RADIANS
        for function, angle in [(function, self._take(function)) for function in terms]:
            self._add(diagrams.restrict(function, path, 0), angle)
        if offset:
            self._add(condition, -_QUARTER)
        elif solved is not None:
            self._substitute(solved, diagrams.restrict(condition, solved, 0))

    def _linear(self, function: Function, paths: Iterable[int]) -> int | None:
        """The first of `paths` that flips the function whatever the other variables are."""
        restrict, hidden = self._diagrams.restrict, self._cuts.hidden(function)
        tested = (path for path in paths if path not in hidden)
        return next(
            (y for y in tested if self._xor(restrict(function, y, 0), self._true) == restrict(function, y, 1)), None
        )

    def _substitute(self, variable: int, replacement: Function) -> None:
        def replaced(function: Function) -> Function:
            return self._cuts.composed(self._cuts.expanded(function, variable), variable, replacement)

        if variable < 0:
            terms, wires = sorted(self._terms_with[variable]), sorted(self._wires_with[variable])
        else:
            self._spend((len(self._terms) + len(self.values)) // 16)
            terms = [function for function in self._terms if variable in self._cuts.survey(function).reach]
            wires = [wire for wire, value in self.values.items() if variable in self._cuts.survey(value).reach]
        for function, angle in [(function, self._take(function)) for function in terms]:
            self._add(replaced(function), angle)
        for wire in wires:
            self._set(wire, replaced(self.values[wire]))

    def _rotate(self, function: Function, radians: float) -> None:
        self._add(function, round((-radians if self.is_undoing else radians) / _RADIANS))

    def _add(self, function: Function, angle: int) -> None:
        self._spend(1)
        if self._diagrams.at_zeros(function):
            function, angle = self._xor(function, self._true), -angle
        if not function:
            return
        angle += self._take(function)
        for step, reach in _GRIDS:
            if abs(rest := (angle + step // 2) % step - step // 2) <= reach:
                angle -= rest
                self.error += abs(rest) * _RADIANS
                break
        if angle := angle % _TURN:
            self._terms[function] = angle
            for path in self._paths(function):
                self._terms_with[path].add(function)

    def _take(self, function: Function) -> int:
        for path in self._paths(function):
            self._terms_with[path].discard(function)
            self._changed.add(path)
        return self._terms.pop(function, 0)

    def _set(self, wire: int, value: Function) -> None:
        for path in self._paths(self.values[wire]):
            self._wires_with[path].discard(wire)
            self._changed.add(path)
        self.values[wire] = value
        for path in self._paths(value):
            self._wires_with[path].add(wire)

    def _xor(self, first: Function, second: Function) -> Function:
        result: Function = self._diagrams.add(first, second)
        return result

    def _spend(self, updates: int) -> None:
        self._updates += updates
        if self._updates > MAX_TERM_UPDATES:
            raise OutOfReach("its sum over paths is too long")


def _eigenbasis(gate: Matrix) -> Turn:
    """A turn that takes Z to the gate's axis."""
    (a, c), (b, d) = (gate / cmath.sqrt(np.linalg.det(gate))).tolist()
    x, y, z = -(b + c).imag, (b - c).real, (d - a).imag
    if math.hypot(x, y) < 1e-14:
        return IDENTITY
    tilt = math.atan2(math.hypot(x, y), z)
    return complex(math.cos(tilt / 2)), cmath.rect(math.sin(tilt / 2), math.atan2(y, x))
