"""A straight-line run of operations, as immutable NumPy columns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qir.core.gates import GATES, PREFIXES, SYMBOLIC, VARIADIC, Gate

QUBIT_COLUMNS = 3
ANGLE_COLUMNS = 4
_DTYPES = (np.uint8, np.int32, np.float64, np.int32, np.int64, np.int32)


class Operation(NamedTuple):
    """One operation with its prefix rows folded in, for code that reads better than it needs to run."""

    gate: Gate
    qubits: tuple[int, ...]  # the controls, then the gate's own
    angles: tuple[float, ...] = ()
    arg: int = 0
    start: int = 0
    line: int = 0
    controls: tuple[bool, ...] = ()  # for each control, the value on which it is active


@dataclass(frozen=True, eq=False)
class GateTable:
    """Rows in an order that respects their dependencies; in a timed program, also in order of `start`.

    An operation wider than its gate is a stretch of prefix rows and then a head row (see `Gate`). They share
    `start` and `line`, and must stay together.
    """

    gate: NDArray[np.uint8]
    qubits: NDArray[np.int32]  # rows × QUBIT_COLUMNS, padded with -1
    angles: NDArray[np.float64]  # rows × ANGLE_COLUMNS, padded with 0
    arg: NDArray[np.int32]  # a bit, a number of cycles or an expression, as the gate says
    start: NDArray[np.int64]  # the cycle, counted from the start of this run; 0 until it is scheduled
    line: NDArray[np.int32]  # the source line, or 0

    def __post_init__(self) -> None:
        for field, dtype in zip(fields(self), _DTYPES):
            column = np.ascontiguousarray(getattr(self, field.name), dtype)
            column.flags.writeable = False
            object.__setattr__(self, field.name, column)

    @staticmethod
    def of(operations: Iterable[Operation] = ()) -> GateTable:
        rows = [row for operation in operations for row in _rows(operation)]
        gate, qubits, angles, arg, start, line = (np.array([row[i] for row in rows]) for i in range(len(_DTYPES)))
        return GateTable(gate, qubits.reshape(-1, QUBIT_COLUMNS), angles.reshape(-1, ANGLE_COLUMNS), arg, start, line)

    @staticmethod
    def concatenate(tables: Sequence[GateTable]) -> GateTable:
        if len(tables) < 2:
            return tables[0] if tables else GateTable.of()
        return GateTable(*map(np.concatenate, zip(*(table.columns for table in tables))))

    @property
    def columns(self) -> tuple[NDArray[Any], ...]:
        return self.gate, self.qubits, self.angles, self.arg, self.start, self.line

    def __len__(self) -> int:
        return len(self.gate)

    def __eq__(self, other: object) -> bool:
        """Source lines are left out, as locations are in MLIR."""
        return isinstance(other, GateTable) and all(map(np.array_equal, self.columns[:-1], other.columns[:-1]))

    def __hash__(self) -> int:
        return hash(self.gate.tobytes())

    def take(self, rows: NDArray[Any] | slice) -> GateTable:
        """The rows that a slice, a mask or an array of indices selects."""
        return GateTable(*(column[rows] for column in self.columns))

    def is_any(self, gates: Iterable[Gate]) -> NDArray[np.bool_]:
        """A mask of the rows that hold one of `gates`."""
        wanted = np.zeros(len(GATES), np.bool_)
        wanted[list(gates)] = True
        return wanted[self.gate]

    def heads(self) -> NDArray[np.intp]:
        """For each row, the index of its operation's head row."""
        prefixes = self.is_any(PREFIXES)
        if not prefixes.any():
            return np.arange(len(self))
        heads = np.flatnonzero(~prefixes)
        return heads[np.searchsorted(heads, np.arange(len(self)))]

    def used(self, width: int) -> NDArray[np.bool_]:
        """A mask of the `width` qubits, set for those that an operation other than a barrier names."""
        used = np.zeros(width + 1, np.bool_)
        used[self.qubits[self.gate[self.heads()] != Gate.BARRIER]] = True
        return used[:-1]

    def relabel(self, new_qubit: ArrayLike) -> GateTable:
        """The same rows with each qubit q replaced by `new_qubit[q]`."""
        return replace(self, qubits=np.append(np.asarray(new_qubit, np.int32), np.int32(-1))[self.qubits])

    def with_small_angles(self) -> GateTable:
        """Reduces huge angles by the period of every gate, 4π, before a sum can lose their last bits."""
        if max(self.angles.max(initial=0), -self.angles.min(initial=0)) < _HUGE_ANGLE:
            return self
        huge = (np.abs(self.angles) >= _HUGE_ANGLE) & ~self.is_any({*SYMBOLIC, Gate.WAIT_NS})[:, None]
        reduced = 2 * np.arctan2(np.sin(self.angles / 2), np.cos(self.angles / 2))
        return replace(self, angles=np.where(huge, reduced, self.angles))

    def operations(self) -> Iterator[Operation]:
        extra: tuple[int, ...] = ()
        controls: tuple[bool, ...] = ()
        for first in range(0, len(self), _CHUNK_ROWS):
            chunk = (column[first : first + _CHUNK_ROWS].tolist() for column in self.columns)
            for code, qubits, angles, arg, start, line in zip(*chunk):
                gate = GATES[code]
                if gate in PREFIXES:
                    extra += (qubits[0],)
                    controls += () if gate is Gate.WITH else (gate is Gate.CTRL,)
                else:
                    operands = (*extra, *qubits[: gate.qubit_count])
                    yield Operation(gate, operands, tuple(angles[: gate.angle_count]), arg, start, line, controls)
                    extra = controls = ()


_HUGE_ANGLE = 1e4
_CHUNK_ROWS = 1 << 14
_NO_ANGLES = (0.0,) * ANGLE_COLUMNS


def _rows(operation: Operation) -> Iterator[tuple[Any, ...]]:
    gate, qubits, angles, arg, start, line, controls = operation
    prefixes = [Gate.CTRL if active else Gate.NEGCTRL for active in controls]
    if gate in VARIADIC:
        prefixes = [Gate.WITH] * (len(qubits) - 1)
    if len(qubits) != len(prefixes) + gate.qubit_count or len(angles) != gate.angle_count:
        raise ValueError(f"the operands do not fit the gate: {operation}")
    for prefix, qubit in zip(prefixes, qubits):
        yield prefix, (qubit, -1, -1), _NO_ANGLES, 0, start, line
    own = (*qubits[len(prefixes) :], -1, -1)[:QUBIT_COLUMNS]
    yield gate, own, (*angles, *_NO_ANGLES)[:ANGLE_COLUMNS], arg, start, line
