"""Gives registers names that the target language allows, and keeps those that it does."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from qir.core.program import Layout, Program, Register


def qubit_registers(program: Program) -> tuple[Register, ...]:
    """A physical program has one register, of the device's size."""
    if program.physical:
        return (Register("q", program.width),)
    return (
        (*program.qubit_registers, Register("scratch", program.scratch)) if program.scratch else program.qubit_registers
    )


def legal_names(wanted: Sequence[str], reserved: Iterable[str], legalise: Callable[[str], str]) -> list[str]:
    """Distinct names, in the same order. The earlier of two equal ones stays, and the later gains underscores."""
    taken = set(reserved)
    names = [""] * len(wanted)
    for place in sorted(range(len(wanted)), key=lambda i: wanted[i] in taken or legalise(wanted[i]) != wanted[i]):
        name = legalise(wanted[place])
        while name in taken:
            name += "_"
        taken.add(name)
        names[place] = name
    return names


def layout_comments(program: Program) -> list[str]:
    """Where the source's qubits are, for a reader who has no report."""
    layouts: dict[str, Layout | None] = {"Source qubits end on wires": program.final_wires}
    if program.physical:
        layouts = {"Initial layout": program.initial_layout, "Final layout": program.final_layout}
    return [
        f"// {title}: {' '.join('-' if place is None else str(place) for place in layout)}"
        for title, layout in layouts.items()
        if layout
    ]
