"""Plays as few pulses as it can, and chooses among equivalent ones by a trial schedule.

Each qubit is owed a turn: the true state is the state that the pulses so far have made, with every owed turn applied.
Before a CZ, pulses reduce the debt to a Z rotation, which commutes with it. They may also leave a flip, an X, which
passes through the CZ and adds a Z to the partner's debt. Flips let a generator's qubits share +90° and -90°.
"""

import cython
import numpy as np
from cython.cimports.libc.math import M_PI, atan2, hypot
from cython.cimports.qir.core.kernels.gates import CZ, rotation_about
from cython.cimports.qir.core.kernels.geometry import Direction, Quaternion
from cython.cimports.qir.core.kernels.noise import mixed
from cython.cimports.qir.core.kernels.quaternions import about, along, inverse, tidy, times, turned
from cython.cimports.qir.core.kernels.rows import Rows
from cython.cimports.qir.passes.lowering.kernels.candidates import Candidates, played, pulses_for, pulses_to_pole
from cython.cimports.qir.passes.lowering.kernels.records import EXACT, NOTHING, Lookahead, Pulses
from cython.cimports.qir.passes.scheduling.kernels.claims import Claim
from cython.cimports.qir.passes.scheduling.kernels.reservations import Reservations

from qir.core.devices.resources import Resources

Z = cython.declare(cython.int, 2)

# An option's cost, in pulses.
LATE_PULSE = cython.declare(cython.double, 1.5)
PULSE_AHEAD = cython.declare(cython.double, 1.1)
UNSHARED = cython.declare(cython.double, 0.2)
NEGATIVE = cython.declare(cython.double, 0.02)

WAVEFORMS_PER_RADIAN = cython.declare(cython.double, 1e7)
"""The trial schedule takes angles this near for one pulse. Two axes and a full turn of them fit in 32 bits."""


