"""Gives registers names that the target language allows, and keeps those that it does."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

from qir.core.expressions import Apply, Expression
from qir.core.program import Layout, Program, Register

_QASM3_WORDS = (
    "OPENQASM include defcalgrammar def cal defcal gate extern box let break continue if else end return for while in "
    "switch case default nop pragma input output const readonly mutable qreg qubit creg bool bit int uint float angle "
    "complex array void duration stretch gphase inv pow ctrl negctrl durationof delay reset measure barrier im "
    "true false pi π tau τ euler ℇ"
)
QASM3_KEYWORDS = frozenset(_QASM3_WORDS.split())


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


def legalise_qasm3(name: str) -> str:
    name = "".join(letter if letter.isalpha() or letter in "0123456789" else "_" for letter in name)
    return name if name and not name[0].isdigit() else f"_{name}"


def renamed(expression: Expression, names: Mapping[str, str]) -> Expression:
    if isinstance(expression, Apply):
        return Apply(expression.operator, tuple(renamed(operand, names) for operand in expression.operands))
    return names[expression] if isinstance(expression, str) else expression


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
