"""A straight-line run of operations, as immutable NumPy columns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qir.core.gates import GATES, PREFIXES, SYMBOLIC, VARIADIC, WAITS, Gate
from qir.core.gates.operation import Operation as Operation

QUBIT_COLUMNS = 3
ANGLE_COLUMNS = 4
_DTYPES = (np.uint8, np.int32, np.float64, np.int32, np.int64, np.int32, np.int32)
_NO_TAGS = np.zeros(0, np.int32)


@dataclass(frozen=True, eq=False)
class GateTable:
    """Rows in an order that respects their dependencies; in a timed program, also in order of `start`.

    An operation wider than its gate is a stretch of prefix rows and then a head row (see `Gate`). They share
    `start`, `line` and `tag`, and must stay together.
    """

    gate: NDArray[np.uint8]
    qubits: NDArray[np.int32]  # rows × QUBIT_COLUMNS, padded with -1
    angles: NDArray[np.float64]  # rows × ANGLE_COLUMNS, padded with 0
    arg: NDArray[np.int32]  # a bit, a number of cycles or an expression, as the gate says
    start: NDArray[np.int64]  # the cycle, counted from the start of this run; 0 until it is scheduled
    line: NDArray[np.int32]  # the source line, or 0
    tag: NDArray[np.int32] = field(default_factory=lambda: _NO_TAGS)  # see `Tag`; 0 for none

    def __post_init__(self) -> None:
        columns = vars(self)
        if len(self.tag) != len(self.gate) and not self.tag.any():
            columns["tag"] = np.zeros(len(self.gate), np.int32)
        for name, dtype in zip(_NAMES, _DTYPES):
            columns[name] = column = np.ascontiguousarray(columns[name], dtype)
            column.flags.writeable = False

    @staticmethod
    def of(operations: Iterable[Operation] = ()) -> GateTable:
        rows: list[tuple[Any, ...]] = []
        for operation in operations:
            gate, qubits, angles, arg, start, line, controls, tag, paulis = operation[:]
            if controls or paulis or (len(qubits), len(angles)) != _SHAPES[gate]:
                rows += _rows(operation)
            else:
                qubits, angles = (*qubits, -1, -1)[:QUBIT_COLUMNS], (*angles, *_NO_ANGLES)[:ANGLE_COLUMNS]
                rows.append((gate, qubits, angles, arg, start, line, tag))
        columns = list(zip(*rows)) or [()] * len(_DTYPES)
        codes, operands, turns, *rest = (np.array(column) for column in columns)
        return GateTable(codes, operands.reshape(-1, QUBIT_COLUMNS), turns.reshape(-1, ANGLE_COLUMNS), *rest)

    @staticmethod
    def concatenate(tables: Sequence[GateTable]) -> GateTable:
        if len(tables) < 2:
            return tables[0] if tables else GateTable.of()
        return GateTable(*map(np.concatenate, zip(*(table.all_columns for table in tables))))

    @property
    def columns(self) -> tuple[NDArray[Any], ...]:
        """The columns without `tag`. A table that is built from these alone has no tags."""
        return self.gate, self.qubits, self.angles, self.arg, self.start, self.line

    @property
    def all_columns(self) -> tuple[NDArray[Any], ...]:
        return *self.columns, self.tag

    def __len__(self) -> int:
        return len(self.gate)

    def __eq__(self, other: object) -> bool:
        """Source lines are left out, as locations are in MLIR."""
        compared = (name for name in _NAMES if name != "line")
        return isinstance(other, GateTable) and all(np.array_equal(vars(self)[n], vars(other)[n]) for n in compared)

    def __hash__(self) -> int:
        return hash(self.gate.tobytes())

    def take(self, rows: NDArray[Any] | slice) -> GateTable:
        """The rows that a slice, a mask or an array of indices selects."""
        return GateTable(*(column[rows] for column in (self.all_columns if self.tag.any() else self.columns)))

    def is_any(self, gates: Iterable[Gate]) -> NDArray[np.bool_]:
        """A mask of the rows that hold one of `gates`."""
        wanted = np.zeros(len(GATES), np.bool_)
        wanted[list(gates)] = True
        return wanted[self.gate]

    def heads(self) -> NDArray[np.intp]:
        """For each row, the index of its operation's head row."""
        heads = np.flatnonzero(_IS_HEAD[self.gate])
        if len(heads) == len(self):
            return heads
        return heads[np.searchsorted(heads, np.arange(len(self)))]

    def used(self, width: int) -> NDArray[np.bool_]:
        """A mask of the `width` qubits, set for those that an operation other than a barrier names."""
        used = np.zeros(width + 1, np.bool_)
        used[self._named] = True
        return used[:-1]

    @cached_property
    def _named(self) -> NDArray[np.intp]:
        """Every pass asks for these, before and after."""
        named = self.qubits[self.gate[self.heads()] != Gate.BARRIER.value]
        return np.flatnonzero(np.bincount(named.ravel() + 1)) - 1

    def relabel(self, new_qubit: ArrayLike) -> GateTable:
        """The same rows with each qubit q replaced by `new_qubit[q]`."""
        return replace(self, qubits=np.append(np.asarray(new_qubit, np.int32), np.int32(-1))[self.qubits])

    def with_small_angles(self) -> GateTable:
        """Reduces huge angles by the period of every gate, 4π, before a sum can lose their last bits."""
        if max(self.angles.max(initial=0), -self.angles.min(initial=0)) < _HUGE_ANGLE:
            return self
        huge = (np.abs(self.angles) >= _HUGE_ANGLE) & ~self.is_any({*SYMBOLIC, *WAITS})[:, None]
        reduced = 2 * np.arctan2(np.sin(self.angles / 2), np.cos(self.angles / 2))
        return replace(self, angles=np.where(huge, reduced, self.angles))

    def operations(self) -> Iterator[Operation]:
        extra: tuple[int, ...] = ()
        controls: tuple[bool, ...] = ()
        axes: tuple[int, ...] = ()
        for first in range(0, len(self), _CHUNK_ROWS):
            chunk = (column[first : first + _CHUNK_ROWS].tolist() for column in self.all_columns)
            for code, qubits, angles, arg, start, line, tag in zip(*chunk):
                gate = GATES[code]
                if gate in PREFIXES:
                    extra += (qubits[0],)
                    axes += (arg,)
                    controls += () if gate is Gate.WITH else (gate is Gate.CTRL,)
                else:
                    operands = (*extra, *qubits[: gate.qubit_count])
                    own, paulis = tuple(angles[: gate.angle_count]), ""
                    if gate is Gate.PAULI:
                        arg, paulis = 0, "".join("XYZ"[axis] for axis in (*axes, arg))
                    yield Operation(gate, operands, own, arg, start, line, controls, tag, paulis)
                    extra = controls = axes = ()


