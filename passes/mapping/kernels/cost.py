"""Scores a state, in CZs. Three terms add up:

- the price of the gates so far;
- when the program would end if nothing more had to move, as a soft maximum over the wires, so that nearly critical
  wires count too;
- how far apart the wires of the coming nodes are, each node weighing less the more nodes come before it on its wires.
"""

import cython
import numpy as np
from cython.cimports.libc.math import logf
from cython.cimports.qir.core.kernels.noise import mixed
from cython.cimports.qir.passes.mapping.kernels.chip import Chip
from cython.cimports.qir.passes.mapping.kernels.records import (
    PARTNERS,
    WINDOW,
    Move,
    Node,
    Partners,
    Qubit,
    State,
    Tuning,
    Wire,
)
from cython.cimports.qir.passes.mapping.kernels.states import States

FAINTEST = 0.03


class Cost:
    """States that have done the same nodes share a forecast: each wire's coming partners, and each node's weight."""

    def __init__(self, chip: Chip, states: States, tuning: Tuning) -> None:
        self.chip = chip
        self.nodes = states.nodes
        self.states = states
        self.tuning = tuning
        self.reach = int(40 * tuning.softness)
        self.urgencies = np.exp(np.arange(-self.reach, self.reach + 1) / tuning.softness)
        weights = tuning.decay ** np.arange(WINDOW, dtype=float)
        self.level_weights = weights[weights >= FAINTEST]
        self.levels = np.zeros(self.nodes.wires, np.int32)
        self.forecast_count = 0
        self.forecast_keys = np.zeros(tuning.width, np.int64)
        self.node_weights = np.zeros(tuning.width * WINDOW)
        self.memory = bytearray(tuning.width * self.nodes.wires * cython.sizeof(Partners))
        self.partners = cython.cast(cython.pointer[Partners], cython.cast(cython.p_char, self.memory))

    def survey(self, state: cython.pointer[State]) -> cython.void:
        """Sets `forecast`, `distance`, `horizon` and `urgency` afresh."""
        wires: cython.pointer[Wire] = self.states.wires_of(state)
        qubits: cython.pointer[Qubit] = self.states.qubits_of(state)
        wire: cython.int
        i: cython.int
        state.forecast = self._forecast(state)
        state.distance = state.urgency = state.horizon = 0
        for wire in range(self.nodes.wires):
            partners: cython.pointer[Partners] = self.partners + state.forecast * self.nodes.wires + wire
            for i in range(partners.count):
                state.distance += (
                    0.5 * partners.weight[i] * self.chip.far[wires[wire].qubit, wires[partners.wire[i]].qubit]
                )
            state.horizon = max(state.horizon, qubits[wires[wire].qubit].ready + wires[wire].tail)
        for wire in range(self.nodes.wires):
            state.urgency += self.urgency_of(state, qubits[wires[wire].qubit].ready, wires[wire].tail)

    def urgency_of(self, state: cython.pointer[State], ready: cython.int, tail: cython.int) -> cython.double:
        """What a wire adds to `urgency`."""
        return self.urgencies[max(0, min(2 * self.reach, ready + tail - state.horizon + self.reach))]

    def weight(self, state: cython.pointer[State], index: cython.int) -> cython.double:
        return self.node_weights[state.forecast * WINDOW + index - state.base]

    def spread(self, node: cython.pointer[Node], places: cython.p_int) -> cython.double:
        """The price of the SWAPs that a node needs with its operands at `places`."""
        if node.width < 3:
            return self.chip.far[places[0], places[1]] if node.width == 2 else 0
        ends: cython.double = node.pull[0] * self.chip.far[places[1], places[2]]
        ends += node.pull[1] * self.chip.far[places[0], places[2]] + node.pull[2] * self.chip.far[places[0], places[1]]
        return ends - node.slack

    def distance_after(self, state: cython.pointer[State], move: cython.pointer[Move]) -> cython.double:
        wires: cython.pointer[Wire] = self.states.wires_of(state)
        distance: cython.double = state.distance
        moved: cython.int
        other: cython.int
        i: cython.int
        for moved in range(move.count):
            wire: cython.int = move.after[moved].wire
            if wire < 0 or wires[wire].qubit == move.place[moved]:
                continue
            partners: cython.pointer[Partners] = self.partners + state.forecast * self.nodes.wires + wire
            for i in range(partners.count):
                old: cython.int = wires[partners.wire[i]].qubit
                new: cython.int = old
                for other in range(move.count):
                    new = move.place[other] if move.after[other].wire == partners.wire[i] else new
                change: cython.double = self.chip.far[move.place[moved], new] - self.chip.far[wires[wire].qubit, old]
                distance += partners.weight[i] * change * (1 if new == old else 0.5)
        return distance

    def score(
        self, state: cython.pointer[State], price: cython.double, distance: cython.double, urgency: cython.double
    ) -> cython.double:
        end: cython.double = state.horizon + self.tuning.softness * logf(max(urgency, 1e-9))
        return price + self.tuning.distance_weight * distance + self.tuning.time_weight * end

    def _forecast(self, state: cython.pointer[State]) -> cython.int:
        key: cython.longlong = mixed(state.done) + state.base
        slot: cython.int
        for slot in range(self.forecast_count):
            if self.forecast_keys[slot] == key:
                return slot
        slot = self.forecast_count
        self.forecast_keys[slot] = key
        self.forecast_count += 1
        partners: cython.pointer[Partners] = self.partners + slot * self.nodes.wires
        offset: cython.int
        operand: cython.int
        for offset in range(self.nodes.wires):
            partners[offset].count = self.levels[offset] = 0
        self.node_weights[slot * WINDOW : (slot + 1) * WINDOW] = 0
        for offset in range(min(self.tuning.lookahead, self.nodes.count - state.base)):
            node: cython.pointer[Node] = self.nodes.at + state.base + offset
            if node.width < 2 or (offset < WINDOW and state.done >> offset & 1):
                continue
            level: cython.int = 0
            for operand in range(node.width):
                level = max(level, self.levels[node.wire[operand]])
            for operand in range(node.width):
                self.levels[node.wire[operand]] = level + 1
            if level >= self.level_weights.shape[0]:
                continue
            if offset < WINDOW:
                self.node_weights[slot * WINDOW + offset] = self.level_weights[level]
            for operand in range(0 if node.width == 3 else 2, 3):
                a: cython.int = node.wire[operand == 0]
                b: cython.int = node.wire[2 - (operand == 2)]
                self._expect(partners + a, b, node.pull[operand] * self.level_weights[level])
                self._expect(partners + b, a, node.pull[operand] * self.level_weights[level])
        return slot

    def _expect(self, partners: cython.pointer[Partners], wire: cython.int, weight: cython.double) -> cython.void:
        i: cython.int
        for i in range(partners.count):
            if partners.wire[i] == wire:
                partners.weight[i] += weight
                return
        if partners.count < PARTNERS:
            partners.wire[partners.count], partners.weight[partners.count] = wire, weight
            partners.count += 1
