"""Generates fault-tolerant operations on a CSS code, each followed by syndrome extraction.

The circuit format has no classical control. So Pauli corrections are left to a Pauli frame, and T always includes
the S that half of its outcomes need, which is the worst case for timing. Magic states are encoded, not distilled.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from qir.backends.ion import circuit
from qir.core.diagnostics import QirError
from qir.core.ion.fabric import Port
from qir.core.ion.program import Instruction, Ion, IonProgram

Block: TypeAlias = list[int]
"""The ions of one logical qubit, in the code's order."""


class Code(NamedTuple):
    """The first qubit of each operator is in none of the others, which makes it the pivot of an encoder."""

    title: str
    logical_x: tuple[int, ...]
    x_generators: tuple[tuple[int, ...], ...]  # the X operators that fix the encoded states
    dual: tuple[int, ...]  # the order of the qubits after H on all of them
    transversal_s: bool
    verified: bool  # whether one fault in encoding |0⟩ can do more harm than the code corrects


CODES = {
    "steane": Code(
        "Steane's [[7,1,3]] code",
        logical_x=(2, 4, 5),
        x_generators=((0, 2, 4, 6), (1, 2, 5, 6), (3, 4, 5, 6)),
        dual=tuple(range(7)),
        transversal_s=True,
        verified=True,
    ),
    "bacon-shor": Code(
        "the Bacon-Shor [[9,1,3]] code",
        logical_x=(0, 1, 2),
        x_generators=tuple((qubit, qubit % 3) for qubit in range(3, 9)),
        dual=(0, 3, 6, 1, 4, 7, 2, 5, 8),
        transversal_s=False,
        verified=False,
    ),
}
EXTRACTIONS = ("steane", "knill")
OPERATIONS = ("CNOT", "H", "S", "T", "X", "Y", "Z", "PREPZ", "MEASX", "MEASZ")
_PORTS = (0, 50), (100, 50)


@dataclass(frozen=True)
class Example:
    title: str
    program: IonProgram
    inputs: list[Block]
    outputs: list[Block]

    def text(self) -> str:
        """In the paper's format, under a comment that names the ions of each logical qubit."""
        lines = [f"{self.title}. Written by `qir-ion examples`."]
        for role, blocks in (("In", self.inputs), ("Out", self.outputs)):
            lines += [f"{role}: {' '.join(self.program.ions[ion].name for ion in block)}" for block in blocks]
        return "".join(f"# {line}\n" for line in lines) + circuit.emit(self.program)


def example(operation: str, code: str = "steane", extraction: str = "steane") -> Example:
    """One of `OPERATIONS`. The control of CNOT is its first block."""
    for what, given, known in (
        ("operation", operation, OPERATIONS),
        ("code", code, CODES),
        ("extraction", extraction, EXTRACTIONS),
    ):
        if given not in known:
            raise QirError(f"there is no {what} `{given}`; choose one of {', '.join(known)}")
    builder = _Builder(CODES[code])
    ports = _PORTS[: {"CNOT": 2, "PREPZ": 0}.get(operation, 1)]
    inputs = [builder.block("data", port) for port in ports]
    extract = builder.steane_extraction if extraction == "steane" else builder.knill_extraction
    outputs = [extract(block) for block in builder.logical(operation, inputs)]
    for block, port in zip(outputs, _PORTS):
        for ion in block:
            builder.ions[ion] = replace(builder.ions[ion], exit=port)
    title = f"{operation} on {CODES[code].title}, with {extraction.title()} syndrome extraction"
    return Example(title, IonProgram(tuple(builder.ions), tuple(builder.instructions)), inputs, outputs)


class _Builder:
    def __init__(self, code: Code) -> None:
        self.code = code
        self.ions: list[Ion] = []
        self.instructions: list[Instruction] = []

    def block(self, role: str, entry: Port | None = None) -> Block:
        first, size = len(self.ions), len(self.code.dual)
        self.ions += [Ion(f"{role}{first // size}.{qubit}", entry=entry) for qubit in range(size)]
        return list(range(first, first + size))

    def apply(self, name: str, *operands: Iterable[int]) -> None:
        """Transversally, with the targets first."""
        for ions in zip(*operands):
            self.instructions.append(Instruction(len(self.instructions), name, ions))

    def logical(self, operation: str, blocks: list[Block]) -> list[Block]:
        """Returns the blocks that are left."""
        match operation, blocks:
            case "PREPZ", []:
                return [self.zero()]
            case "CNOT", [control, target]:
                self.apply("c-x", target, control)
            case "H", [data]:
                return [self.hadamard(data)]
            case "S", [data] if self.code.transversal_s:
                self.apply("sdg", data)
            case "S", [data]:
                self.inject("s", data)
            case "T", [data]:
                self.inject("t", data)
                return self.logical("S", blocks)
            case _, [data]:
                self.apply(operation.lower(), data)
        return [] if operation.startswith("MEAS") else blocks

    def hadamard(self, block: Block) -> Block:
        self.apply("h", block)
        return [block[qubit] for qubit in self.code.dual]

    def fan_out(self, block: Block, operator: tuple[int, ...]) -> None:
        pivot, *others = (block[qubit] for qubit in operator)
        self.apply("c-x", others, [pivot] * len(others))

    def encode(self, block: Block) -> Block:
        for generator in self.code.x_generators:
            self.apply("h", [block[generator[0]]])
            self.fan_out(block, generator)
        return block

    def zero(self) -> Block:
        block = self.encode(self.block("anc"))
        if self.code.verified:
            witness = self.encode(self.block("check"))
            self.apply("c-x", witness, block)
            self.apply("measz", witness)
        return block

    def inject(self, rotation: str, data: Block) -> None:
        """Applies a Z rotation, or its inverse if the magic state's block measures 1."""
        magic = self.block("magic")
        for name in ("h", rotation):
            self.apply(name, [magic[self.code.logical_x[0]]])
        self.fan_out(magic, self.code.logical_x)
        self.apply("c-x", self.encode(magic), data)
        self.apply("measz", magic)

    def steane_extraction(self, data: Block) -> Block:
        """Copies bit flips onto an encoded |+⟩, and phase flips onto an encoded |0⟩."""
        plus, zero = self.hadamard(self.zero()), self.zero()
        self.apply("c-x", plus, data)
        self.apply("measz", plus)
        self.apply("c-x", data, zero)
        self.apply("measx", zero)
        return data

    def knill_extraction(self, data: Block) -> Block:
        """Teleports the data through an encoded Bell pair. The measurements show both syndromes."""
        near, far = self.hadamard(self.zero()), self.zero()
        self.apply("c-x", far, near)
        self.apply("c-x", near, data)
        self.apply("measx", data)
        self.apply("measz", near)
        return far
