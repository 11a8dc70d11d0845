"""The partial solutions of the search, in slots of one block of memory."""

import cython
import numpy as np
from cython.cimports.libc.string import memcpy
from cython.cimports.qir.core.kernels.arrays import ConstInts
from cython.cimports.qir.passes.mapping.kernels.chip import Chip
from cython.cimports.qir.passes.mapping.kernels.nodes import Nodes
from cython.cimports.qir.passes.mapping.kernels.records import (
    FENCE,
    FRESH,
    HEADROOM,
    MOVE,
    SWAP,
    WINDOW,
    Move,
    Node,
    Qubit,
    State,
    Wire,
    operand_of,
)


class States:
    """Slot 0 starts as the state before the first node, with the wires at `places`."""

    def __init__(self, nodes: Nodes, chip: Chip, slots: int, places: ConstInts) -> None:
        self.nodes = nodes
        self.chip = chip
        size = cython.sizeof(State) + nodes.wires * cython.sizeof(Wire) + chip.qubits * cython.sizeof(Qubit)
        self.size = 8 * chip.rivals.shape[0] + (size + 7 & ~7)
        self.memory = bytearray(slots * self.size)
        self.start = cython.cast(cython.p_char, self.memory)
        self.in_use = np.zeros(slots, np.uint8)
        self.cursor = 0
        state: cython.pointer[State] = self.at(0)
        state.trail = -1
        i: cython.int
        for i in range(chip.qubits):
            self.qubits_of(state)[i] = Qubit(-1, 0, FRESH)
        for i in range(nodes.wires):
            self.wires_of(state)[i] = Wire(places[i], nodes.first[i], -1, nodes.at[nodes.first[i]].tail)
            self.qubits_of(state)[places[i]].wire = i

    def at(self, slot: cython.int) -> cython.pointer[State]:
        return cython.cast(cython.pointer[State], self.start + slot * self.size)

    def blocked_of(self, state: cython.pointer[State]) -> cython.p_ulonglong:
        return cython.cast(cython.p_ulonglong, state + 1)

    def wires_of(self, state: cython.pointer[State]) -> cython.pointer[Wire]:
        return cython.cast(cython.pointer[Wire], self.blocked_of(state) + self.chip.rivals.shape[0])

    def qubits_of(self, state: cython.pointer[State]) -> cython.pointer[Qubit]:
        return cython.cast(cython.pointer[Qubit], self.wires_of(state) + self.nodes.wires)

    def release_all(self) -> cython.void:
        self.in_use[:] = 0
        self.cursor = 0

    def after(self, move: cython.pointer[Move]) -> cython.int:
        """Makes the state that a move leads to, in a slot that is not in use."""
        while self.in_use[self.cursor]:
            self.cursor += 1
        self.in_use[self.cursor] = True
        state: cython.pointer[State] = self.at(self.cursor)
        memcpy(state, self.at(move.parent), self.size)
        state.price, state.distance, state.urgency = move.price, move.distance, move.urgency
        state.layout, state.goal = move.layout, move.goal
        i: cython.int
        for i in range(move.count):
            self.qubits_of(state)[move.place[i]] = move.after[i]
            if move.after[i].wire >= 0:
                self.wires_of(state)[move.after[i].wire].qubit = move.place[i]
        if self.chip.rivals.shape[0] and move.count > 1:
            self._block(state, move)
        if move.action != SWAP and move.action != MOVE:
            self._finish(state, move.goal)
        return self.cursor

    def finished(self, state: cython.pointer[State], index: cython.int, operand: cython.int) -> Wire:
        """An operand's wire once node `index` is done. Nodes that were done out of turn come off its tail."""
        wire: cython.int = self.nodes.at[index].wire[operand]
        result: Wire = self.wires_of(state)[wire]
        done: cython.ulonglong = state.done | cython.cast(cython.ulonglong, 1) << (index - state.base)
        later: cython.int = result.next
        result.group, result.next, result.tail = self.nodes.at[index].group[operand], -1, 0
        while True:
            node: cython.pointer[Node] = self.nodes.at + later
            rest: cython.ulonglong = done >> (later - state.base) if later - state.base < WINDOW else 0
            if not rest & 1 and result.next < 0:
                result.next, result.tail = later, node.tail
            elif rest & 1 and result.next >= 0:
                result.tail -= node.cycles
            if not rest:
                return result
            later = node.next[operand_of(node, wire)]

    def _block(self, state: cython.pointer[State], move: cython.pointer[Move]) -> cython.void:
        """Marks the rivals of the move's CZs, and slides the masks on so that they cover its end."""
        blocked: cython.p_ulonglong = self.blocked_of(state)
        shift: cython.int = move.after[1].ready + HEADROOM - 64 - state.origin
        i: cython.int
        for i in range(3):
            rival: cython.int = 0
            while move.taken[i] and self.chip.rivals[move.edge[i], rival] >= 0:
                blocked[self.chip.rivals[move.edge[i], rival]] |= move.taken[i]
                rival += 1
        if shift > 0:
            state.origin += shift
            for i in range(self.chip.rivals.shape[0]):
                blocked[i] = blocked[i] >> shift if shift < 64 else 0

    def _finish(self, state: cython.pointer[State], index: cython.int) -> cython.void:
        node: cython.pointer[Node] = self.nodes.at + index
        operand: cython.int
        for operand in range(node.width):
            self.wires_of(state)[node.wire[operand]] = self.finished(state, index, operand)
        if node.kind == FENCE:
            self._synchronise(state, node)
        state.done |= cython.cast(cython.ulonglong, 1) << (index - state.base)
        while state.done & 1:
            state.done >>= 1
            state.base += 1

    def _synchronise(self, state: cython.pointer[State], fence: cython.pointer[Node]) -> cython.void:
        ready: cython.int = 0
        row: cython.int
        for _ in range(2):
            for row in range(fence.first_row, fence.last_row + 1):
                place: cython.int = self.wires_of(state)[self.nodes.rows.qubits[row, 0]].qubit
                ready = self.qubits_of(state)[place].ready = max(ready, self.qubits_of(state)[place].ready)
