"""Our layouts as Qiskit's, which cover every physical qubit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from qiskit.circuit import QuantumCircuit, QuantumRegister, Qubit
from qiskit.transpiler import Layout

from qir.core.program import Program


class Layouts(NamedTuple):
    initial: Layout  # from the source's qubits, and ancillas for the rest
    indices: dict[Qubit, int]  # the number of each of those
    final: Layout  # from each physical qubit, to where its first state ends up


def layouts_of(
    program: Program, qubits: Sequence[Qubit], registers: Sequence[QuantumRegister], physical: Sequence[Qubit]
) -> Layouts:
    """A wire without a place of its own can take any spare qubit, whose state is where it was at the end."""
    # Scratch wires matter only if they stand for spare qubits that hold data.
    count = len(qubits) if program.initially_zero else len(physical)
    first = _completed(tuple(program.initial_layout or ())[:count], range(len(physical)))
    last = _completed(tuple(program.final_layout or ())[:count], first)
    name = "ancilla"
    while any(register.name == name for register in registers):
        name += "_"
    ancillas, spare = register_of(len(physical) - len(qubits), name)
    virtual = [*qubits, *spare]
    initial = _layout(virtual, first)
    initial._regs = [*registers, ancillas] if spare else list(registers)
    final = _layout([physical[start] for start in first], last)
    return Layouts(initial, dict(zip(virtual, range(len(virtual)))), final)


@lru_cache(maxsize=16)
def register_of(size: int, name: str) -> tuple[QuantumRegister, list[Qubit]]:
    register = QuantumRegister(size, name)
    return register, list(register)


def _layout(qubits: Sequence[Qubit], places: Sequence[int]) -> Layout:
    """Qiskit's constructor checks each pair, which takes longer than compiling a small circuit for a large chip."""
    layout = Layout()
    layout._v2p, layout._p2v = dict(zip(qubits, places)), dict(zip(places, qubits))
    return layout


def numbered_pins(pins: Any, circuit: QuantumCircuit) -> Any:
    """An initial layout with numbers in place of the circuit's `Qubit`s, if it is a `Layout` or a dict of them."""
    numbers = {qubit: number for number, qubit in enumerate(circuit.qubits)}
    if isinstance(pins, Layout):  # It may also place ancillas.
        return {numbers[qubit]: place for qubit, place in pins.get_virtual_bits().items() if qubit in numbers}
    return {numbers.get(qubit, qubit): place for qubit, place in pins.items()} if isinstance(pins, Mapping) else pins


@lru_cache(maxsize=64)
def _completed(places: tuple[int | None, ...], preferred: Sequence[int]) -> tuple[int, ...]:
    """A permutation that extends `places`, and agrees with the permutation `preferred` where it can."""
    taken = set(places)
    result = [*places, *[None] * (len(preferred) - len(places))]
    result = [wish if place is None and wish not in taken else place for place, wish in zip(result, preferred)]
    spare = iter(sorted(set(preferred).difference(result)))
    return tuple(next(spare) if place is None else place for place in result)
