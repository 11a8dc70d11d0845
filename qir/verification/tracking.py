"""Follows qubits through a program by the look of its gates, where nothing says which of them are SWAPs.

All neighbouring gates on one pair of wires count as one block, which exchanges its qubits if it is more like a SWAP
than like the identity. That holds for a SWAP, a MOVE and a CNOT with a SWAP in any native gates. It is a guess all the
same, and proves nothing by itself.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qir.core.gates.matrices import Matrix
from qir.core.program import Program, tables
from qir.core.table import GateTable
from qir.verification.simulation.running import Pair, fuse
from qir.verification.steps import Collapse, Controlled

SPARE = -1
_EXACT = 1 - 1e-12


class Event(NamedTuple):
    kind: Literal["gate", "local", "swap", "both", "wide", "measure", "reset"]
    """The gates of a `local` block undo each other. One that is `both` exchanges its qubits and does more."""
    qubits: tuple[int, ...]


def follow(table: GateTable, holders: dict[int, int]) -> Iterator[Event]:
    """`holders` gives the qubit on each wire that is not spare, and is kept up to date."""
    fused = fuse(table)
    blocks = np.array([step.gate for step in fused if isinstance(step, Pair)]).view(np.complex128)
    blocks = blocks.reshape(-1, 2, 2, 2, 2)
    likeness = zip(_locality(blocks).tolist(), _locality(blocks.swapaxes(1, 2)).tolist())
    for step in fused:
        if isinstance(step, Pair):
            qubits = holders.get(step.high, SPARE), holders.get(step.low, SPARE)
            like_identity, like_swap = next(likeness)
            if like_swap > like_identity:
                holders[step.low], holders[step.high] = qubits
                yield Event("both" if like_swap < _EXACT else "swap", qubits)
            else:
                yield Event("gate" if like_identity < _EXACT else "local", qubits)
        elif isinstance(step, Controlled):
            yield Event("wide", tuple(holders.get(wire, SPARE) for wire in (*dict(step.controls), step.wire)))
        elif isinstance(step, Collapse):
            yield Event("reset" if step.bit is None else "measure", (holders.get(step.wire, SPARE),))


def swaps(program: Program) -> bool:
    """Whether any block exchanges its qubits."""
    return any(event.kind in ("swap", "both") for table in tables(program.body) for event in follow(table, {}))


def _locality(blocks: Matrix) -> NDArray[np.float64]:
    """The purity of each gate's operator Schmidt coefficients: 1 for a product of one-qubit gates, ¼ for a SWAP."""
    by_qubit = blocks.swapaxes(2, 3).reshape(-1, 4, 4)
    return np.asarray((np.abs(by_qubit @ by_qubit.conj().swapaxes(1, 2)) ** 2).sum(axis=(1, 2)) / 16)
