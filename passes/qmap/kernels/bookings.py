"""The machine state of the Qmap paper: which resource is taken when, for a schedule that grows gate by gate.

Every site (a qubit or an edge) and every channel (a generator or a feedline) has a track of its latest `depth`
bookings, which do not overlap. Older ones are forgotten, and nothing may start before the last of those has ended.
So the state has a fixed size, whatever the length of the circuit and of its operations.
"""

import cython
import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memcpy, memmove, memset
from cython.cimports.qir.core.kernels.gates import MEASURE, RESET
from cython.cimports.qir.passes.qmap.kernels.natives import Native

from qir.core.devices.resources import Resources

# A track is two cells and then its bookings, the latest first. An empty booking is all zeros.
FORGOTTEN = cython.declare(cython.int, 0)
FREE = cython.declare(cython.int, 1)  # for a qubit, the end of its last operation
FIRST = cython.declare(cython.int, 2)
# The cells of a booking.
START = cython.declare(cython.int, 0)
END = cython.declare(cython.int, 1)
KIND = cython.declare(cython.int, 2)
ANGLE = cython.declare(cython.int, 3)
HOLDERS = cython.declare(cython.int, 4)
CELLS = cython.declare(cython.int, 5)
CELL_BYTES = cython.declare(cython.int, 8)


@cython.cfunc
@cython.exceptval(check=False)
def _kind(op: Native) -> cython.longlong:
    return op.gate if op.gate == MEASURE else cython.cast(cython.longlong, op.arg) << 8 | op.gate


@cython.cfunc
@cython.exceptval(check=False)
def _angle_bits(op: Native) -> cython.longlong:
    bits: cython.longlong = 0
    memcpy(cython.address(bits), cython.address(op.radians), CELL_BYTES)
    return bits


