"""The rules of the fabric. Each check applies as far as the program is mapped."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from enum import IntEnum, auto
from itertools import chain, pairwise
from operator import itemgetter
from typing import NamedTuple

from qir.core.diagnostics import QirError
from qir.core.ion.fabric import Fabric, Well, smallest_size, spell
from qir.core.ion.program import (
    MAX_INSTRUCTIONS,
    MAX_IONS,
    MAX_MOVES,
    MAX_VALUE,
    Instruction,
    Ion,
    IonProgram,
    Step,
    itineraries,
)

_NAME = re.compile(r"[^\s,#;()]+(\([^\s,#()]*\))?")


class Violation(NamedTuple):
    line: int
    cause: str


def check(program: IonProgram) -> None:
    """Raises an error for the first rule that the program breaks."""
    for line, cause in _violations(program):
        raise QirError(cause, program.source_name, line)


def _violations(program: IonProgram) -> Iterator[Violation]:
    """Each group relies on the groups before it, so only the first violation is meaningful."""
    yield from _circuit(program)
    yield from _order(program)
    yield from _stage(program)
    if (fabric := program.fabric) is None:
        return
    yield from _fit(program, fabric)
    yield from _wells(program, fabric)
    if program.is_routed:
        yield from _moves(program, fabric)
        paths = list(zip(program.ions, itineraries(program, fabric)))
        yield from chain.from_iterable(_itinerary(ion, steps, fabric) for ion, steps in paths)
        yield from _channels(paths)
        yield from _occupancy(paths, fabric)


def _circuit(program: IonProgram) -> Iterator[Violation]:
    if len(program.ions) > MAX_IONS:
        yield Violation(program.ions[MAX_IONS].line, f"the circuit has more than the limit of {MAX_IONS:,} ions")
    if len(program.instructions) > MAX_INSTRUCTIONS:
        line = program.instructions[MAX_INSTRUCTIONS].line
        yield Violation(line, f"the circuit has more than the limit of {MAX_INSTRUCTIONS:,} instructions")
    names: set[str] = set()
    for ion in program.ions:
        if ion.name in names:
            yield Violation(ion.line, f"there are two ions named `{ion.name}`")
        names.add(ion.name)
        if not 0 <= ion.value <= MAX_VALUE:
            yield Violation(ion.line, f"the initial value of `{ion.name}` is {ion.value}, not one of 0 to {MAX_VALUE}")
        if any(not 0 <= percent <= 100 for percent in (*(ion.entry or ()), *(ion.exit or ()))):
            yield Violation(ion.line, f"a port of `{ion.name}` is outside the block; give percents from 0 to 100")
    named: tuple[Ion | Instruction, ...] = (*program.ions, *program.instructions)
    for item in named:
        if not _NAME.fullmatch(item.name):
            advice = "use no spaces, `,` or `#`, and `;` only within final brackets"
            yield Violation(item.line, f"`{item.name}` cannot be a name in a circuit or a trace; {advice}")
    for instruction in program.instructions:
        if instruction.name.lower() == "qubit":
            yield Violation(instruction.line, "`qubit` declares an ion, and cannot name an instruction")


def _order(program: IonProgram) -> Iterator[Violation]:
    """Two instructions on one ion keep the order of their numbers, unless both use it as their control."""
    unused = set(range(len(program.instructions)))
    last_write = [-1] * len(program.ions)
    last_use = [-1] * len(program.ions)
    for instruction in program.instructions:
        number, (target, *controls) = instruction.number, instruction.ions
        if number not in unused:
            last = len(program.instructions) - 1
            yield Violation(instruction.line, f"instructions are numbered 0 to {last}, once each; this is {number}")
        unused.remove(number)
        if (later := max([last_use[target], *(last_write[ion] for ion in controls)])) > number:
            yield Violation(instruction.line, f"instruction {number} comes after {later}, which depends on it")
        last_write[target] = number
        for ion in instruction.ions:
            last_use[ion] = max(last_use[ion], number)


def _stage(program: IonProgram) -> Iterator[Violation]:
    """Wells need a fabric, and times are given to everything or to nothing."""
    timed = [(ion.line, ion.appears_us is not None) for ion in program.ions]
    timed += [(ion.line, ion.leaves_us is not None) for ion in program.ions]
    timed += [(ion.line, True) for ion in program.ions if ion.moves]
    timed += [(instruction.line, instruction.start_us is not None) for instruction in program.instructions]
    wells = [(ion.line, ion.creation_well) for ion in program.ions if ion.entry is None]
    wells += [(instruction.line, instruction.well) for instruction in program.instructions]
    if any(has_time for _, has_time in timed):
        missing = [line for line, given in (*timed, *wells) if not given]
        yield from (Violation(line, "a time or a well is missing, though others have times") for line in missing)
    if program.fabric is None:
        given = [line for line, given in (*wells, *timed) if given]
        yield from (Violation(line, "wells and times need a block that has a fabric") for line in given)


def _fit(program: IonProgram, fabric: Fabric) -> Iterator[Violation]:
    block = f"a block of size {fabric.size}"
    if (needed := len(program.ancillas)) > (present := len(fabric.creation_wells)):
        advice = f"the smallest size that has enough is {smallest_size(needed)}"
        cause = f"the circuit needs {needed} creation wells, one for each ancilla, but {block} has {present}; {advice}"
        yield Violation(0, cause)
    if (ions := len(program.ions)) > fabric.parking_places:
        cause = (
            f"the circuit has {ions} ions, but {block} has room for {fabric.parking_places} to wait; use a larger one"
        )
        yield Violation(0, cause)
    for ion in program.ions:
        for role, port in (("entry", ion.entry), ("exit", ion.exit)):
            if port and not fabric.has_well(well := fabric.well_at(port)):
                cause = f"the {role} of `{ion.name}` falls at {spell(well)} in {block}, where there is no well"
                yield Violation(ion.line, f"{cause}; a port with a coordinate of 0 or 100 suits every size")


def _wells(program: IonProgram, fabric: Fabric) -> Iterator[Violation]:
    creators: dict[Well, str] = {}
    for ion in program.ions:
        if well := ion.creation_well:
            if not fabric.is_creation_well(well):
                yield Violation(ion.line, f"`{ion.name}` is created at {spell(well)}, which is no creation well")
            if (other := creators.setdefault(well, ion.name)) != ion.name:
                yield Violation(ion.line, f"`{other}` and `{ion.name}` are both created at {spell(well)}")
    for instruction in program.instructions:
        if (well := instruction.well) and not fabric.is_interaction_well(well):
            yield Violation(instruction.line, f"`{instruction.name}` is at {spell(well)}, which is no interaction well")


def _moves(program: IonProgram, fabric: Fabric) -> Iterator[Violation]:
    steps = 0
    for ion in program.ions:
        here = ion.origin(fabric)
        for move in ion.moves:
            if not fabric.has_well(move.goal):
                yield Violation(move.line, f"`{ion.name}` moves to {spell(move.goal)}, where there is no well")
            if (here[0] == move.goal[0]) == (here[1] == move.goal[1]):
                span = f"from {spell(here)} to {spell(move.goal)}"
                yield Violation(move.line, f"`{ion.name}` moves {span}, but a move changes exactly one coordinate")
            steps += abs(move.goal[0] - here[0]) + abs(move.goal[1] - here[1])
            if steps > MAX_MOVES:
                yield Violation(move.line, f"the ions make more than the limit of {MAX_MOVES:,} moves")
            here = move.goal


def _itinerary(ion: Ion, steps: list[Step], fabric: Fabric) -> Iterator[Violation]:
    if ion.entry is None and ion.appears_us:
        yield Violation(ion.line, f"`{ion.name}` is created at {ion.appears_us} µs, but ancillas are created at 0")
    free_us = 0
    for time_us, verb, well, line, instruction in steps:
        if time_us % fabric.move_us:
            yield Violation(line, f"{time_us} µs is not a multiple of a move's {fabric.move_us} µs")
        if time_us < free_us:
            yield Violation(line, f"`{ion.name}` is not free until {free_us} µs, but has a `{verb}` at {time_us} µs")
        if not fabric.has_well(well):
            yield Violation(line, f"`{ion.name}` passes {spell(well)}, where there is no well")
        free_us = time_us + (fabric.move_us if verb == "move" else 0)
        if instruction:
            if instruction.well != well:
                yield Violation(line, f"`{ion.name}` is at {spell(well)}, not in the well of `{instruction.name}`")
            free_us += fabric.duration_us(len(instruction.ions))
    if ion.exit and (well := steps[-1].well) != (goal := fabric.well_at(ion.exit)):
        yield Violation(ion.line, f"`{ion.name}` leaves from {spell(well)}, but its exit is at {spell(goal)}")


def _channels(paths: list[tuple[Ion, list[Step]]]) -> Iterator[Violation]:
    """Channels are half-duplex."""
    crossings: dict[tuple[int, Well, Well], str] = {}
    for ion, steps in paths:
        for before, step in pairwise(steps):
            if step.verb == "move":
                crossings[step.time_us, before.well, step.well] = ion.name
                if other := crossings.get((step.time_us, step.well, before.well)):
                    span = f"between {spell(before.well)} and {spell(step.well)} at {step.time_us} µs"
                    yield Violation(step.line, f"`{ion.name}` meets the oncoming `{other}` {span}")


class _Kind(IntEnum):
    """What happens in a well, in the order that it takes effect within one instant."""

    ENDS = auto()
    DEPARTS = auto()
    FLITS = auto()  # an ion appears and goes on at once, and so takes no room
    ARRIVES = auto()
    STARTS = auto()


class _Event(NamedTuple):
    time_us: int
    kind: _Kind
    ion: str
    step: Step


def _events(ion: Ion, steps: list[Step], fabric: Fabric) -> Iterator[_Event]:
    for arrival, departure in pairwise(step for step in steps if step.verb != "op"):
        if departure.time_us == arrival.time_us:
            yield _Event(arrival.time_us, _Kind.FLITS, ion.name, arrival)
        else:
            yield _Event(arrival.time_us, _Kind.ARRIVES, ion.name, arrival)
            yield _Event(departure.time_us, _Kind.DEPARTS, ion.name, arrival)
    for step in steps:
        if step.instruction:
            yield _Event(step.time_us, _Kind.STARTS, ion.name, step)
            yield _Event(step.time_us + fabric.duration_us(len(step.instruction.ions)), _Kind.ENDS, ion.name, step)


def _occupancy(paths: list[tuple[Ion, list[Step]]], fabric: Fabric) -> Iterator[Violation]:
    """A well holds no more ions than its capacity, and none but the operands during an instruction."""
    present: Counter[Well] = Counter()
    operands: Counter[Well] = Counter()
    events = (event for ion, steps in paths for event in _events(ion, steps, fabric))
    for time_us, kind, name, (_, _, well, line, instruction) in sorted(events, key=itemgetter(0, 1)):
        problem = ""
        if instruction:
            operands[well] += 1 if kind is _Kind.STARTS else -1
            if kind is _Kind.STARTS and present[well] > len(instruction.ions):
                problem = f"`{instruction.name}` starts while another ion is in the well"
        elif kind is _Kind.DEPARTS:
            present[well] -= 1
        else:
            present[well] += kind is _Kind.ARRIVES
            if operands[well]:
                problem = f"`{name}` enters a well that an instruction has reserved"
            elif present[well] > fabric.capacity:
                problem = f"`{name}` enters a well that already holds its {fabric.capacity} ions"
        if problem:
            yield Violation(line, f"{problem}, at {spell(well)} and {time_us} µs")
