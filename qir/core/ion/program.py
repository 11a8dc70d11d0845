"""An ion-trap circuit, with what the mapper has decided so far."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from qir.core.diagnostics import QirError
from qir.core.ion.fabric import Fabric, Port, Well, straight_path

MAX_VALUE = 3  # an initial value stands for one of the paper's four states: |0⟩, |1⟩, |+⟩ and |−⟩
MAX_IONS = 10_000
MAX_INSTRUCTIONS = 100_000
MAX_MOVES = 3_000_000  # of one well each


@dataclass(frozen=True, slots=True)
class Move:
    """A run along one channel, a well a tick, without a pause."""

    goal: Well
    start_us: int
    line: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Ion:
    """An ancilla, which the block creates at time 0, or a data ion, which comes in at `entry`."""

    name: str
    value: int = 0
    entry: Port | None = None
    exit: Port | None = None
    line: int = field(default=0, compare=False)

    creation_well: Well | None = None
    appears_us: int | None = None
    moves: tuple[Move, ...] = ()
    leaves_us: int | None = None

    def origin(self, fabric: Fabric) -> Well:
        if self.entry is not None:
            return fabric.well_at(self.entry)
        if self.creation_well is None:
            raise QirError(f"ancilla `{self.name}` has no creation well; run a placement pass first", line=self.line)
        return self.creation_well


@dataclass(frozen=True, slots=True)
class Instruction:
    number: int  # its place in the source, which fixes its dependencies and names it in a trace
    name: str
    ions: tuple[int, ...]  # the target, then the control if there is one
    line: int = field(default=0, compare=False)

    level: int | None = None
    well: Well | None = None
    start_us: int | None = None


@dataclass(frozen=True)
class IonProgram:
    """`instructions` are in an order that respects their dependencies: the order of use of each ion and well."""

    ions: tuple[Ion, ...]
    instructions: tuple[Instruction, ...]
    fabric: Fabric | None = None
    source_name: str = field(default="", compare=False)

    @property
    def is_placed(self) -> bool:
        origins = all(ion.entry or ion.creation_well for ion in self.ions)
        return self.fabric is not None and origins and all(instruction.well for instruction in self.instructions)

    @property
    def is_routed(self) -> bool:
        return self.fabric is not None and all(ion.leaves_us is not None for ion in self.ions)

    @property
    def latency_us(self) -> int:
        """When the last ion leaves."""
        return max((ion.leaves_us or 0 for ion in self.ions), default=0)

    @property
    def ancillas(self) -> list[int]:
        return [index for index, ion in enumerate(self.ions) if ion.entry is None]

    def unrouted(self) -> IonProgram:
        """The same order and wells, without times or moves."""
        if not self.is_routed:
            return self
        ions = tuple(replace(ion, appears_us=None, moves=(), leaves_us=None) for ion in self.ions)
        return replace(self, ions=ions, instructions=tuple(replace(i, start_us=None) for i in self.instructions))

    def unmapped(self) -> IonProgram:
        """The same order, without anything else that a mapper has decided."""
        ions = tuple(Ion(ion.name, ion.value, ion.entry, ion.exit, ion.line) for ion in self.ions)
        instructions = tuple(Instruction(i.number, i.name, i.ions, i.line) for i in self.instructions)
        return replace(self, ions=ions, instructions=instructions)

    def placed(self, wells: Iterable[Well], creation_wells: Mapping[int, Well]) -> IonProgram:
        """With a well for each instruction, in order, and for each ancilla, by its index."""
        program = self.unrouted()
        ions = tuple(replace(ion, creation_well=creation_wells.get(n)) for n, ion in enumerate(program.ions))
        instructions = tuple(replace(i, well=well) for i, well in zip(program.instructions, wells))
        return replace(program, ions=ions, instructions=instructions)

    def sorted_by(self, keys: Sequence[float]) -> IonProgram:
        """With the instructions in order of their `keys`. Equals keep their order."""
        order = sorted(range(len(self.instructions)), key=keys.__getitem__)
        return replace(self, instructions=tuple(self.instructions[index] for index in order))

    def require_fabric(self, needed_by: str) -> Fabric:
        if self.fabric is None:
            raise QirError(f"`{needed_by}` needs a fabric; run `ion-set-fabric` first")
        return self.fabric

    def require_wells(self, needed_by: str) -> list[Well]:
        """Each instruction's well."""
        self.require_fabric(needed_by)
        if not self.is_placed:
            raise QirError(f"`{needed_by}` needs wells; run `ion-place-soonest` or `ion-place-quadratic` first")
        return [instruction.well for instruction in self.instructions if instruction.well]

    def require_routed(self, needed_by: str) -> Fabric:
        if not self.is_routed:
            raise QirError(f"{needed_by} needs a routed circuit; run a mapper first, such as `ion-map-qufd`")
        return self.require_fabric(needed_by)


class Step(NamedTuple):
    """What one ion does next. Here a move is one of a single well."""

    time_us: int
    verb: Literal["create", "enter", "move", "op", "leave"]
    well: Well
    line: int
    instruction: Instruction | None = None


def agendas(program: IonProgram) -> list[list[Instruction | Move]]:
    """For each ion, its instructions in the program's order, with its moves among them by time."""
    pending = [list(reversed(ion.moves)) for ion in program.ions]
    found: list[list[Instruction | Move]] = [[] for _ in program.ions]
    for instruction in program.instructions:
        for ion in instruction.ions:
            while pending[ion] and pending[ion][-1].start_us <= (instruction.start_us or 0):
                found[ion].append(pending[ion].pop())
            found[ion].append(instruction)
    return [[*agenda, *reversed(moves)] for agenda, moves in zip(found, pending)]


def itineraries(program: IonProgram, fabric: Fabric) -> Iterator[list[Step]]:
    """Each ion's steps in a routed program, from its appearance until it leaves."""
    for ion, agenda in zip(program.ions, agendas(program)):
        steps = [Step(ion.appears_us or 0, "enter" if ion.entry else "create", ion.origin(fabric), ion.line)]
        for item in agenda:
            if isinstance(item, Instruction):
                steps.append(Step(item.start_us or 0, "op", steps[-1].well, item.line, item))
                continue
            for tick, well in enumerate(straight_path(steps[-1].well, item.goal)):
                steps.append(Step(item.start_us + tick * fabric.move_us, "move", well, item.line or ion.line))
        yield [*steps, Step(ion.leaves_us or 0, "leave", steps[-1].well, ion.line)]