class Bookings:
    def __init__(self, resources: Resources, depth: int) -> None:
        self.qubits = len(resources.generator)
        self.depth = depth
        self.edge = resources.edge
        self.rivals = resources.rival_sites
        self.site_cycles = np.maximum(np.concatenate([resources.rotation_cycles, resources.cz_cycles]), 1)
        self.measure_cycles = np.maximum(resources.measure_cycles, 1)
        self.reset_cycles = np.maximum(resources.reset_cycles, 1)
        self.preset_radians = np.radians(resources.preset_degrees)
        self.free_rotation_cycles = resources.free_rotation_cycles if resources.preset_degrees else 0
        first_generator = len(self.site_cycles)
        first_feedline = first_generator + int(resources.generator.max()) + 1
        count = first_feedline + int(resources.feedline.max()) + 1
        self.generator_track = np.where(resources.generator < 0, -1, resources.generator + first_generator)
        self.feedline_track = np.where(resources.feedline < 0, -1, resources.feedline + first_feedline)
        self.tracks = np.zeros((count, FIRST + depth * CELLS), np.int64)
        self.saved = np.zeros_like(self.tracks)
        self.is_saved = np.zeros(count, np.uint8)
        self.saved_tracks = np.zeros(count, np.int32)
        self.saved_count = 0
        self.on_trial = False

    def native(self, gate: cython.int, a: cython.int, b: cython.int, radians: cython.double) -> Native:
        """An operation with its duration, as `Resources.durations` has it. Any other one-qubit gate is one pulse."""
        op = cython.declare(Native)
        op.gate, op.a, op.b, op.radians, op.arg, op.line, op.tag = gate, a, b, radians, 0, 0, 0
        op.cycles = self.site_cycles[self._site(op)]
        if gate in (MEASURE, RESET):
            op.cycles = self.measure_cycles[a] if gate == MEASURE else self.reset_cycles[a]
        elif b < 0 and op.cycles < self.free_rotation_cycles and not self._is_preset(radians):
            op.cycles = self.free_rotation_cycles
        return op

    def free(self, qubit: cython.int) -> cython.longlong:
        return self.tracks[qubit, FREE]

    def hold(self, qubit: cython.int, until: cython.longlong) -> cython.void:
        """Keeps a qubit idle, as a barrier or a wait does. A CZ may still park it."""
        self._edit(qubit)[FREE] = until

    def earliest(self, op: Native, start: cython.longlong) -> cython.longlong:
        """The first cycle from `start` on at which `op` follows all else on its qubits and breaks no rule."""
        site: cython.int = self._site(op)
        channel: cython.int = self._channel(op)
        tried: cython.longlong = -1
        start = max(start, self.free(op.a), self.free(op.b) if op.b >= 0 else 0)
        while start != tried:
            tried = start
            index: cython.int = 0
            while self.rivals[site, index] >= 0:
                start = self._gap(self.rivals[site, index], op, start, False)
                index += 1
            if channel >= 0:
                start = self._gap(channel, op, start, True)
        return start

    def book(self, op: Native, start: cython.longlong) -> cython.longlong:
        """Takes the resources at a cycle that `earliest` gave, and returns the end."""
        end: cython.longlong = start + op.cycles
        self._insert(self._site(op), op, start)
        if self._channel(op) >= 0:
            self._insert(self._channel(op), op, start)
        self.hold(op.a, end)
        if op.b >= 0:
            self.hold(op.b, end)
        return end

    def cancel(self, op: Native, start: cython.longlong) -> cython.void:
        """Gives back the resources of a pulse that is the last operation on its qubit."""
        self._remove(op.a, start)
        if self._channel(op) >= 0:
            self._remove(self._channel(op), start)
        self.hold(op.a, start)

    def clash(self, one: Native, other: Native) -> cython.bint:
        """Whether two operations cannot start in the same cycle."""
        if one.a == other.a or one.a == other.b or one.b == other.a or one.b == other.b >= 0:
            return True
        if self._channel(one) == self._channel(other) >= 0:
            return _kind(one) != _kind(other) or one.radians != other.radians or one.cycles != other.cycles
        site: cython.int = self._site(one)
        wanted: cython.int = self._site(other)
        index: cython.int = 0
        while self.rivals[site, index] >= 0 and self.rivals[site, index] != wanted:
            index += 1
        return self.rivals[site, index] == wanted

    def begin_trial(self) -> cython.void:
        self.on_trial = True

    def end_trial(self) -> cython.void:
        """Undoes all that was booked since `begin_trial`."""
        while self.saved_count:
            self.saved_count -= 1
            track: cython.int = self.saved_tracks[self.saved_count]
            memcpy(
                cython.address(self.tracks[track, 0]),
                cython.address(self.saved[track, 0]),
                self.tracks.shape[1] * CELL_BYTES,
            )
            self.is_saved[track] = False
        self.on_trial = False

    def _is_preset(self, radians: cython.double) -> cython.bint:
        index: cython.int
        for index in range(self.preset_radians.shape[0]):
            if fabs(fabs(radians) - self.preset_radians[index]) < 1e-9:
                return True
        return False

    def _site(self, op: Native) -> cython.int:
        return op.a if op.b < 0 else self.qubits + self.edge[op.a, op.b]

    def _channel(self, op: Native) -> cython.int:
        if op.b >= 0 or op.gate == RESET:
            return -1
        return self.feedline_track[op.a] if op.gate == MEASURE else self.generator_track[op.a]

    def _edit(self, track: cython.int) -> cython.p_longlong:
        cells: cython.p_longlong = cython.address(self.tracks[track, 0])
        if self.on_trial and not self.is_saved[track]:
            memcpy(cython.address(self.saved[track, 0]), cells, self.tracks.shape[1] * CELL_BYTES)
            self.is_saved[track] = True
            self.saved_tracks[self.saved_count] = track
            self.saved_count += 1
        return cells

    def _gap(self, track: cython.int, op: Native, start: cython.longlong, may_join: cython.bint) -> cython.longlong:
        """The first cycle from `start` on at which `op` fits between a track's bookings, or joins its like."""
        slots: cython.p_longlong = cython.address(self.tracks[track, FIRST])
        count: cython.int = 0
        start = max(start, self.tracks[track, FORGOTTEN])
        while count < self.depth and slots[count * CELLS + END] > start:
            count += 1
        while count:
            count -= 1
            slot: cython.p_longlong = slots + count * CELLS
            if start + op.cycles <= slot[START]:
                break
            alike: cython.bint = may_join and slot[KIND] == _kind(op) and slot[ANGLE] == _angle_bits(op)
            if alike and start <= slot[START] and slot[END] - slot[START] == op.cycles:
                return slot[START]
            start = slot[END]
        return start

    def _insert(self, track: cython.int, op: Native, start: cython.longlong) -> cython.void:
        cells: cython.p_longlong = self._edit(track)
        slot: cython.p_longlong = cells + FIRST
        oldest: cython.p_longlong = slot + (self.depth - 1) * CELLS
        if oldest[START] > start:
            cells[FORGOTTEN] = start + op.cycles
            return
        while slot[START] > start:
            slot += CELLS
        if slot[HOLDERS] == 0 or slot[START] != start:
            cells[FORGOTTEN] = max(cells[FORGOTTEN], oldest[END])
            memmove(slot + CELLS, slot, (oldest - slot) * CELL_BYTES)
            slot[START], slot[END] = start, start + op.cycles
            slot[KIND], slot[ANGLE], slot[HOLDERS] = _kind(op), _angle_bits(op), 0
        slot[HOLDERS] += 1

    def _remove(self, track: cython.int, start: cython.longlong) -> cython.void:
        slot: cython.p_longlong = self._edit(track) + FIRST
        oldest: cython.p_longlong = slot + (self.depth - 1) * CELLS
        if start < self.tracks[track, FORGOTTEN]:
            return
        while slot[START] > start:
            slot += CELLS
        slot[HOLDERS] -= 1
        if slot[HOLDERS] == 0:
            memmove(slot, slot + CELLS, (oldest - slot) * CELL_BYTES)
            memset(oldest, 0, CELLS * CELL_BYTES)