class Synthesiser:
    """A nonzero `noise` seeds random choices among nearly equal options."""

    def __init__(self, resources: Resources, capacity: int, fixed: bool, flips: bool, noise: int) -> None:
        qubits = len(resources.generator)
        self.out = Rows(capacity)
        self.candidates = Candidates(fixed)
        self.partner_candidates = Candidates(fixed)
        self.table = Reservations(resources)
        self.rotation_cycles = np.maximum(resources.rotation_cycles, 1)
        self.cz_cycles = np.maximum(resources.cz_cycles, 1)
        self.flips = flips
        self.noise = noise
        self.memory = bytearray(qubits * cython.sizeof(Quaternion))
        self.owed = cython.cast(cython.pointer[Quaternion], cython.cast(cython.p_char, self.memory))
        self.line = np.zeros(qubits, np.int32)
        self.free_at = np.zeros(qubits, np.int64)
        for qubit in range(qubits):
            self.owed[qubit] = about(Z, 0)

    def cz(self, a: cython.int, b: cython.int, after_a: Lookahead, after_b: Lookahead, line: cython.int) -> cython.void:
        claim: Claim = Claim(a, b, -1, 0, self.cz_cycles[self.table.edge[a, b]])
        start: cython.longlong = max(
            self._prepare(self.candidates, a, after_a), self._prepare(self.partner_candidates, b, after_b)
        )
        start = self.table.earliest(claim, start)
        self.play_best(self.candidates, a, start, after_a)
        self.play_best(self.partner_candidates, b, start, after_b)
        flip_a: cython.bint = _is_flipped(self.owed[a])
        flip_b: cython.bint = _is_flipped(self.owed[b])
        self.owed[a] = _polar(self.owed[a], M_PI * flip_b)
        self.owed[b] = _polar(self.owed[b], M_PI * flip_a)
        start = self.table.earliest(claim, max(self.free_at[a], self.free_at[b]))
        self.table.reserve(claim, start)
        self.free_at[a] = self.free_at[b] = start + claim.cycles
        self.line[a] = self.line[b] = line
        self.out.add(CZ, a, b, -1, 0, line)

    def settle(self, qubit: cython.int, direction: Direction, either: cython.bint) -> cython.void:
        """Brings a direction of the true state to the top of the played one, or to `either` pole."""
        self.candidates.to_pole(turned(inverse(self.owed[qubit]), direction), either)
        self.play_best(self.candidates, qubit, 0, no_lookahead())

    def flush(self, qubit: cython.int) -> cython.void:
        """Plays all that a qubit is owed."""
        self.candidates.exactly(self.owed[qubit])
        if not self.candidates.count:
            self.settle(qubit, along(Z), True)
            self.candidates.exactly(self.owed[qubit])
        self.play_best(self.candidates, qubit, 0, no_lookahead())
        self.owed[qubit] = about(Z, 0)

    def play_best(
        self, candidates: Candidates, qubit: cython.int, deadline: cython.longlong, after: Lookahead
    ) -> cython.void:
        best: cython.int = -1
        lowest: cython.double = 0
        cost: cython.double = 0
        finish: cython.longlong
        left: Quaternion
        late_cycle: cython.double = LATE_PULSE / self.rotation_cycles[qubit]
        i: cython.int
        for i in range(candidates.count):
            finish = self._finish(candidates.options[i], qubit, cython.address(cost))
            cost += late_cycle * max(finish - max(deadline, self.free_at[qubit]), 0) + self._jitter()
            if best < 0 or cost < lowest:
                left = times(self.owed[qubit], inverse(played(candidates.options[i])))
                cost += PULSE_AHEAD * pulses_ahead(left, after)
                if best < 0 or cost < lowest:
                    best, lowest = i, cost
        if best < 0:
            raise AssertionError("no pulses make this turn")

        pulses: Pulses = candidates.options[best]
        claim: Claim
        self.owed[qubit] = times(self.owed[qubit], inverse(played(pulses)))
        for i in range(pulses.count):
            claim = self._claim(qubit, pulses.axis[i], pulses.angle[i])
            finish = self.table.earliest(claim, self.free_at[qubit])
            self.table.reserve(claim, finish)
            self.free_at[qubit] = finish + claim.cycles
            self.out.add(rotation_about(pulses.axis[i]), qubit, -1, -1, pulses.angle[i], self.line[qubit])

    def _prepare(self, candidates: Candidates, qubit: cython.int, after: Lookahead) -> cython.longlong:
        """Lists the ways to ready a qubit for a CZ, and returns the soonest cycle at which one of them ends."""
        undo: Quaternion = inverse(self.owed[qubit])
        direction: Direction = turned(undo, along(Z))
        if pulses_to_pole(direction) == 0:
            candidates.count = 1
            candidates.options[0].count = 0
            return self.free_at[qubit]
        candidates.to_pole(direction, self.flips)
        if self.flips and pulses_ahead(times(self.owed[qubit], inverse(played(candidates.options[0]))), after) > 1:
            candidates.to_pole_aligned(direction, turned(times(undo, inverse(after.turn)), along(Z)))
        cost: cython.double = 0
        soonest: cython.longlong = self._finish(candidates.options[0], qubit, cython.address(cost))
        i: cython.int
        for i in range(1, candidates.count):
            soonest = min(soonest, self._finish(candidates.options[i], qubit, cython.address(cost)))
        return soonest

    def _finish(self, pulses: Pulses, qubit: cython.int, cost: cython.p_double) -> cython.longlong:
        cycle: cython.longlong = self.free_at[qubit]
        claim: Claim
        i: cython.int
        cost[0] = pulses.count
        for i in range(pulses.count):
            claim = self._claim(qubit, pulses.axis[i], pulses.angle[i])
            cycle = self.table.earliest(claim, cycle)
            if not self.table.shared(claim, cycle):
                cost[0] += UNSHARED + NEGATIVE * (pulses.angle[i] < 0 or pulses.angle[i] > 0.51 * M_PI)
            cycle += claim.cycles
        return cycle

    def _claim(self, qubit: cython.int, axis: cython.int, angle: cython.double) -> Claim:
        waveform: cython.int = 1 + axis + 2 * cython.cast(cython.int, (angle + M_PI) * WAVEFORMS_PER_RADIAN)
        return Claim(qubit, -1, self.table.generator[qubit], waveform, self.rotation_cycles[qubit])

    def _jitter(self) -> cython.double:
        if self.noise:
            self.noise = mixed(self.noise)
        return (self.noise & 1023) / 2048.0


def no_lookahead() -> Lookahead:
    return Lookahead(NOTHING, about(Z, 0))


def pulses_ahead(owed: Quaternion, after: Lookahead) -> cython.int:
    if after.aim == NOTHING:
        return 0
    owed = times(after.turn, owed)
    return pulses_for(owed) if after.aim == EXACT else pulses_to_pole(turned(inverse(owed), along(Z)))


@cython.cfunc
@cython.exceptval(check=False)
def _is_flipped(turn: Quaternion) -> cython.bint:
    return hypot(turn.x, turn.y) > 0.5


@cython.cfunc
@cython.exceptval(check=False)
def _polar(turn: Quaternion, spin: cython.double) -> Quaternion:
    """A turn that keeps the poles, followed by a spin about Z, with its rounding errors removed."""
    if _is_flipped(turn):
        return times(about(Z, tidy(2 * atan2(turn.y, turn.x) + spin)), Quaternion(0, 1, 0, 0))
    return about(Z, tidy(2 * atan2(turn.z, turn.w) + spin))
