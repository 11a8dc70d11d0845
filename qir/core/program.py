"""A whole program in packed form: what frontends build, heavy passes transform and backends read."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from qir.core.conditions import Condition
from qir.core.detectors import Detectors
from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.core.expressions import Expression
from qir.core.table import GateTable
from qir.core.tags import Tag

# What branches and loops hold in the end: tables in a circuit, and runs of pulses in a pulse program.
if TYPE_CHECKING:
    import typing_extensions

    RunT = typing_extensions.TypeVar("RunT", default=GateTable)
else:
    RunT = TypeVar("RunT")


@dataclass(frozen=True)
class If(Generic[RunT]):
    condition: Condition
    then: Nested[RunT]
    otherwise: Nested[RunT] = ()
    line: int = field(default=0, compare=False)
    carried: Any = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class For(Generic[RunT]):
    """Runs its body `count` times, at least once."""

    count: int
    body: Nested[RunT]
    line: int = field(default=0, compare=False)
    carried: Any = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class While(Generic[RunT]):
    condition: Condition
    body: Nested[RunT]
    line: int = field(default=0, compare=False)
    carried: Any = field(default=None, compare=False, repr=False)


Nested: TypeAlias = "tuple[RunT | If[RunT] | For[RunT] | While[RunT], ...]"
Node: TypeAlias = GateTable | If | For | While
Body: TypeAlias = tuple[Node, ...]
"""Nodes run one after another: none starts until the one before has ended on every qubit.

No table is empty, and no two are neighbours (see `join`). A region leaves the layout as it found it.
"""

Layout: TypeAlias = tuple[int | None, ...]
"""For each source qubit, in order of declaration, its physical qubit."""


class Register(NamedTuple):
    name: str
    size: int | None  # None for a lone qubit or bit, which takes no index

    @property
    def names(self) -> list[str]:
        return [self.name] if self.size is None else [f"{self.name}[{index}]" for index in range(self.size)]


@dataclass(frozen=True)
class Program:
    """A circuit at any stage from logical to timed. Qubits and bits are numbered in order of declaration."""

    qubit_registers: tuple[Register, ...]
    bit_registers: tuple[Register, ...]
    body: Body
    expressions: tuple[Expression, ...] = ()
    device: Device | None = None

    scratch: int = 0
    """The number of extra wires after the source qubits. They start and end in |0⟩, and the layouts cover them."""
    idle_qubits: tuple[int, ...] = ()
    """Wires that still need a place, though every gate on them has been optimised away."""

    physical: bool = False
    """Whether the rows name the device's qubits. If not they name wires, and wire n starts as source qubit n."""
    timed: bool = False
    """Whether the rows have start cycles."""

    initial_layout: Layout | None = None
    """Before placement it holds the pinned qubits alone. Afterwards every used qubit has a place."""
    final_layout: Layout | None = None
    """Set by routing."""
    final_wires: tuple[int, ...] | None = None
    """For each source qubit, the wire that holds it at the end, where swaps became relabellings before routing."""

    statistics: Mapping[str, int | float] = field(default_factory=dict)
    """Figures for the report that the gates no longer show, such as the router's `swaps`."""
    source_name: str = field(default="", compare=False)
    tags: tuple[Tag, ...] = ()
    initially_zero: bool = True
    """Whether the qubits that the source does not use start in |0⟩, so that they may serve as scratch or for a MOVE."""
    detectors: Detectors | None = None
    """The detectors, observables and coordinates of a Stim circuit."""
    carried: Any = field(default=None, compare=False, repr=False)
    """What only the IR reads, such as ops that touch no qubit. A branch or loop has the like."""

    @property
    def qubit_count(self) -> int:
        """The number of source qubits."""
        return sum(1 if size is None else size for _, size in self.qubit_registers)

    @property
    def bit_count(self) -> int:
        return sum(1 if size is None else size for _, size in self.bit_registers)

    @property
    def width(self) -> int:
        """One more than the highest qubit that a row may name."""
        return self.device.qubits if self.physical and self.device else self.qubit_count + self.scratch

    @property
    def qubit_names(self) -> list[str]:
        return [name for register in self.qubit_registers for name in register.names]

    @property
    def bit_names(self) -> list[str]:
        return [name for register in self.bit_registers for name in register.names]

    def used_qubits(self) -> list[int]:
        """The qubits that an operation other than a barrier names or once named, in rising order."""
        found: list[int] = np.flatnonzero(self._used()).tolist()
        return found

    def _used(self) -> NDArray[np.bool_]:
        used = GateTable.concatenate(list(tables(self.body))).used(self.width)
        if self.idle_qubits:
            used[list(self.idle_qubits)] = True
        return used

    def ending_wires(self) -> list[int]:
        """`final_wires` for every wire, with those that it leaves out staying where they are."""
        given = self.final_wires or ()
        return [*given, *range(len(given), self.width)]

    def require_device(self, needed_by: str) -> Device:
        if self.device is None:
            raise QirError(f"`{needed_by}` needs a device; run `set-device` first")
        return self.device

    def map_tables(self, transform: Callable[[GateTable], GateTable]) -> Program:
        return self.with_body(map_tables(self.body, transform))

    def with_body(self, body: Body) -> Program:
        """The program with an equivalent body. A wire that has lost all its gates becomes idle."""
        if self.physical:
            return replace(self, body=body, idle_qubits=())
        idle = self._used()
        idle &= ~GateTable.concatenate(list(tables(body))).used(self.width)
        return replace(self, body=body, idle_qubits=tuple(np.flatnonzero(idle).tolist()))


def regions(node: RunT | If[RunT] | For[RunT] | While[RunT]) -> tuple[Nested[RunT], ...]:
    if isinstance(node, For | While):
        return (node.body,)
    return (node.then, node.otherwise) if isinstance(node, If) else ()


def map_regions(node: If | For | While, transform: Callable[[Body], Body]) -> If | For | While:
    if isinstance(node, If):
        return replace(node, then=transform(node.then), otherwise=transform(node.otherwise))
    return replace(node, body=transform(node.body))


def walk(body: Nested[RunT]) -> Iterator[RunT | If[RunT] | For[RunT] | While[RunT]]:
    """Every node in the order of the text, a branch or loop before what it holds."""
    for node in body:
        yield node
        for region in regions(node):
            yield from walk(region)


def tables(body: Body) -> Iterator[GateTable]:
    return (node for node in walk(body) if isinstance(node, GateTable))


def map_tables(body: Body, transform: Callable[[GateTable], GateTable]) -> Body:
    return join(
        transform(node) if isinstance(node, GateTable) else map_regions(node, lambda b: map_tables(b, transform))
        for node in body
    )


def join(nodes: Iterable[Node]) -> Body:
    """A body of `nodes`, with neighbouring tables concatenated and empty ones dropped."""
    body: list[Node] = []
    for is_run, group in groupby(nodes, lambda node: isinstance(node, GateTable)):
        if not is_run:
            body += group
        elif run := GateTable.concatenate([node for node in group if isinstance(node, GateTable)]):
            body.append(run)
    return tuple(body)
