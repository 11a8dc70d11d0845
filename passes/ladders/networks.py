"""What the synthesisers share: the task, the network of gates that they add to, and the form of a plan."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.core.devices.resources import Ints
from qir.core.gates import PREFIXES, Gate
from qir.core.gates.definitions import DEFINED, expand
from qir.core.gates.operation import on
from qir.core.table import GateTable
from qir.passes.ladders.kernels.layering import layers
from qir.passes.ladders.patches import Patch
from qir.passes.routing.token_swapping import token_swaps


@dataclass(frozen=True)
class Task:
    """The wires are numbered without gaps, and a patch has one site for each."""

    device: Device
    wires: int
    effort: int
    seed: int
    turn_time: int
    """What a one-qubit gate adds to the depth, if a two-qubit gate adds 2."""
    droppable: float = 0
    """The sum of the angles that may be dropped, if each is negligible."""
    fixed_angles: bool = False


@dataclass
class Network:
    """Gates along the edges of a patch. They name its sites."""

    patch: Patch
    start: Ints  # by wire, its site
    seed: int = 0
    tables: list[GateTable] = field(default_factory=list)
    dropped: float = 0

    def __post_init__(self) -> None:
        self.site = self.start.copy()

    def add(self, table: GateTable, moved: Ints | None = None) -> None:
        """`moved` says where the gates take the state of each site."""
        self.tables.append(table)
        if moved is not None:
            self.site = moved[self.site]

    def move(self, wires: Ints, sites: Ints) -> None:
        """Swaps `wires` onto `sites`."""
        self.swap(token_swaps(self.patch.neighbour_lists, dict(zip(self.site[wires].tolist(), sites.tolist()))))

    def swap(self, swaps: list[tuple[int, int]]) -> None:
        if not swaps:
            return
        origin = np.arange(len(self.site))
        for a, b in swaps:
            origin[a], origin[b] = origin[b], origin[a]
        self.add(
            expand(GateTable.of(on(Gate.SWAP, *pair) for pair in swaps), DEFINED), np.argsort(origin).astype(np.int32)
        )


class Plan(ABC):
    """A synthesiser's reading of a stretch of gates."""

    rest: GateTable = GateTable.of()
    """The gates at the end of the stretch that it leaves to the router."""

    @abstractmethod
    def starts(self) -> Iterator[Network]:
        """Empty networks with layouts that suit the stretch."""

    @abstractmethod
    def write(self, network: Network) -> bool:
        """Adds the stretch, from wherever its wires are. Returns False if that turns out not to be worth it."""


Synthesiser: TypeAlias = Callable[[GateTable, Task], Plan | None]


def opening_rows(table: GateTable, allowed: NDArray[np.bool_], wires: int) -> NDArray[np.bool_]:
    """A mask of the `allowed` operations that depend on no others."""
    return np.asarray(layers(table.qubits, ~table.is_any(PREFIXES), allowed, np.ones_like(allowed), wires) == 0)


def coupling(table: GateTable) -> NDArray[np.bool_]:
    """A mask of the rows of operations on several qubits."""
    is_prefix = table.is_any(PREFIXES)
    return np.asarray((table.qubits[:, 1] >= 0) | is_prefix | np.roll(is_prefix, 1))


def cnot_count(table: GateTable) -> int:
    """What the gates take on a chip with every edge, if none cancel."""
    return int(cnots_by_row(table).sum())


def cnots_by_row(table: GateTable) -> NDArray[np.int8]:
    rungs = (table.gate == Gate.WITH) & table.is_any((Gate.PAULI, Gate.PARITY))[table.heads()]
    return np.asarray(_CNOTS[table.gate] + np.int8(2) * rungs)


def _cnots(gate: Gate) -> int:
    if gate not in DEFINED:
        return gate.qubit_count - 1
    alone = on(gate, *range(gate.qubit_count))._replace(angles=(1.0,) * gate.angle_count)
    return int((expand(GateTable.of([alone]), DEFINED).qubits[:, 1] >= 0).sum())


_CNOTS = np.array([_cnots(gate) for gate in Gate], np.int8)
