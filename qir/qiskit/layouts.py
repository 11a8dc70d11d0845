"""Our layouts as Qiskit's, which cover every physical qubit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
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
    """A qubit without a place of its own starts and ends in |0⟩, so any spare one can stand for it."""
    first = _completed((program.initial_layout or ())[: len(qubits)], range(len(physical)))
    last = _completed((program.final_layout or ())[: len(qubits)], first)
    name = "ancilla"
    while any(register.name == name for register in registers):
        name += "_"
    ancillas = QuantumRegister(len(physical) - len(qubits), name)
    virtual = [*qubits, *ancillas]
    initial = Layout(dict(zip(virtual, first)))
    for register in [*registers, ancillas] if ancillas.size else registers:
        initial.add_register(register)
    final = Layout({physical[start]: end for start, end in zip(first, last)})
    return Layouts(initial, {qubit: index for index, qubit in enumerate(virtual)}, final)


def numbered_pins(pins: Any, circuit: QuantumCircuit) -> Any:
    """An initial layout with numbers in place of the circuit's `Qubit`s, if it is a `Layout` or a dict of them."""
    numbers = {qubit: number for number, qubit in enumerate(circuit.qubits)}
    if isinstance(pins, Layout):  # It may also place ancillas.
        return {numbers[qubit]: place for qubit, place in pins.get_virtual_bits().items() if qubit in numbers}
    return {numbers.get(qubit, qubit): place for qubit, place in pins.items()} if isinstance(pins, Mapping) else pins


def _completed(places: Sequence[int | None], preferred: Sequence[int]) -> list[int]:
    """A permutation that extends `places`, and agrees with the permutation `preferred` where it can."""
    result = {index: place for index, place in enumerate(places) if place is not None}
    taken = set(result.values())
    result |= {index: place for index, place in enumerate(preferred) if index not in result and place not in taken}
    spare = iter(sorted(set(preferred).difference(result.values())))
    return [result[index] if index in result else next(spare) for index in range(len(preferred))]
