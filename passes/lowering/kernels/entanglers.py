"""Writes planned steps in a device's own gates: the entanglers of each edge, and the family of each qubit."""

import cython
import numpy as np
from cython.cimports.libc.math import M_PI_2
from cython.cimports.qir.core.kernels.arrays import ConstIntRows, Longs
from cython.cimports.qir.core.kernels.gates import CX, CZ, ECR, ISWAP, RX_SYM, RZ_SYM, WITH
from cython.cimports.qir.core.kernels.geometry import Direction, Quaternion
from cython.cimports.qir.core.kernels.quaternions import inverse, times
from cython.cimports.qir.core.kernels.rows import Rows
from cython.cimports.qir.passes.lowering.kernels.family import Family, rounded
from cython.cimports.qir.passes.lowering.kernels.operand import Choice, Operand
from cython.cimports.qir.passes.lowering.kernels.records import (
    BLOCK,
    COPY,
    EXCHANGE,
    FLUSH,
    FLUSH_TILT,
    FRACTION,
    ISOLATED,
    NEGATIVE,
    PARAMETER,
    QUARTER,
    SYMBOLIC,
    SYMBOLIC_BLOCK,
    Entangler,
    Need,
    Step,
    Word,
    X,
    Y,
    Z,
)
from cython.cimports.qir.passes.lowering.kernels.sphere import (
    arc,
    component,
    half_turn,
    identity,
    image_of,
    is_zero,
    keeps_poles,
    lies_along,
    normalised,
    origin_of,
    quarter_turn,
    scaled,
)
from cython.cimports.qir.passes.lowering.kernels.steps import Steps
from cython.cimports.qir.passes.lowering.kernels.words import Speller

from qir.core.interrupts import poll
from qir.core.table import GateTable
from qir.passes.lowering.edges import EdgeGates

LATE_PULSE = cython.declare(cython.double, 0.5)
"""What it costs, in pulses, if a gate ends one pulse later."""
HORIZON = cython.declare(cython.int, 24)
"""How many gates that need no pulses are looked past."""
STEPS_PER_POLL = cython.declare(cython.int, 4096)
NEVER = cython.declare(cython.double, 1e30)


def write_steps(steps: Steps, edges: EdgeGates, families: list[Family]) -> GateTable:
    writer: _Writer = _Writer(steps, edges, families)
    index: cython.int
    for index in range(steps.count):
        writer.step(steps.at + index)
        if index % STEPS_PER_POLL == 0:
            poll()
    return writer.out.table()


