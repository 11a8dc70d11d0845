"""Runs a program with its measured bits left open, and recovers the branches and loops that depend on them."""

from __future__ import annotations

from functools import cache

from qir.core.conditions import Combine, Compare, Condition, negate
from qir.core.devices.device import Device
from qir.core.diagnostics import QirError, warn
from qir.core.eqasm.addresses import addresses_of
from qir.core.eqasm.instructions import Bundle, Instruction, number
from qir.core.gates import Gate
from qir.core.limits import MAX_NESTING
from qir.core.program import For, If, While
from qir.core.timing import feedback_cycles
from qir.frontends.eqasm.bits import Bits
from qir.frontends.eqasm.jumps import Jumps
from qir.frontends.eqasm.machine import State
from qir.frontends.eqasm.timeline import Timeline, Unstructured, native
from qir.frontends.eqasm.values import TESTS, Counter, pass_count

SPARE_STEPS = 1_000_000
"""A program may take this many steps beyond a few for each of its statements."""

_MAX_WIDENINGS = 40
_NOT_NESTED = "the jumps from here do not nest as an if, an if with an else, or a loop with one exit"


class TooLong(QirError):
    """The budget of steps is spent."""


class Execution:
    """With `keep_loops`, a loop that counts a register to a constant becomes a `For`. Any other is followed."""

    def __init__(self, jumps: Jumps, bits: Bits, device: Device, keep_loops: bool) -> None:
        self.code = jumps.code
        self.jumps = jumps
        self.bit_written = cache(bits.written)
        self.keep_loops = keep_loops
        self.addresses = addresses_of(device)
        self.mask = cache(self.addresses.mask)
        self.feedback = feedback_cycles(device)
        self.steps_left = SPARE_STEPS + 10 * len(self.code)
        self.depth = 0

    def run(self, place: int, until: int, state: State, timeline: Timeline, within: range | None = None) -> int:
        """Executes until it reaches `until`, stops or leaves `within`, and returns the place where it did."""
        within = within or range(len(self.code))
        while place != until and place in within:
            statement = self.code[place]
            self.steps_left -= 1
            if self.steps_left < 0:
                raise TooLong(f"the program is still running here after {SPARE_STEPS:,} steps", line=statement.line)
            counted = self.keep_loops and self.jumps.closing.get(place, until) != until
            if counted and self._counted_loop(place, state, timeline):
                place = self.jumps.closing[place] + 1
            elif isinstance(statement, Instruction) and statement.mnemonic in ("br", "stop"):
                place = self._jump(place, statement, state, timeline, within)
            else:
                if isinstance(statement, Bundle):
                    self._bundle(place, statement, state, timeline)
                elif isinstance(statement, Instruction):
                    self._instruction(statement, state, timeline)
                place += 1
        return place

    def _bundle(self, place: int, bundle: Bundle, state: State, timeline: Timeline) -> None:
        timeline.point += bundle.interval
        for name, register, conditional in bundle.slots:
            if conditional:
                raise QirError(f"`c,{name}` has no timed program; use `fmr` and a branch", line=bundle.line)
            if not isinstance(register, str):
                continue
            if not isinstance(mask := state[register], int):
                raise Unstructured(f"`{register}` is not loaded with the same mask on every way here", line=bundle.line)
            gate = native(name)
            for qubits in self.mask(register[0], mask):
                bit = 0
                if gate.gate is Gate.MEASURE:
                    state.measure(qubits[0], bit := self.bit_written(qubits[0], place))
                timeline.start(gate, qubits, bit, bundle.line)

    def _instruction(self, instruction: Instruction, state: State, timeline: Timeline) -> None:
        if instruction.mnemonic == "qwait":
            timeline.point += number(instruction)
        elif instruction.mnemonic != "qwaitr":
            state.execute(instruction, self.addresses)
        elif isinstance(cycles := state[instruction.operands[0]], int) and cycles >= 0:
            timeline.point += cycles
        else:
            raise Unstructured("the length of this wait is negative, or depends on a result", line=instruction.line)

    def _jump(self, place: int, branch: Instruction, state: State, timeline: Timeline, within: range) -> int:
        if branch.mnemonic == "stop":
            return len(self.code)
        target, taken = self.jumps.targets[place], state.test(branch.operands[0])
        if taken and target <= place and self.jumps.is_endless(place):
            warn("this loop never ends, so it is read as one pass", line=branch.line)
            return len(self.code)
        if isinstance(taken, int):
            return target if taken else place + 1
        if target <= place:
            self._while(place, target, state, timeline)
            return place + 1
        if self.jumps.leaves_loop(place):
            self._while(place, place + 1, state, timeline)
            return target
        return self._if(place, state, timeline, within)

    def _condition(self, place: int, state: State, successor: int) -> Condition:
        """When the branch at `place` goes on to `successor`."""
        branch = self.code[place]
        assert isinstance(branch, Instruction)
        if not isinstance(taken := state.test(branch.operands[0]), Compare | Combine):
            raise Unstructured(
                "what this branch tests cannot be followed: it must be a constant, or `and`, `or` and `xor` of results "
                "that reach it in the same registers on every way",
                line=branch.line,
            )
        return negate(taken) if successor == place + 1 else taken

    def _region(self, first: int, until: int, state: State, timeline: Timeline, within: range | None = None) -> bool:
        if self.depth == MAX_NESTING:
            cause = f"branches and loops nest deeper than the limit of {MAX_NESTING}"
            raise QirError(cause, line=self.code[min(first, len(self.code) - 1)].line)
        self.depth += 1
        reached = self.run(first, until, state, timeline, within)
        self.depth -= 1
        return reached == until

    def _if(self, place: int, state: State, timeline: Timeline, within: range) -> int:
        condition, meeting = self._condition(place, state, place + 1), self.jumps.meeting(place)
        timeline.cut(self.feedback, timeline.point_after_cut(self.feedback))
        arms = [(state.copy(), timeline.region(timeline.point)) for _ in range(2)]
        for first, arm in zip((place + 1, self.jumps.targets[place]), arms):
            if not self._region(first, meeting, *arm, within):
                raise Unstructured(_NOT_NESTED, line=self.code[place].line)
        timeline.point = min(arm.point_after_cut(0) for _, arm in arms)
        then, otherwise = (arm.cut(0, timeline.point) for _, arm in arms)
        timeline.nodes.append(If(condition, then, otherwise, self.code[place].line))
        state.become(arms[0][0].meet(arms[1][0]))
        return meeting

    def _while(self, place: int, first: int, state: State, timeline: Timeline) -> None:
        """Widens the state at the test until a pass through the body leaves it true."""
        point = timeline.point_after_cut(self.feedback)
        for _ in range(_MAX_WIDENINGS):
            condition = self._condition(place, state, first)
            after, body = state.copy(), timeline.region(point)
            if not self._region(first, place, after, body):
                raise Unstructured(_NOT_NESTED, line=self.code[place].line)
            widened = state.meet(after)
            if widened == state and body.point_after_cut(self.feedback) >= point:
                break
            state.become(widened)
            point = min(point, body.point_after_cut(self.feedback))
        else:
            cause = f"each pass of this loop must leave {self.feedback} cycles for its test after its operations end"
            raise Unstructured(cause, line=self.code[place].line)
        timeline.cut(self.feedback, point)
        timeline.nodes.append(While(condition, body.cut(self.feedback, point), self.code[place].line))

    def _counted_loop(self, head: int, state: State, timeline: Timeline) -> bool:
        """A trial pass shows which registers step. Further passes widen the state until that guess is proved."""
        end, point = self.jumps.closing[head], timeline.point_after_cut(0)
        branch, loop, after = self.code[end], range(head, end), state.copy()
        assert isinstance(branch, Instruction)
        if not self._region(head, end, after, timeline.region(point), loop) or after.test(branch.operands[0]) != 1:
            return False
        before = state.stepping_to(after, head)
        for _ in range(_MAX_WIDENINGS):
            after, body = before.copy(), timeline.region(point)
            if not self._region(head, end, after, body, loop):
                return False
            widened = before.meet(after.with_counters(head, lambda c: Counter(head, c.at(-1), c.step)))
            if widened == before and body.point_after_cut(0) >= point:
                break
            before, point = widened, min(point, body.point_after_cut(0))
        else:
            return False
        if not (count := pass_count(TESTS[str(branch.operands[0])], after["first"], after["last"], head)):
            return False
        timeline.cut(0, point)
        timeline.nodes.append(For(count, body.cut(0, point), branch.line))
        state.become(after.with_counters(head, lambda counter: counter.at(count - 1)))
        return True
