"""Chips of any size, named like `line:8` or `grid:4x5`. Qubits are numbered row by row from the top left."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from qir.core.devices.device import DEFAULT_FEEDBACK_CYCLES, Device
from qir.core.devices.gate_sets import GATE_NAMES
from qir.core.devices.instructions import missing_gates
from qir.core.devices.reader import CYCLE_NS_RANGE
from qir.core.diagnostics import QirError
from qir.core.limits import MAX_DEVICE_QUBITS

Point = tuple[int, int]  # x, and the row counted from the top

_SQUARE = ((1, 0), (0, 1))
DIAGONAL = ((-1, 1), (1, 1))


def line(length: int) -> Device:
    return grid(length, 1)


def grid(width: int, height: int) -> Device:
    return lattice(((x, row) for row in range(height) for x in range(width)), _SQUARE)


def hexagonal(width: int, height: int) -> Device:
    """Six neighbours to a qubit, with the even rows shifted to the right (Datta et al., section 3.2)."""
    points = ((2 * column + 1 - row % 2, row) for row in range(height) for column in range(width))
    return lattice(points, ((2, 0), *DIAGONAL))


def heavy_hex(rows: int) -> Device:
    """IBM's lattice: long rows that are joined through a qubit at every fourth column."""
    if rows < 3 or rows % 2 == 0:
        raise QirError(f"a heavy-hex chip has an odd number of rows, from 3 up, not {rows}")
    last_x, last_row = 2 * rows, 2 * rows - 2

    def has_qubit(x: int, row: int) -> bool:
        return x % 4 == (row - 1) % 4 if row % 2 else (x, row) not in ((last_x, 0), (0, last_row))

    return lattice(((x, row) for row in range(last_row + 1) for x in range(last_x + 1) if has_qubit(x, row)), _SQUARE)


def surface(distance: int) -> Device:
    """A rotated surface code with the three frequencies of Surface-17, and feedlines along its diagonals."""
    if distance < 2:
        raise QirError(f"a surface code has a distance of at least 2, not {distance}")
    last = 2 * distance

    def has_qubit(x: int, row: int) -> bool:
        """Data qubits stand on odd coordinates, and ancillas on even ones: all inside, every second on the rim."""
        on_side, on_end = x in (0, last), row in (0, last)
        if x % 2 or row % 2:
            return x % 2 == row % 2
        return not (on_side and on_end) and (not (on_side or on_end) or (x + row) // 2 % 2 == on_side)

    points = _within_limit((x, row) for row in range(last + 1) for x in range(last + 1) if has_qubit(x, row))
    return replace(
        lattice(points, DIAGONAL),
        # Ancillas have the middle frequency, and the rows of data qubits take turns above and below it.
        frequency_groups=_partition([row % 4 - 1 if row % 2 else 1 for _, row in points]),
        feedlines=_partition([(x + last - row) // 4 for x, row in points]),
        cycle_ns=20,
        cycles={"rotation": 1, "cz": 2, "measure": 15, "reset": 31, "feedback": DEFAULT_FEEDBACK_CYCLES},
    )


def lattice(points: Iterable[Point], steps: Sequence[Point]) -> Device:
    """A nameless device with a qubit at each point, and an edge wherever one of `steps` leads to another."""
    number = {point: qubit for qubit, point in enumerate(_within_limit(points))}
    ends = ((qubit, (x + dx, row + down)) for (x, row), qubit in number.items() for dx, down in steps)
    edges = sorted((qubit, number[end]) for qubit, end in ends if end in number)
    bottom = max(row for _, row in number)
    return Device("", len(number), tuple(edges), xy=tuple((x, bottom - row) for x, row in number))


class Family(NamedTuple):
    build: Callable[..., Device]
    form: str
    example: str


FAMILIES = {
    "line": Family(line, "LENGTH", "8"),
    "grid": Family(grid, "WIDTHxHEIGHT", "4x5"),
    "hex": Family(hexagonal, "WIDTHxHEIGHT", "8x8"),
    "heavyhex": Family(heavy_hex, "ROWS", "7"),
    "surface": Family(surface, "DISTANCE", "5"),
}


def generate(spec: str) -> Device:
    """The device for a text that starts with the name of one of `FAMILIES`."""
    name, _, size = spec.partition(":")
    family = FAMILIES[name]
    parts = size.split("x")
    if len(parts) != len(family.form.split("x")) or not all(re.fullmatch("[1-9][0-9]{0,17}", n) for n in parts):
        raise QirError(
            f"`{spec}` is not `{name}:{family.form}` with sizes from 1 up, such as `{name}:{family.example}`"
        )
    if max(map(int, parts)) > MAX_DEVICE_QUBITS:
        raise _too_large()
    return replace(family.build(*map(int, parts)), name=spec)


def with_gate_set(device: Device, spec: str) -> Device:
    """The device with the gates of a text such as `rz,sx,x,ecr`. With `sx=14,ecr=133` and so on it is timed, too."""
    gates: list[str] = []
    cycles: dict[str, int] = {}
    for item in re.split("[,+]", spec):
        name, timed, count = item.partition("=")
        if (
            name == "cycle_ns"
            and re.fullmatch(r"[0-9]{1,6}(\.[0-9]{1,9})?", count)
            and float(count) >= CYCLE_NS_RANGE[0]
        ):
            device = replace(device, cycle_ns=float(count))
            continue
        if name not in (*GATE_NAMES, "measure", "reset") or (timed and not re.fullmatch("[0-9]{1,6}", count)):
            raise QirError(f"`{item}` is not a gate, or a gate with its cycles; write as in `line:8:rz,sx=14,ecr=133`")
        gates += [name] * (name in GATE_NAMES)
        cycles |= {name: int(count)} if timed else {}
    if device.timed and gates:
        cycles = {name: device.cycles["cz"] for name in gates if GATE_NAMES[name].qubit_count == 2} | cycles
        cycles = {name: count for name, count in device.cycles.items() if name != "cz"} | cycles
    elif device.timed:
        cycles = {**device.cycles, **cycles}
    elif cycles:
        cycles["feedback"] = DEFAULT_FEEDBACK_CYCLES
    device = replace(device, gates=tuple(dict.fromkeys(gates)), cycles=cycles)
    if cause := missing_gates(device):
        raise QirError(cause)
    return device


def _within_limit(points: Iterable[Point]) -> list[Point]:
    kept = list(islice(points, MAX_DEVICE_QUBITS + 1))
    if len(kept) > MAX_DEVICE_QUBITS:
        raise _too_large()
    return kept


def _too_large() -> QirError:
    return QirError(f"the device would have more than the limit of {MAX_DEVICE_QUBITS} qubits")


def _partition(labels: list[int]) -> tuple[tuple[int, ...], ...]:
    """The qubits with each label, from the lowest label up."""
    return tuple(tuple(q for q, label in enumerate(labels) if label == wanted) for wanted in sorted(set(labels)))
