from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from itertools import count, groupby, islice
from operator import itemgetter
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp

from qir.core.conditions import Condition
from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.core.eqasm.addresses import addresses_of
from qir.core.eqasm.instructions import (
    MAX_LONG,
    NOP,
    REGISTER_COUNTS,
    Bundle,
    Code,
    Instruction,
    Label,
    Statement,
    waits,
)
from qir.core.feedback import bits_tested, feeding_bits
from qir.core.program import For, If, While
from qir.core.pulses import Part, Pulse, PulseProgram, Run, Score, parts
from qir.core.timing import feedback_cycles
from qir.dialects.eqasm import write_code
from qir.dialects.packing import read_header
from qir.dialects.pulse import read_pulses
from qir.passes.eqasm.gates import check_gates, slots_of, warn_of_edited_waveforms
from qir.passes.eqasm.registers import ONE, ZERO, Registers
from qir.passes.table_pass import PackedPass


@dataclass(frozen=True)
class LowerToEqasm(PackedPass):
    """Turns pulses into eQASM with one bundle for each, and branches, loops and shots into jumps.

    A play's gate has the name of its waveform. Parking is left out, because the control store's `cz` includes it.
    A result that feeds a test is fetched into a general register once the feedback latency has passed. Masks stand in
    the bundles until `allocate-masks`.
    """

    name = "lower-to-eqasm"

    def apply_packed(self, module: ModuleOp) -> None:
        program = read_pulses(module, self.name)
        device = read_header(module).require_device(self.name)
        addresses_of(device)  # It raises for a chip that masks cannot address.
        if not device.runs_xy_pulses:
            raise QirError(
                f"eQASM has X and Y pulses and CZ, and {device.name} runs other gates; write `qblox` or `openpulse`"
            )
        if program.sweeps:
            raise QirError("eQASM has no loop over a parameter; write a sweep as `qblox` or `openpulse`")
        check_gates(program.score)
        warn_of_edited_waveforms(program, device)
        write_code(module, _Lowering(program, device).finish())


class _Result(NamedTuple):
    bit: int
    arrives: int  # on the clock of `_Lowering.now`
    line: int


