"""The trace: one command a line, `TIME VERB SUBJECT X,Y`, in order of time."""

from __future__ import annotations

from operator import itemgetter

from qir.core.ion.fabric import spell
from qir.core.ion.program import IonProgram, itineraries


def emit(program: IonProgram) -> str:
    fabric = program.require_routed("a trace")
    commands = []
    for index, steps in enumerate(itineraries(program, fabric)):
        for time_us, verb, well, _, instruction in steps:
            if instruction is None or instruction.ions[0] == index:
                subject = instruction.number if instruction else program.ions[index].name
                well = (instruction and instruction.well) or well
                # Both operands must have appeared before a reader meets their instruction.
                commands.append(((time_us, verb not in ("create", "enter")), f"{verb} {subject} {spell(well)}"))
    return "".join(f"{time_us} {command}\n" for (time_us, _), command in sorted(commands, key=itemgetter(0)))
