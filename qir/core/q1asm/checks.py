"""The limits of the hardware. Each error names the limit and a remedy."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Sequence
from itertools import pairwise
from typing import TypeAlias

from qir.core.diagnostics import QirError
from qir.core.q1asm import instructions as q1
from qir.core.q1asm.expansion import Repetition, Step, Steps, expand, listing
from qir.core.q1asm.instructions import Code, Instruction, Loop, Sequencer, When
from qir.core.q1asm.outputs import SEQUENCERS_PER_MODULE

QUEUE = 32
"""The real-time instructions by which the classical core can run ahead."""
ACQUISITION_NS = 300
"""The time to store one acquisition from each of two sequencers of a module."""
BUFFERED_ACQUISITIONS = 7

_HEAD_START_NS = 40
_State: TypeAlias = tuple[int, int, tuple[int, ...]]


def check(sequencers: Sequence[Sequencer]) -> list[Steps]:
    """Each sequencer's instructions, if the hardware can run them all."""
    modules = [(repr(s.settings.get("cluster")), repr(s.settings.get("slot"))) for s in sequencers]
    for (_, slot), count in Counter(modules).items():
        if count > SEQUENCERS_PER_MODULE:
            cause = f"slot {slot} has {count} lines, over the limit of {SEQUENCERS_PER_MODULE} sequencers in a module"
            raise QirError(f"{cause}; wire some of them to another module")
    acquiring = Counter(module for module, sequencer in zip(modules, sequencers) if sequencer.bins)
    programs = []
    for module, sequencer in zip(modules, sequencers):
        try:
            _check_data(sequencer)
            _check_code(sequencer.code, sequencer)
            _check_registers(sequencer.code)
            programs.append(steps := expand(sequencer.code))
            _check_size(steps, sequencer)
            _Timeline(ACQUISITION_NS * ((acquiring[module] + 1) // 2)).run(steps)
        except QirError as error:
            raise QirError(f"{sequencer.name}: {error.cause}", line=error.line) from None
    return programs


def check_samples(count: int, line: int = 0) -> None:
    if count > q1.MAX_SAMPLES:
        raise QirError(
            f"{count:,} samples are over the limit of {q1.MAX_SAMPLES:,} in a sequencer's waveform memory; use shorter "
            "pulses, or fewer lengths and shapes",
            line=line,
        )


def _check_data(sequencer: Sequencer) -> None:
    check_samples(sum(map(len, sequencer.waveforms.values())))
    if len(sequencer.waveforms) > q1.MAX_WAVEFORMS:
        cause = f"{len(sequencer.waveforms):,} waveforms are over the limit of {q1.MAX_WAVEFORMS:,} in waveform memory"
        raise QirError(f"{cause}; use fewer lengths and shapes")
    if not all(abs(sample) <= 1 for samples in sequencer.waveforms.values() for sample in samples):
        raise QirError("a sample is beyond the limit of full scale; keep them from -1 to 1")
    if sequencer.bins > q1.MAX_BINS:
        raise QirError(
            f"{sequencer.bins:,} bins are over the limit of {q1.MAX_BINS:,} bins on a sequencer; sweep fewer points, "
            "or measure fewer times in one program"
        )


def _check_code(code: Code, sequencer: Sequencer, guarded: bool = False) -> None:
    for statement in code:
        if cause := _fault(statement, sequencer, guarded):
            raise QirError(cause, line=statement.line)
        if not isinstance(statement, Instruction):
            _check_code(statement.body, sequencer, guarded or isinstance(statement, When))
    for one, other in pairwise(code):
        if isinstance(one, Instruction) and isinstance(other, Instruction) and one.mnemonic in ("move", "add", "asr"):
            sources = other.operands[:-1] if other.mnemonic in ("move", "add", "asr") else other.operands
            if one.operands[-1] in sources:
                raise QirError(
                    f"{one.operands[-1]} is read right after it is written; put a `nop` between", line=other.line
                )


def _fault(statement: q1.Statement, sequencer: Sequencer, guarded: bool) -> str | None:
    if isinstance(statement, When):
        return "conditions nest, and a sequencer holds one at a time; test one after the other" if guarded else None
    if isinstance(statement, Loop):
        cause = f"a loop of {statement.passes:,} passes is over the limit of {q1.WORD - 1:,} that a register counts"
        return None if statement.passes < q1.WORD else f"{cause}; use two loops"
    if (ns := statement.ns) is not None and ns < q1.MIN_NS:
        return (
            f"two instructions are {ns} ns apart, and the time grid keeps them at least {q1.MIN_NS} ns apart; make "
            f"the cycle, the delays and `acquire_delay_ns` multiples of {q1.MIN_NS} ns"
        )
    if ns is not None and ns > q1.MAX_NS:
        return f"an instruction lasts {ns:,} ns, over the limit of {q1.MAX_NS:,}; run `split-waits`"
    if statement.mnemonic == "play" and max(map(int, statement.operands[:2])) >= len(sequencer.waveforms):
        return f"there are only {len(sequencer.waveforms)} waveforms to play"
    if statement.mnemonic == "acquire" and (statement.operands[0] or not sequencer.bins):
        return "there is no such acquisition; a sequencer with bins has one, number 0"
    return None


def _check_registers(code: Code) -> None:
    def depth(body: Code) -> int:
        return max((isinstance(s, Loop) + depth(s.body) for s in body if not isinstance(s, Instruction)), default=0)

    named = {o for s in q1.statements(code) if isinstance(s, Instruction) for o in s.operands if isinstance(o, str)}
    needed = max([1, *(int(register[1:]) for register in named)]) + 1 + depth(code)
    if needed > q1.REGISTERS:
        raise QirError(
            f"swept values and loops need {needed} registers, over the limit of {q1.REGISTERS}; sweep fewer distinct "
            "angles and delays on this qubit, or nest fewer loops"
        )


def _check_size(steps: Steps, sequencer: Sequencer) -> None:
    if len(stored := list(listing(steps))) > (limit := sequencer.max_instructions):
        raise QirError(
            f"{len(stored):,} instructions are over the limit of {limit:,} in its instruction memory; write what "
            "repeats as a `for` loop, or split the circuit",
            line=next((step.line for step in stored[limit:] if step.line), 0),
        )


class _Timeline:
    """Runs the classical core against the real-time queue. All times count from the next real-time instruction."""

    def __init__(self, acquisition_ns: int) -> None:
        self.acquisition_ns = acquisition_ns
        self.now = 0
        self.core = -_HEAD_START_NS
        self.stored = 0  # when the last acquisition will have been stored
        self.queue: deque[int] = deque()  # when each instruction leaves it
        self.after: dict[tuple[int, _State], _State] = {}

    def run(self, steps: Steps) -> None:
        for step in steps:
            if isinstance(step, Repetition):
                self._repeat(step)
                continue
            self.core += step.core_ns
            if step.real_ns is not None:
                self._enqueue(step, step.real_ns)

    def _enqueue(self, step: Step, real_ns: int) -> None:
        if self.core > self.now:
            raise QirError(
                f"the instruction queue runs dry, since `{step.text}` is issued {self.core - self.now} ns late; "
                "lengthen the pulses or the shortest delay, or put a wait among them",
                line=step.line,
            )
        if len(self.queue) == QUEUE:
            self.core = max(self.core, self.queue.popleft())
        self.queue.append(self.now)
        if step.text.startswith("acquire"):
            if self.stored - self.now > BUFFERED_ACQUISITIONS * self.acquisition_ns:
                raise QirError(
                    f"acquisitions keep coming faster than the limit of one in {self.acquisition_ns} ns at which this "
                    "module stores them; wait between them, or read fewer qubits on one module",
                    line=step.line,
                )
            self.stored = max(self.stored, self.now) + self.acquisition_ns
        self.now += real_ns

    def _repeat(self, loop: Repetition) -> None:
        """Once a state comes back, the passes that are left only go round the same states."""
        seen: dict[_State, int] = {}
        left = loop.passes
        while left:
            state = self._state()
            if state in seen:
                left, seen = left % (seen[state] - left), {}
                continue
            seen[state] = left
            if (id(loop), state) not in self.after:
                self.run(loop.steps)
                self.after[id(loop), state] = self._state()
            self.now, (self.core, self.stored, queue) = 0, self.after[id(loop), state]
            self.queue = deque(queue)
            left -= 1

    def _state(self) -> _State:
        return self.core - self.now, max(self.stored - self.now, 0), tuple(time - self.now for time in self.queue)
