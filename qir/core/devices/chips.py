"""The built-in chips. Most are members of a family."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from qir.core.devices.device import Device
from qir.core.devices.families import DIAGONAL, grid, heavy_hex, hexagonal, lattice, surface


def _surface7() -> Device:
    return replace(surface(2), feedlines=((0, 2, 3, 5, 6), (1, 4)))


def _qx2() -> Device:
    """Two triangles that share qubit 2."""
    edges = ((0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4))
    return Device("", 5, edges, xy=((0, 2), (0, 0), (1, 1), (2, 0), (2, 2)))


def _qx5() -> Device:
    """A ladder, on which a CNOT runs one way only."""
    targets = {
        1: (0, 2), 2: (3,), 3: (4, 14), 5: (4,), 6: (5, 7, 11), 7: (10,), 8: (7,), 9: (8, 10), 11: (10,),
        12: (5, 11, 13), 13: (4, 14), 15: (0, 2, 14),
    }  # fmt: skip
    edges = tuple((control, target) for control in targets for target in targets[control])
    xy = tuple((q - 1, 1) if 1 <= q <= 8 else (-q % 16, 0) for q in range(16))
    return Device("", 16, edges, directed=True, xy=xy)


def _aspen4() -> Device:
    """Two octagons side by side."""
    rings = [(first + min(i, (i + 1) % 8), first + max(i, (i + 1) % 8)) for first in (0, 8) for i in range(8)]
    octagon = ((2, 3), (3, 2), (3, 1), (2, 0), (1, 0), (0, 1), (0, 2), (1, 3))
    xy = tuple((x + shift, y) for shift in (0, 4) for x, y in octagon)
    return Device("", 16, tuple(sorted([*rings, (1, 14), (2, 13)])), xy=xy)


def _tokyo() -> Device:
    """A grid with both diagonals in every second square."""
    device = grid(5, 4)
    corners = [5 * row + x for row in range(3) for x in range(4) if (row + x) % 2]
    crosses = [edge for q in corners for edge in ((q, q + 6), (q + 1, q + 5))]
    return replace(device, edges=tuple(sorted([*device.edges, *crosses])))


def _sycamore54() -> Device:
    return lattice(((2 * column + row % 2, row) for row in range(9) for column in range(6)), DIAGONAL)


CHIPS: dict[str, tuple[Callable[[], Device], str]] = {
    "surface7": (_surface7, "QuTech's Surface-7, with OpenQL's numbering and the durations of Surface-17"),
    "surface17": (lambda: surface(3), "QuTech's Surface-17 after Lao et al., with OpenQL's numbering"),
    "qx2": (_qx2, "IBM QX2, without directions"),
    "qx5": (_qx5, "IBM QX5, Rueschlikon"),
    "tokyo": (_tokyo, "IBM Tokyo, with QUEKO's numbering"),
    "q65": (lambda: heavy_hex(5), "IBM Hummingbird"),
    "eagle127": (lambda: heavy_hex(7), "IBM Eagle, without directions"),
    "aspen4": (_aspen4, "Rigetti Aspen-4"),
    "sycamore54": (_sycamore54, "Google Sycamore, with QUEKO's numbering"),
    "grid2x3": (lambda: grid(2, 3), "The small grid on which SIPF was evaluated"),
    "hex8x8": (lambda: hexagonal(8, 8), "The hexagonal array of Datta et al."),
}


def chip(name: str) -> Device:
    build, source = CHIPS[name]
    return replace(build(), name=name, source=source)
