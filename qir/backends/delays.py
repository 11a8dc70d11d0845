"""Spells a schedule as waits, for formats in which each operation starts as soon as its qubits are free."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from qir.core.delays import delays_and_barriers, longest_sum
from qir.core.gates import Gate
from qir.core.limits import MAX_WAIT_CYCLES
from qir.core.table import ANGLE_COLUMNS, QUBIT_COLUMNS, GateTable, Operation


def with_delays(run: GateTable, ends: NDArray[np.int64], padded: Sequence[int] = ()) -> GateTable:
    """A timed run, whose rows end at the cycles `ends`, with a wait in each gap on each qubit.

    The qubits `padded` also wait until the whole run has ended.
    """
    rows, columns = np.nonzero(run.qubits >= 0)
    qubits = np.append(run.qubits[rows, columns], np.array(padded, np.int32))
    rows = np.append(rows, np.full(len(padded), len(run)))
    by_qubit = np.argsort(qubits, kind="stable")
    rows, qubits = rows[by_qubit], qubits[by_qubit]
    starts, ends = (np.append(cycles, ends.max(initial=0)) for cycles in (run.start, ends))
    free_from = np.where(np.diff(qubits, prepend=-1) == 0, np.roll(ends[rows], 1), 0)
    gaps = np.maximum(starts[rows] - free_from, 0)

    # One row holds at most MAX_WAIT_CYCLES.
    pieces = -(-gaps // MAX_WAIT_CYCLES)
    gap = np.repeat(np.arange(len(gaps)), pieces)
    waited = (np.arange(len(gap)) - (np.cumsum(pieces) - pieces)[gap]) * MAX_WAIT_CYCLES
    operands = np.full((len(gap), QUBIT_COLUMNS), -1)
    operands[:, 0] = qubits[gap]
    waits = GateTable(
        np.full(len(gap), Gate.WAIT),
        operands,
        np.zeros((len(gap), ANGLE_COLUMNS)),
        np.minimum(gaps[gap] - waited, MAX_WAIT_CYCLES),
        free_from[gap] + waited,
        np.zeros(len(gap), np.int32),
    )
    heads = np.append(run.heads(), len(run))
    order = np.argsort(np.append(heads[rows[gap]], heads[:-1]), kind="stable")
    return GateTable.concatenate([waits, run]).take(order)


def with_common_parameters(run: GateTable, qubits: Sequence[int]) -> GateTable:
    """Repeats each wait that is a parameter on the other `qubits`, since a schedule puts off all that follows it."""
    if not (run.gate == Gate.WAIT_SYM).any():
        return run
    reached = np.maximum.accumulate(run.start)
    copies = [
        copy
        for start, operations in delays_and_barriers(run).items()
        for copy in _missing_waits(operations, qubits, int(np.searchsorted(reached, start)))
    ]
    places = np.array([place for place, _ in copies], np.intp)
    order = np.argsort(np.append(places, np.arange(len(run))), kind="stable")
    return GateTable.concatenate([GateTable.of(wait for _, wait in copies), run]).take(order)


def _missing_waits(
    operations: list[tuple[int, Operation]], qubits: Sequence[int], first_row: int
) -> Iterator[tuple[int, Operation]]:
    """The waits that keep all qubits in step with one cycle's delays and barriers, each with the row it precedes."""
    waited: dict[int, Counter[tuple[int, tuple[float, ...]]]] = defaultdict(Counter)
    places: dict[int, int] = {}
    start, line = operations[0][1].start, 0
    for row, operation in (*operations, (0, Operation(Gate.BARRIER, tuple(qubits)))):
        terms = longest_sum([waited[qubit] for qubit in operation.qubits], line)
        for qubit in operation.qubits:
            for arg, lengths in (terms - waited[qubit]).elements():
                yield places.get(qubit, first_row), Operation(Gate.WAIT_SYM, (qubit,), lengths, arg, start=start)
        if operation.gate is Gate.WAIT_SYM:
            terms, line = terms + Counter([(operation.arg, operation.angles)]), operation.line
        waited |= dict.fromkeys(operation.qubits, terms)
        places |= dict.fromkeys(operation.qubits, row + 1)
