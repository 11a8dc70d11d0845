"""Gate definitions, and their application to qubits and whole registers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import repeat
from typing import Any, NamedTuple, TypeAlias

from lark import Token

from qir.core.diagnostics import QirError, plural
from qir.core.gates import Gate
from qir.core.limits import MAX_CALL_DEPTH
from qir.core.table import Operation
from qir.frontends.common.builder import ProgramBuilder, pack
from qir.frontends.common.cache import Cache
from qir.frontends.common.modifiers import Unitary
from qir.frontends.common.parsing import Node, error_at

Operand: TypeAlias = int | Sequence[int]
"""One qubit or bit, or a register of them."""


class Definition(NamedTuple):
    angle_count: int
    qubit_count: int
    expand: Callable[[tuple[Any, ...]], Unitary]  # for these angles, on qubits 0, 1, ...
    gate: Gate | None = None  # set if the expansion is this one gate, with the same angles
    size: int = 1  # known before expanding, so that a definition that explodes costs nothing to refuse
    depth: int = 0
    disputed_phase: bool = False  # whether OpenQASM 3's specification and Qiskit give it different global phases

    def check_call(self, name: Token, angle_count: int, qubit_count: int, control_count: int = 0) -> None:
        if angle_count != self.angle_count:
            raise error_at(name, f"`{name}` takes {plural(self.angle_count, 'angle')}, but is given {angle_count}")
        if qubit_count != self.qubit_count + control_count:
            controls = f" with {plural(control_count, 'control')}" if control_count else ""
            wanted = plural(self.qubit_count + control_count, "qubit")
            raise error_at(name, f"`{name}`{controls} takes {wanted}, but is given {qubit_count}")


def define(
    angle_count: int, qubit_count: int, expand: Callable[[tuple[Any, ...]], Unitary], callees: Sequence[Definition]
) -> Definition:
    """A gate whose body calls at least `callees`. It keeps its latest expansions."""
    depth = 1 + max((callee.depth for callee in callees), default=0)
    if depth > MAX_CALL_DEPTH:
        raise QirError(f"gate definitions are nested deeper than the limit of {MAX_CALL_DEPTH}")
    size = max(1, sum(callee.size for callee in callees))
    disputed = any(callee.disputed_phase for callee in callees)
    return Definition(angle_count, qubit_count, Cache(expand, capacity=16).__getitem__, None, size, depth, disputed)


def call_parts(call: Node) -> tuple[Token, list[Any], list[Any]]:
    """The gate's name, the trees of its angles and those of its operands."""
    head, *operands = call.children
    name, *arguments = [head] if isinstance(head, Token) else head.children
    return name, arguments, operands


def on_qubits(unitary: Unitary, qubits: Sequence[int]) -> Unitary:
    """The same with each qubit n replaced by `qubits[n]`. Equal operations stay one object."""
    moved = Cache[Operation, Operation](
        lambda old: Operation(old.gate, tuple([qubits[n] for n in old.qubits]), *old[2:])
    )
    return Unitary(list(map(moved.__getitem__, unitary.operations)), *unitary[1:])


def broadcast(operands: Sequence[Operand]) -> Iterator[tuple[int, ...]]:
    """Registers step together, and single qubits repeat."""
    sizes = sorted({len(operand) for operand in operands if not isinstance(operand, int)})
    if len(sizes) > 1:
        raise QirError(f"registers of sizes {sizes[0]} and {sizes[-1]} are used together; their sizes must be equal")
    count = sizes[0] if sizes else 1
    return zip(*(repeat(operand, count) if isinstance(operand, int) else operand for operand in operands))


def flatten(operands: Iterable[Operand]) -> tuple[int, ...]:
    """Every qubit of the operands, once."""
    return tuple({qubit: None for operand in operands for qubit in members(operand)})


def members(operand: Operand) -> Sequence[int]:
    return (operand,) if isinstance(operand, int) else operand


def rows_of_call(builder: ProgramBuilder, name: str, unitary: Unitary, operands: Sequence[Operand]) -> bytes:
    placements = list(broadcast(operands))
    builder.reserve(len(placements) * len(unitary.operations))
    packed = Cache[Operation, bytes](lambda operation: pack([operation]))
    rows = bytearray()
    for qubits in placements:
        builder.check_distinct(qubits, name)
        for operation in on_qubits(unitary, qubits).operations:
            rows += packed[operation]
    return bytes(rows)


def measurements(qubits: Operand, bits: Operand) -> list[Operation]:
    sources, targets = members(qubits), members(bits)
    if len(sources) != len(targets):
        given = f"{plural(len(sources), 'qubit')} into {plural(len(targets), 'bit')}"
        raise QirError(f"cannot measure {given}; the sizes must be equal")
    return [Operation(Gate.MEASURE, (qubit,), arg=bit) for qubit, bit in zip(sources, targets)]


def number_names(names: Sequence[Token]) -> dict[str, int]:
    """The place of each of a definition's parameters."""
    places: dict[str, int] = {}
    for place, name in enumerate(names):
        if places.setdefault(name, place) != place:
            raise error_at(name, f"the name `{name}` is used twice in this definition")
    return places
