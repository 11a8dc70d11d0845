"""The circuit format of the QUFD paper, with the instructions in the order by which a trace numbers them."""

from __future__ import annotations

from operator import attrgetter

from qir.core.ion.fabric import spell
from qir.core.ion.program import Ion, IonProgram


def emit(program: IonProgram) -> str:
    lines = [_declaration(ion) for ion in program.ions]
    for instruction in sorted(program.instructions, key=attrgetter("number")):
        lines.append(f"{instruction.name} {', '.join(program.ions[ion].name for ion in instruction.ions)}")
    return "".join(f"{line}\n" for line in lines)


def _declaration(ion: Ion) -> str:
    ports = [spell(port) if port else "-,-" for port in (ion.entry, ion.exit)] if ion.entry or ion.exit else []
    return f"qubit {','.join([ion.name, str(ion.value), *ports])}"
