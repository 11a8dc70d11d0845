"""Reads a Stim circuit. Qubit n is `q[n]`, and measurement k is `rec[k]`.

A `REPEAT` stays a loop, whose measurements have the bits of its last round. If a gate needs those of another round,
all loops are written out.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from itertools import zip_longest

from qir.core.conditions import Compare
from qir.core.detectors import Detectors, Entry
from qir.core.diagnostics import QirError, warn
from qir.core.gates import Gate
from qir.core.gates.operation import on
from qir.core.limits import MAX_BITS, MAX_QUBITS, MAX_UNROLLED_OUTPUT
from qir.core.program import For, If, Program
from qir.core.source import Source
from qir.frontends.common.builder import ProgramBuilder, pack
from qir.frontends.stim import operations
from qir.frontends.stim.operations import CONSTANT_RESULTS, NOISE, OPERATIONS, Group, error, groups, measures
from qir.frontends.stim.syntax import Instruction, Repeat, Target, read

Block = Sequence[Instruction | Repeat]

_ANNOTATIONS = {"DETECTOR", "OBSERVABLE_INCLUDE", "QUBIT_COORDS", "SHIFT_COORDS", "TICK"}
_KNOWN = OPERATIONS | NOISE | CONSTANT_RESULTS | _ANNOTATIONS
_DROPPED_TAG = "a tag is kept only on a detector, an observable or a shift of coordinates"
_FEEDBACK = {
    ("CX", 0): Gate.X,
    ("CY", 0): Gate.Y,
    ("CZ", 0): Gate.Z,
    ("CZ", 1): Gate.Z,
    ("XCZ", 1): Gate.X,
    ("YCZ", 1): Gate.Y,
}
"""By gate and by the place of a result among its two targets, the Pauli that the result controls."""


class _EarlierRound(QirError):
    """A gate is controlled by a result that a loop does not keep."""


def parse(source: Source) -> Program:
    try:
        block, warned = read(source), set[str]()
        try:
            return _Reader(source, block, warned).program(block)
        except _EarlierRound as error:
            if _length(block) > MAX_UNROLLED_OUTPUT:
                raise QirError(f"{error.cause}, and the loops are too long to write out", line=error.line) from None
            warn(f"{error.cause}, so the loops are written out", source.name, error.line)
            return _Reader(source, block, warned).program(list(_instructions(block, every_round=True)))
    except QirError as error:
        raise error.within(source.name, source.text) from None


def _instructions(block: Block, every_round: bool = False) -> Iterator[Instruction]:
    for item in block:
        if isinstance(item, Repeat):
            yield from [*_instructions(item.body, every_round)] * (item.count if every_round else 1)
        else:
            yield item


def _length(block: Block) -> int:
    """In instructions and targets, with every loop written out."""
    return sum(item.count * _length(item.body) if isinstance(item, Repeat) else 1 + len(item.targets) for item in block)


def _results(block: Block) -> int:
    """How many results a block adds to the record."""
    return sum(
        item.count * _results(item.body) if isinstance(item, Repeat) else len(groups(item))
        for item in block
        if isinstance(item, Repeat) or measures(item.name) or item.name in CONSTANT_RESULTS
    )


class _Reader:
    def __init__(self, source: Source, block: Block, warned: set[str]) -> None:
        self.builder = ProgramBuilder(source.name)
        self.record: list[Entry] = []
        self.coordinates: dict[int, tuple[float, ...]] = {}
        self.shift: tuple[float, ...] = ()
        self.results = 0  # in the record so far, in the first round of each loop
        self.next_bit = 0
        self.recent: list[int] = []  # the last bits of the record, as far as they are the same in every round
        self.skips_rounds = _results(block) <= MAX_BITS  # if not, a loop's earlier rounds get no numbers
        self.warned = warned

    def program(self, block: Block) -> Program:
        width = 0
        for instruction in _instructions(block):
            for target in instruction.targets:
                if target.kind in ("qubit", "X", "Y", "Z") and instruction.name != "MPAD":
                    if target.number >= MAX_QUBITS:
                        raise error(instruction, target, f"names a qubit beyond the limit of {MAX_QUBITS:,}")
                    width = max(width, target.number + 1)
        self.builder.declare_qubits("q", width)
        self.block(block)
        if self.next_bit:
            self.builder.declare_bits("rec", self.next_bit)
        return self.builder.finish(detectors=Detectors(tuple(self.record), tuple(sorted(self.coordinates.items()))))

    def block(self, block: Block) -> None:
        for item in block:
            try:
                self.repeat(item) if isinstance(item, Repeat) else self.instruction(item)
            except QirError as error:
                error.line = error.line or item.line
                raise

    def repeat(self, loop: Repeat) -> None:
        if loop.label:
            self.warn(_DROPPED_TAG, loop.line)
        skipped, shift = (loop.count - 1) * _results(loop.body), self.shift
        self.next_bit += skipped * self.skips_rounds
        self.record.append(Entry("repeat", (loop.count,)))
        self.recent = [] if skipped else self.recent
        with self.builder.region() as body:
            self.block(loop.body)
        if body:
            self.builder.add_node(For(loop.count, tuple(body), loop.line))
        self.record.append(Entry("end"))
        self.results += skipped
        self.shift = _sum(shift, _sum(self.shift, shift, -1), loop.count)

    def instruction(self, instruction: Instruction) -> None:
        name = instruction.name
        if name not in _KNOWN:
            hint = "".join(f"; did you mean `{close}`?" for close in get_close_matches(name, sorted(_KNOWN), 1))
            raise QirError(f"Stim has no instruction `{name}`{hint}")
        if name in NOISE or (any(instruction.arguments) and (measures(name) or name == "MPAD")):
            self.warn("noise is dropped; `--emit stim` writes that of a calibrated device", instruction.line)
        elif instruction.arguments and name not in _ANNOTATIONS - {"TICK"} and not (measures(name) or name == "MPAD"):
            raise QirError(f"`{name}` takes no number in parentheses")
        if instruction.label and name not in ("DETECTOR", "OBSERVABLE_INCLUDE", "SHIFT_COORDS", *NOISE):
            self.warn(_DROPPED_TAG, instruction.line)
        if name in _ANNOTATIONS:
            self.annotate(instruction)
        elif name in OPERATIONS:
            self.operate(instruction)
        elif name in CONSTANT_RESULTS:
            for target in instruction.targets:
                if target.kind != "qubit" or (name == "MPAD" and target.number):
                    raise error(instruction, target, "is read only with 0" if name == "MPAD" else "takes qubits")
            self.new_bits(len(instruction.targets))

    def operate(self, instruction: Instruction) -> None:
        applications = groups(instruction)
        first_bit = self.new_bits(len(applications)).start if measures(instruction.name) else 0
        for bit, group in enumerate(applications, first_bit):
            if any(target.kind in ("rec", "sweep") for target in group):
                self.feed_back(instruction, group)
            else:
                self.builder.add_rows(pack(operations.circuit(instruction, group, bit)), instruction.line)

    def feed_back(self, instruction: Instruction, group: Group) -> None:
        place = int(group[0].kind not in ("rec", "sweep"))
        result, pauli = group[place], _FEEDBACK.get((instruction.name, place))
        if pauli is None or group[1 - place].kind != "qubit" or group[1 - place].inverted:
            raise error(instruction, result, "cannot take a result here")
        if result.kind == "sweep":
            return self.warn("sweep bits are read as 0, so the gates that they control are dropped", instruction.line)
        if self.lookback(instruction, result) > len(self.recent):
            raise _EarlierRound(f"`{instruction.name}` reads a result of an earlier round")
        with self.builder.region() as body:
            self.builder.add([on(pauli, group[1 - place].number)], instruction.line)
        self.builder.add_node(If(Compare((self.recent[-result.number],), "==", 1), tuple(body), (), instruction.line))

    def annotate(self, instruction: Instruction) -> None:
        name, label, arguments, targets, _ = instruction
        if name == "OBSERVABLE_INCLUDE" and (len(arguments) != 1 or arguments[0] < 0 or arguments[0] % 1):
            raise QirError("`OBSERVABLE_INCLUDE` takes the observable's number, as in `OBSERVABLE_INCLUDE(0)`")
        if name in ("DETECTOR", "OBSERVABLE_INCLUDE"):
            lookbacks = tuple(self.lookback(instruction, target) for target in targets)
            self.record.append(Entry("detector" if name == "DETECTOR" else "observable", lookbacks, arguments, label))
            return
        for target in targets:
            if name != "QUBIT_COORDS" or target.kind != "qubit":
                raise error(instruction, target, "takes qubits" if name == "QUBIT_COORDS" else "takes no target")
            self.coordinates[target.number] = _sum(arguments, self.shift)[: len(arguments)]
        if name == "SHIFT_COORDS":
            self.shift = _sum(self.shift, arguments)
            self.record.append(Entry("shift", (), arguments, label))

    def lookback(self, instruction: Instruction, target: Target) -> int:
        if target.kind != "rec":
            raise error(instruction, target, "takes results, such as `rec[-1]`")
        if not 1 <= target.number <= self.results:
            raise error(instruction, target, f"reads `rec[-{target.number}]`, but the record holds {self.results}")
        return target.number

    def new_bits(self, count: int) -> range:
        bits = range(self.next_bit, self.next_bit + count)
        if bits.stop > MAX_BITS:
            raise QirError(f"the circuit has more than the limit of {MAX_BITS:,} measurements")
        self.record.append(Entry("measured", tuple(bits)))
        self.recent += bits
        self.next_bit, self.results = bits.stop, self.results + count
        return bits

    def warn(self, cause: str, line: int) -> None:
        if cause not in self.warned:
            self.warned.add(cause)
            warn(cause, self.builder.source_name, line)


def _sum(first: Sequence[float], second: Sequence[float], times: int = 1) -> tuple[float, ...]:
    return tuple(a + times * b for a, b in zip_longest(first, second, fillvalue=0.0))
