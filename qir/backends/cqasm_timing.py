"""Lays a scheduled run out as lines of cQASM 1: one line starts one cycle.

A run may have millions of rows, so the text is assembled from arrays of shared strings, a chunk at a time.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from qir.core.device import Device
from qir.core.gates import Gate
from qir.core.resources import resources_of
from qir.core.table import GateTable

Strings: TypeAlias = NDArray[np.object_]

NATIVE = {Gate.RX: "rx", Gate.RY: "ry", Gate.CZ: "cz", Gate.MEASURE: "measure_z", Gate.RESET: "prep_z"}
SILENT = frozenset({Gate.BARRIER, Gate.WAIT, Gate.WITH})
"""What shows only as timing."""

_NAMED_ROTATIONS = {
    (Gate.RX, math.pi): "x", (Gate.RX, math.pi / 2): "x90", (Gate.RX, -math.pi / 2): "mx90",
    (Gate.RY, math.pi): "y", (Gate.RY, math.pi / 2): "y90", (Gate.RY, -math.pi / 2): "my90",
}  # fmt: skip
_SAME_ANGLE = 1e-12
_CHUNK_ROWS = 1 << 16


def end_cycle(run: GateTable, device: Device | None) -> int:
    """The cycle at which the last operation ends. With no device to say otherwise, a gate takes one cycle."""
    if device:
        cycles = resources_of(device).durations(run)
    else:
        cycles = np.where(run.is_any(SILENT), run.arg, 1).astype(np.int64)
    return int((run.start + cycles).max(initial=0))


def skip(cycles: int) -> str:
    return f"skip {cycles}\n" if cycles > 0 else ""


def bundles(run: GateTable, until_cycle: int = 0, prefix: str = "", operands: str = "") -> Iterator[str]:
    """The lines of a run, padded to `until_cycle`. `prefix` and `operands` stand before and after each gate's name."""
    rows = np.flatnonzero(~run.is_any(SILENT))
    start = run.start[rows]
    # The cycles from each row's predecessor to it, and from the last row to an imaginary next line.
    gaps = np.diff(start, prepend=-1, append=start[-1:] + 1)
    for first in range(0, len(rows), _CHUNK_ROWS):
        chunk = run.take(rows[first : first + _CHUNK_ROWS])
        before, after = gaps[first : first + len(chunk)], gaps[first + 1 : first + 1 + len(chunk)]
        names, angles = _names_and_angles(chunk, prefix, operands)
        columns = (
            _spelled(before, lambda gap: skip(gap - 1)),
            _choose((before > 0) & (after == 0), "{ ", ""),
            names,
            _spelled(chunk.qubits[:, 0], "q[{}]".format),
            _spelled(chunk.qubits[:, 1], lambda qubit: f", q[{qubit}]" if qubit >= 0 else ""),
            angles,
            np.where(after == 0, " | ", _choose(before == 0, " }\n", "\n")),
        )
        yield "".join(np.stack(columns, axis=1).ravel().tolist())
    yield skip(until_cycle - (int(start[-1]) + 1 if len(rows) else 0))


def _names_and_angles(rows: GateTable, prefix: str, operands: str) -> tuple[Strings, Strings]:
    names = _spelled(rows.gate, lambda code: f"{prefix}{NATIVE[code]} {operands}")
    needs_angle = rows.is_any({Gate.RX, Gate.RY})
    for (gate, angle), name in _NAMED_ROTATIONS.items():
        is_named = (rows.gate == gate) & (np.abs(rows.angles[:, 0] - angle) < _SAME_ANGLE)
        names[is_named] = f"{prefix}{name} {operands}"
        needs_angle &= ~is_named
    angles = np.full(len(rows), "", object)
    angles[needs_angle] = _spelled(rows.angles[needs_angle, 0], ", {:.15f}".format)
    return names, angles


def _spelled(values: NDArray[Any], spell: Callable[[Any], str]) -> Strings:
    """`spell` of each value, called once for each distinct one."""
    distinct, index = np.unique(values, return_inverse=True)
    return np.array([spell(value) for value in distinct.tolist()], object)[index]


def _choose(mask: NDArray[np.bool_], if_set: str, if_clear: str) -> Strings:
    return np.array([if_clear, if_set], object)[mask.astype(np.intp)]
