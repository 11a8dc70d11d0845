"""A table of what each cycle has been promised to, which enforces the rules of `Resources`.

Cycles come in pages of 64, made on demand, so a long wait costs nothing. A page holds a bit mask for each busy
qubit, each parked qubit and each forbidden edge, and for each channel and cycle the waveform that it carries.
"""

import cython
import numpy as np
from cython.cimports.qir.passes.scheduling.kernels.claims import Claim

from qir.core.devices.resources import Resources


class Reservations:
    """With `backward`, time runs from the end of the program, so that a claim's last cycle is its true start."""

    def __init__(self, resources: Resources, backward: bool = False) -> None:
        generators = int(resources.generator.max()) + 1
        self.qubits = len(resources.generator)
        self.backward = backward
        self.generator = resources.generator
        self.feedline = np.where(resources.feedline < 0, -1, resources.feedline + generators).astype(np.int32)
        self.edge = resources.edge
        self.parked = resources.parked
        self.conflicts = resources.conflicts
        self.masks = np.zeros((4, 2 * self.qubits + len(resources.parked)), np.int64)
        self.waveforms = np.zeros((4, 64 * (generators + int(resources.feedline.max()) + 1) + 1), np.int32)
        self.pages = dict[int, int]()
        self.recent_number = np.full(256, -1, np.int64)
        self.recent_page = np.zeros(256, np.int32)

    def earliest(self, claim: Claim, cycle: cython.longlong) -> cython.longlong:
        """The first start, from `cycle` on, at which the claim breaks no rule."""
        offset: cython.longlong = 0
        page: cython.int
        token: cython.int
        while offset < claim.cycles:
            page = self._page(cycle + offset)
            token = self.waveforms[page, 64 * claim.channel + ((cycle + offset) & 63)] if claim.channel >= 0 else 0
            if self._taken(claim, page, cycle + offset):
                cycle += offset + 1
                offset = 0
            elif token != 0 and token != self._token(claim, offset):
                cycle += 1
                offset = 0
            else:
                offset += 1
        return cycle

    def shared(self, claim: Claim, cycle: cython.longlong) -> cython.bint:
        """Whether a claim that fits at `cycle` would find its waveform on the channel already."""
        page: cython.int = self._page(cycle)
        return claim.channel >= 0 and self.waveforms[page, 64 * claim.channel + (cycle & 63)] != 0

    def reserve(self, claim: Claim, start: cython.longlong) -> cython.void:
        cycle: cython.longlong
        bit: cython.longlong
        page: cython.int
        edge: cython.int
        i: cython.int
        for cycle in range(start, start + claim.cycles):
            page = self._page(cycle)
            bit = cython.cast(cython.ulonglong, 1) << (cycle & 63)
            self.masks[page, claim.a] |= bit
            if claim.channel >= 0:
                self.waveforms[page, 64 * claim.channel + (cycle & 63)] = self._token(claim, cycle - start)
            if claim.b < 0:
                continue
            self.masks[page, claim.b] |= bit
            edge = self.edge[claim.a, claim.b]
            for i in range(self.parked.shape[1]):
                if self.parked[edge, i] >= 0:
                    self.masks[page, self.qubits + self.parked[edge, i]] |= bit
            for i in range(self.conflicts.shape[1]):
                if self.conflicts[edge, i] >= 0:
                    self.masks[page, 2 * self.qubits + self.conflicts[edge, i]] |= bit

    def _taken(self, claim: Claim, page: cython.int, cycle: cython.longlong) -> cython.bint:
        taken: cython.longlong = self.masks[page, claim.a] | self.masks[page, self.qubits + claim.a]
        edge: cython.int
        i: cython.int = 0
        if claim.b >= 0:
            edge = self.edge[claim.a, claim.b]
            taken |= self.masks[page, claim.b] | self.masks[page, self.qubits + claim.b]
            taken |= self.masks[page, 2 * self.qubits + edge]
            while self.parked[edge, i] >= 0:
                taken |= self.masks[page, self.parked[edge, i]]
                i += 1
        return (taken >> (cycle & 63)) & 1

    def _token(self, claim: Claim, offset: cython.longlong) -> cython.int:
        """Marking the true start makes claims that overlap agree on it."""
        return 2 * claim.waveform + (offset == (claim.cycles - 1 if self.backward else 0))

    def _page(self, cycle: cython.longlong) -> cython.int:
        number: cython.longlong = cycle >> 6
        if self.recent_number[number & 255] != number:
            if len(self.pages) == self.masks.shape[0]:
                self.masks = np.concatenate([self.masks, np.zeros_like(self.masks)])
                self.waveforms = np.concatenate([self.waveforms, np.zeros_like(self.waveforms)])
            self.recent_number[number & 255] = number
            self.recent_page[number & 255] = self.pages.setdefault(number, len(self.pages))
        return self.recent_page[number & 255]
