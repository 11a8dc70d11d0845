"""A square block of an ion-trap fabric: channels of wells that cross every `PITCH` wells."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from qir.core.diagnostics import QirError

PITCH = 10
MAX_SIZE = 64
MAX_DELAY_US = 1_000_000
MAX_CAPACITY = 1000

Well: TypeAlias = tuple[int, int]
Port: TypeAlias = tuple[int, int]
"""A place where data ions enter or leave, in percent of the block's side, so that it suits every size."""


@dataclass(frozen=True)
class Fabric:
    """A block of `size` × `size` cells.

    Each horizontal channel has a creation well at its middle, and each vertical one an interaction well.
    Commands start on multiples of `move_us`, called ticks.
    """

    size: int
    move_us: int = 10
    one_ion_us: int = 50
    two_ion_us: int = 100
    capacity: int = 5

    def __post_init__(self) -> None:
        for what, value, least, most in (
            ("the block's size", self.size, 1, MAX_SIZE),
            ("the delay of a move in µs", self.move_us, 1, MAX_DELAY_US),
            ("the delay of a one-ion instruction in µs", self.one_ion_us, 1, MAX_DELAY_US),
            ("the delay of a two-ion instruction in µs", self.two_ion_us, 1, MAX_DELAY_US),
            ("a well's capacity", self.capacity, 2, MAX_CAPACITY),
        ):
            if not isinstance(value, int) or not least <= value <= most:
                raise QirError(f"{what} is {value}, but must be a whole number from {least} to {most}")

    @property
    def side(self) -> int:
        """The highest coordinate."""
        return self.size * PITCH

    @property
    def creation_wells(self) -> list[Well]:
        return [(x, y) for y, x in self.interaction_wells]

    @property
    def interaction_wells(self) -> list[Well]:
        return [(x, y) for x in range(0, self.side + 1, PITCH) for y in range(PITCH // 2, self.side, PITCH)]

    @property
    def parking_places(self) -> int:
        """How many ions can wait outside the interaction wells, with room left in every well for one to pass."""
        channels, junctions = self.size * (self.size + 1), (self.size + 1) ** 2
        return (junctions + channels * (2 * (PITCH - 1) - 1)) * (self.capacity - 1)

    def has_well(self, well: Well) -> bool:
        x, y = well
        return 0 <= x <= self.side and 0 <= y <= self.side and (x % PITCH == 0 or y % PITCH == 0)

    def is_creation_well(self, well: Well) -> bool:
        return self.has_well(well) and well[0] % PITCH == PITCH // 2

    def is_interaction_well(self, well: Well) -> bool:
        return self.has_well(well) and well[1] % PITCH == PITCH // 2

    def well_at(self, port: Port) -> Well:
        return port[0] * self.side // 100, port[1] * self.side // 100

    def duration_us(self, ion_count: int) -> int:
        return self.one_ion_us if ion_count == 1 else self.two_ion_us

    def duration_ticks(self, ion_count: int) -> int:
        return -(-self.duration_us(ion_count) // self.move_us)


def smallest_size(ancillas: int) -> int:
    """The size of the smallest block with a creation well for each ancilla."""
    size = 1
    while size * (size + 1) < ancillas:
        size += 1
    return size


def straight_path(origin: Well, goal: Well) -> list[Well]:
    """The wells after `origin` up to `goal`, which shares a row or a column with it."""
    dx, dy = goal[0] - origin[0], goal[1] - origin[1]
    steps = abs(dx) + abs(dy)
    return [(origin[0] + dx * step // steps, origin[1] + dy * step // steps) for step in range(1, steps + 1)]


def spell(well: Well) -> str:
    return f"{well[0]},{well[1]}"