@cython.final
@cython.cclass
class _Writer:
    steps: Steps
    out: Rows
    speller: Speller
    families: list[Family]  # this and the next two by qubit
    owed: cython.pointer[Quaternion]
    free_at: Longs  # if nothing were shared
    edge: ConstIntRows
    entanglers: ConstIntRows  # by edge, its list laid end to end
    memory: bytearray
    row: cython.int  # the source of the step
    line: cython.int

    def __init__(self, steps: Steps, edges: EdgeGates, families: list[Family]) -> None:
        self.steps, self.families, self.speller = steps, families, Speller()
        self.out = Rows(4 * steps.count)
        self.memory = bytearray(steps.qubits * cython.sizeof(Quaternion))
        self.owed = cython.cast(cython.pointer[Quaternion], cython.cast(cython.p_char, self.memory))
        self.free_at = np.zeros(steps.qubits, np.int64)
        self.edge, self.entanglers = edges.edge, edges.entanglers
        qubit: cython.int
        for qubit in range(steps.qubits):
            self.owed[qubit] = identity()

    @cython.cfunc
    def step(self, step: cython.pointer[Step]) -> cython.void:
        start: cython.Py_ssize_t = self.out.count
        row: cython.Py_ssize_t
        operand: Operand = self.speller.first
        self.row, self.line = step.row, self.steps.rows.line[step.row]
        if step.kind == COPY:
            first: cython.Py_ssize_t = step.row
            while first > 0 and self.steps.rows.gate[first - 1] == WITH:
                first -= 1
            for row in range(first, step.row + 1):
                self.out.copy(self.steps.rows, row)
            return
        if step.kind in (BLOCK, SYMBOLIC_BLOCK):
            self.block(step)
        elif step.kind == SYMBOLIC:
            self.load(operand, step, 0)
            self.look(operand, step.next[0], identity())
            self.symbolic(operand, step.angle[Z])
            self.owed[operand.qubit] = operand.owed
        elif step.kind in (FLUSH, FLUSH_TILT):
            self.load(operand, step, 0)
            operand.family.write(self.out, operand.qubit, operand.owed, step.kind == FLUSH, self.line)
            self.owed[operand.qubit] = identity()
        tag: cython.int = self.steps.rows.tag[step.row]
        for row in range(start, self.out.count if tag else start):
            if self.steps.freedom[step.row] == ISOLATED or self.out.qubits[row, 1] >= 0:
                self.out.tag[row] = tag

    @cython.cfunc
    def load(self, operand: Operand, step: cython.pointer[Step], side: cython.int) -> cython.void:
        operand.qubit = step.qubit[side]
        operand.family = cython.cast(Family, self.families[operand.qubit])
        operand.owed = times(step.before[side], self.owed[operand.qubit])

    @cython.cfunc
    def block(self, step: cython.pointer[Step]) -> cython.void:
        speller: Speller = self.speller
        word: cython.pointer[Word] = cython.address(speller.word)
        operand: Operand
        side: cython.int
        stage: cython.int
        for side in range(2):
            operand = speller.second if side else speller.first
            self.load(operand, step, side)
            operand.axes = self.axes(step, side)
            self.look(operand, step.next[side ^ step.iswaps & 1], identity())
        speller.spell(step)
        iswaps: cython.int = step.iswaps
        for stage in range(word.length):
            for side in range(2):
                operand = speller.second if side else speller.first
                operand.owed = times(word.before[stage][side], operand.owed)
                if stage + 1 == word.length:
                    self.look(operand, step.next[side ^ step.iswaps & 1], word.before[stage + 1][side])
                else:
                    axes: cython.int = operand.family.symbolic_axes if stage == 0 and word.symbolic == side else 0
                    operand.need, operand.needs_top = (
                        Need(word.before[stage + 1][side], axes or operand.axes, -1),
                        False,
                    )
            if stage == 1 and word.symbolic >= 0:
                self.symbolic(speller.second if word.symbolic else speller.first, word.angle[stage])
            elif step.kind == SYMBOLIC_BLOCK and step.fractional:
                self.entangle(PARAMETER, word.angle[stage])
            else:
                service: cython.int = EXCHANGE if iswaps else QUARTER if word.angle[stage] == M_PI_2 else FRACTION
                self.entangle(service, word.angle[stage])
                iswaps -= iswaps > 0
        self.owed[speller.first.qubit] = times(word.before[word.length][0], speller.first.owed)
        self.owed[speller.second.qubit] = times(word.before[word.length][1], speller.second.owed)

    @cython.cfunc
    @cython.exceptval(check=False)
    def listed(self, a: cython.int, b: cython.int) -> cython.pointer[Entangler]:
        return cython.cast(cython.pointer[Entangler], cython.address(self.entanglers[self.edge[a, b], 0]))

    @cython.cfunc
    @cython.exceptval(check=False)
    def axes(self, step: cython.pointer[Step], side: cython.int) -> cython.int:
        """Those that the gates of a block may have on one of its qubits."""
        wanted: cython.int = EXCHANGE if step.iswaps else QUARTER
        if step.fractional and step.angle[Z] != M_PI_2:
            wanted = PARAMETER if step.kind == SYMBOLIC_BLOCK else FRACTION if step.angle[Z] else QUARTER
        gate: cython.pointer[Entangler] = self.listed(step.qubit[0], step.qubit[1])
        axes: cython.int = 0
        while gate.serves:
            if gate.serves & wanted:
                axes |= 1 << gate.axis[gate.qubit[0] != step.qubit[side]]
            gate += 1
        return axes

    @cython.cfunc
    def look(self, operand: Operand, link: cython.int, turn: Quaternion) -> cython.void:
        """Takes an operand's need from the step that follows after `turn`."""
        step: cython.pointer[Step] = self.steps.at + (link >> 1)
        operand.need = Need(times(step.before[link & 1], turn), 1 << Z, link)
        operand.needs_top = step.kind in (FLUSH, FLUSH_TILT)
        if step.kind == SYMBOLIC:
            operand.need.axes = cython.cast(Family, self.families[step.qubit[0]]).symbolic_axes
        elif not operand.needs_top:
            operand.need.axes = self.axes(step, link & 1)
            if _takes_any_frame(step, link & 1):
                operand.need.axes = 0
            elif step.angle[X] != 0 and step.angle[Z] == 0:
                operand.need.turn = times(quarter_turn(Y, -1), operand.need.turn)

    @cython.cfunc
    def look_further(self, operand: Operand, axis: cython.int) -> cython.void:
        """Passes over the gates that will find a qubit aligned already, to the one that its spin and sign matter to."""
        for _ in range(HORIZON):
            link: cython.int = operand.need.link
            if link < 0 or operand.needs_top or not operand.need.axes & 1 << axis or not keeps_poles(operand.need.turn):
                return
            step: cython.pointer[Step] = self.steps.at + (link >> 1)
            if step.kind == SYMBOLIC:
                self.look(operand, step.next[0], operand.need.turn)
                continue
            if step.angle[X] != 0 or (step.gates > 1 and (axis == X or step.angle[Z] == 0)):
                return
            turn: Quaternion = operand.need.turn
            gate: cython.int = self.listed(step.qubit[0], step.qubit[1]).gate
            if step.gates == 1 and gate in (CX, CZ):
                turn = times(quarter_turn(Z, 1), turn)
            elif step.gates == 1 and gate == ECR and axis == Z:
                turn = times(half_turn(X), turn)
            self.look(operand, step.next[(link ^ step.iswaps) & 1], turn)

    @cython.cfunc
    def entangle(self, service: cython.int, angle: cython.double) -> cython.void:
        """Rotates the two operands about their true ZZ, with the gate and the signs that cost least."""
        first: Operand = self.speller.first
        second: Operand = self.speller.second
        gate: cython.pointer[Entangler] = self.listed(first.qubit, second.qubit)
        best: cython.pointer[Entangler] = cython.NULL
        choices = cython.declare(Choice[2][2])  # by operand of the gate, and by whether its sign is negative
        chosen = cython.declare(Choice[2])
        lowest: cython.double = NEVER
        flips: cython.int = 0
        pulse_cycles: cython.double = max(first.family.pulse_cycles, 1)
        i: cython.int
        while gate.serves:
            if gate.serves & service:
                bound: cython.bint = service == FRACTION and not gate.serves & NEGATIVE
                a: Operand = first if gate.qubit[0] == first.qubit else second
                b: Operand = second if gate.qubit[0] == first.qubit else first
                choosy: cython.bint = bound or first.axes & first.axes - 1 or second.axes & second.axes - 1
                self.weigh(a, gate, 0, choosy, choices[0])
                self.weigh(b, gate, 1, choosy, choices[1])
                for i in range(4):
                    if bound and (i in (1, 2)) != (angle < 0):
                        continue
                    end: cython.longlong = gate.cycles + max(
                        self.free_at[a.qubit] + choices[0][i & 1].pulses * a.family.pulse_cycles,
                        self.free_at[b.qubit] + choices[1][i >> 1].pulses * b.family.pulse_cycles,
                    )
                    cost: cython.double = choices[0][i & 1].cost + choices[1][i >> 1].cost
                    cost += LATE_PULSE * (end - self.free_at[first.qubit]) / pulse_cycles
                    if cost < lowest - 1e-6:
                        lowest, best, flips = cost, gate, i
                        chosen[0], chosen[1] = choices[0][i & 1], choices[1][i >> 1]
            gate += 1
        if best.qubit[0] != first.qubit:
            first, second = second, first
        self.play(first, chosen[0], best.axis[0], 1 - 2 * (flips & 1))
        self.play(second, chosen[1], best.axis[1], 1 - (flips & 2))
        self.add(best, first, second, service, -angle if flips in (1, 2) else angle)

    @cython.cfunc
    def add(
        self, gate: cython.pointer[Entangler], a: Operand, b: Operand, service: cython.int, angle: cython.double
    ) -> cython.void:
        """Adds a gate for a rotation of the played state about its axes, and owes what it does besides."""
        if service in (QUARTER, EXCHANGE) and angle < 0:
            a.owed, b.owed = times(a.owed, half_turn(gate.axis[0])), times(b.owed, half_turn(gate.axis[1]))
            angle = M_PI_2
        a.owed, b.owed = times(a.owed, inverse(_local(gate, 0))), times(b.owed, inverse(_local(gate, 1)))
        if service == FRACTION and rounded(angle) != 0:
            angle = rounded(angle)
        has_angle: cython.bint = gate.gate not in (CX, CZ, ECR, ISWAP)
        row: cython.Py_ssize_t = self.out.add(gate.gate, a.qubit, b.qubit, -1, angle if has_angle else 0, self.line)
        if service == PARAMETER:
            self.out.arg[row] = self.steps.rows.arg[self.row]
        self.free_at[a.qubit] = self.free_at[b.qubit] = max(self.free_at[a.qubit], self.free_at[b.qubit]) + gate.cycles
        if service == EXCHANGE:
            a.qubit, b.qubit, a.family, b.family = b.qubit, a.qubit, b.family, a.family

    @cython.cfunc
    def weigh(
        self,
        operand: Operand,
        gate: cython.pointer[Entangler],
        side: cython.int,
        choosy: cython.bint,
        choices: cython.pointer[Choice],
    ) -> cython.void:
        """The best way to each end of the gate's axis. Unless `choosy`, a qubit that is at one stays there."""
        axis: cython.int = gate.axis[side]
        direction: Direction = origin_of(operand.owed, Z)
        below: cython.bint = component(direction, axis) < 0
        if not choosy and lies_along(direction, axis):
            choices[below], choices[1 - below] = Choice(identity(), 0, 0), Choice(identity(), 0, NEVER)
            return
        need: Need = operand.need
        needs_top: cython.bint = operand.needs_top
        self.look_further(operand, axis)
        choices[0] = operand.align(axis, 1, _local(gate, side))
        choices[1] = operand.align(axis, -1, _local(gate, side))
        operand.need, operand.needs_top = need, needs_top

    @cython.cfunc
    def play(self, operand: Operand, choice: Choice, axis: cython.int, sign: cython.int) -> cython.void:
        if not (is_zero(choice.turn.x) and is_zero(choice.turn.y) and is_zero(choice.turn.z)):
            exact: cython.bint = axis == X or operand.family.phase_gate < 0
            played: Quaternion = operand.family.write(self.out, operand.qubit, choice.turn, exact, self.line)
            operand.owed = times(operand.owed, inverse(played))
            self.free_at[operand.qubit] += choice.pulses * operand.family.pulse_cycles
        # Rounding errors would otherwise add up along the qubit, until they cost a pulse.
        error: Quaternion = arc(scaled(image_of(operand.owed, axis), sign), Z, 1, X)
        operand.owed = normalised(times(error, operand.owed))

    @cython.cfunc
    def symbolic(self, operand: Operand, factor: cython.double) -> cython.void:
        best: Choice = Choice(identity(), 0, NEVER)
        need: Need = operand.need
        needs_top: cython.bint = operand.needs_top
        best_axis: cython.int = Z
        best_sign: cython.int = 1
        axis: cython.int
        sign: cython.int
        for axis in (X, Z):  # On a tie, X leaves the frame as it is.
            if operand.family.symbolic_axes & 1 << axis:
                self.look_further(operand, axis)
                for sign in (1, -1):
                    choice: Choice = operand.align(axis, sign, identity())
                    choice.cost += axis == X or operand.family.phase_gate < 0
                    if choice.cost < best.cost:
                        best, best_axis, best_sign = choice, axis, sign
                operand.need, operand.needs_top = need, needs_top
        self.play(operand, best, best_axis, best_sign)
        gate: cython.int = RX_SYM if best_axis == X else RZ_SYM
        row: cython.Py_ssize_t = self.out.add(gate, operand.qubit, -1, -1, best_sign * factor, self.line)
        self.out.arg[row] = self.steps.rows.arg[self.row]


@cython.cfunc
@cython.exceptval(check=False)
def _local(gate: cython.pointer[Entangler], side: cython.int) -> Quaternion:
    """What a gate does to one qubit after its rotation about both."""
    if gate.gate in (CX, CZ):
        return quarter_turn(gate.axis[side], -1)
    return half_turn(X) if gate.gate == ECR and side == 0 else identity()


@cython.cfunc
@cython.exceptval(check=False)
def _takes_any_frame(step: cython.pointer[Step], side: cython.int) -> cython.bint:
    """Whether a block is a SWAP, or moves this qubit."""
    is_swap: cython.bint = step.angle[X] == step.angle[Y] == step.angle[Z] and step.angle[Z] in (0, M_PI_2)
    return step.kind == BLOCK and (is_swap or (step.moves and side == 0))