class _Lowering:
    """The timing point is always the current cycle, so every bundle has the interval 0."""

    def __init__(self, program: PulseProgram, device: Device) -> None:
        self.program = program
        self.addresses = addresses_of(device)
        self.feedback_cycles = feedback_cycles(device)
        self.code: list[Statement] = []
        self.registers = Registers(self.code)
        self.tested = feeding_bits(program.score)
        self.next_tested = iter(self.tested)
        self.unfetched: dict[int, _Result] = {}  # by qubit
        self.now = 0
        self.label_numbers = count()
        self.slots, self.waits = cache(slots_of), cache(waits)

    def finish(self) -> Code:
        if self.program.shots > 1 or not all(isinstance(part, Run) for part in self.program.score):
            self.registers.emit("ldi", ZERO, 0)
            self.registers.emit("ldi", ONE, 1)
        self._wait(1)
        if self.program.shots > 1:
            self._loop("shot", self.program.shots, self._shot)
        else:
            self._shot()
        return [*self.code, Instruction("stop")]

    def _shot(self) -> None:
        """A bit has a register from the first outermost part that writes it to the last that writes or tests it."""
        score, tested, of_bit = self.program.score, iter(self.tested), self.registers.of_bit
        written = [set[int]().union(*islice(tested, sum(isinstance(p, Run) for p in parts((part,))))) for part in score]
        last_use = {bit: place for place, part in enumerate(score) for bit in written[place] | bits_tested((part,))}
        for place, part in enumerate(score):
            for bit in sorted(written[place] - of_bit.keys()):
                of_bit[bit] = self.registers.take()
                if not isinstance(part, Run):
                    self.registers.emit("ldi", of_bit[bit], 0)
            self._part(part)
            for bit in [bit for bit in of_bit if last_use[bit] == place]:
                self.registers.give_back(of_bit.pop(bit))

    def _part(self, part: Part) -> None:
        if isinstance(part, Run):
            self._run(part)
            return
        self.registers.line = part.line
        if isinstance(part, For):
            self._loop("loop", part.count, partial(self._region, part.body))
        elif isinstance(part, If):
            self._branch(part)
        else:
            self._while(part)

    def _region(self, score: Score, then_wait: int = 0) -> None:
        for part in score:
            self._part(part)
        self._wait(then_wait)
        self._fetch(*self.unfetched)

    def _run(self, run: Run) -> None:
        origin, tested = self.now, next(self.next_tested)
        last_write = {bit: pulse for pulse in run.pulses for bit in pulse.bits} if tested else {}
        for start, group in groupby((pulse for pulse in run.pulses if pulse.kind != "park"), itemgetter(0)):
            self._wait(origin + start - self.now)
            starting = list(group)
            if self.unfetched:
                self._fetch(*(q for pulse in starting if pulse.bits for q in pulse.qubits if q in self.unfetched))
            for pulse in starting:
                self.code.append(Bundle(0, self.slots(pulse.kind, pulse.waveform, self._targets(pulse)), pulse.line))
                if pulse.bits:
                    self._expect(pulse, {bit for bit in pulse.bits if bit in tested and last_write[bit] is pulse})
        self._wait(origin + run.cycles - self.now)

    def _targets(self, pulse: Pulse) -> tuple[int, ...]:
        if pulse.kind not in ("cz", "couple"):
            return pulse.qubits
        if (edge := self.addresses.numbered(pulse.qubits)) is None:
            raise QirError(f"the device gives the edge {pulse.qubits} no number, which its mask needs", line=pulse.line)
        return edge

    def _expect(self, acquisition: Pulse, bits: set[int]) -> None:
        arrives = self.now + acquisition.cycles + self.feedback_cycles
        for qubit, bit in zip(acquisition.qubits, acquisition.bits):
            if bit not in bits:
                continue
            if qubit >= REGISTER_COUNTS["q"]:
                raise QirError(
                    f"this measurement feeds a test from physical qubit {qubit}, and `fmr` reads only qubits 0 to "
                    f"{REGISTER_COUNTS['q'] - 1}; place the qubit there, or let `route-feedback` swap it there",
                    line=acquisition.line,
                )
            self.unfetched[qubit] = _Result(bit, arrives, acquisition.line)

    def _fetch(self, *qubits: int) -> None:
        for qubit in qubits:
            bit, arrives, line = self.unfetched.pop(qubit)
            if arrives > self.now:
                cause = f"this result is needed {arrives - self.now} cycles before it arrives"
                raise QirError(f"{cause}; run `await-readouts` before `lower-to-pulse`", line=line)
            self.code.append(Instruction("fmr", (self.registers.of_bit[bit], f"q{qubit}"), line))

    def _wait(self, cycles: int) -> None:
        self.code += self.waits(cycles)
        self.now += cycles

    def _branch(self, branch: If[Run]) -> None:
        number = next(self.label_numbers)
        self._region((), self.feedback_cycles)
        self._jump_unless(branch.condition, f"else{number}")
        self._region(branch.then)
        if branch.otherwise:
            self._jump("always", f"endif{number}")
        self.code.append(Label(f"else{number}"))
        if branch.otherwise:
            self._region(branch.otherwise)
            self.code.append(Label(f"endif{number}"))

    def _while(self, loop: While[Run]) -> None:
        number = next(self.label_numbers)
        self._region((), self.feedback_cycles)
        self.code.append(Label(f"while{number}"))
        self._jump_unless(loop.condition, f"endwhile{number}")
        self._region(loop.body, self.feedback_cycles)
        self._jump("always", f"while{number}")
        self.code.append(Label(f"endwhile{number}"))

    def _loop(self, stem: str, repeats: int, body: Callable[[], None]) -> None:
        if repeats > MAX_LONG:
            raise QirError(
                f"the loop runs {repeats} times, and a register counts to {MAX_LONG}", line=self.registers.line
            )
        self._fetch(*self.unfetched)
        head, counter = f"{stem}{next(self.label_numbers)}", self.registers.take()
        self.registers.emit("mov", counter, repeats)
        self.code.append(Label(head, repeats))
        body()
        self.registers.emit("sub", counter, counter, ONE)
        self._compare_and_jump(counter, "ne", head)
        self.registers.give_back(counter)

    def _jump_unless(self, condition: Condition, label: str) -> None:
        register, negated = self.registers.evaluate(condition)
        self._compare_and_jump(register, "ne" if negated else "eq", label)

    def _compare_and_jump(self, register: str, relation_to_zero: str, label: str) -> None:
        """The flags settle one instruction after `cmp`."""
        self.registers.emit("cmp", register, ZERO)
        self.code.append(NOP)
        self._jump(relation_to_zero, label)

    def _jump(self, condition: str, label: str) -> None:
        """The two instructions after `br` are already in the pipeline, whichever way it goes."""
        self.registers.emit("br", condition, label)
        self.code += [NOP, NOP]