_NAMES = tuple(column.name for column in fields(GateTable))
_IS_HEAD = np.array([gate not in PREFIXES for gate in Gate])
_HUGE_ANGLE = 1e4
_CHUNK_ROWS = 1 << 14
_NO_ANGLES = (0.0,) * ANGLE_COLUMNS
_SHAPES = [None if gate in VARIADIC else (gate.qubit_count, gate.angle_count) for gate in GATES]


def _rows(operation: Operation) -> Iterator[tuple[Any, ...]]:
    gate, qubits, angles, arg, start, line, controls, tag, paulis = operation[:]
    prefixes = [Gate.CTRL if active else Gate.NEGCTRL for active in controls]
    if gate in VARIADIC:
        prefixes = [Gate.WITH] * (len(qubits) - 1)
    fits = len(qubits) == len(prefixes) + gate.qubit_count and len(angles) == gate.angle_count
    if not fits or len(paulis) != len(qubits) * (gate is Gate.PAULI):
        raise ValueError(f"the operands do not fit the gate: {operation}")
    args = ["XYZ".index(letter) for letter in paulis] or [*[0] * len(prefixes), arg]
    for prefix, qubit, axis in zip(prefixes, qubits, args):
        yield prefix, (qubit, -1, -1), _NO_ANGLES, axis, start, line, tag
    own = (*qubits[len(prefixes) :], -1, -1)[:QUBIT_COLUMNS]
    yield gate, own, (*angles, *_NO_ANGLES)[:ANGLE_COLUMNS], args[-1], start, line, tag
