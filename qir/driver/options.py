"""What a user can ask of a compilation."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias, get_args

from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.core.program import Layout
from qir.driver.stages import MAPPING_STAGES, Stages, check_stage

Mapper: TypeAlias = Literal["trivial", "minpath", "qmap", "ctqr", "sipf", "sipf-optimal", "datta"]
Objective: TypeAlias = Literal["latency", "fidelity"]
ScheduleMode: TypeAlias = Literal["alap", "asap"]

LEVELS = (0, 1, 2, 3)
MAPPERS = get_args(Mapper)
OBJECTIVES = get_args(Objective)
SCHEDULES = get_args(ScheduleMode)
MAX_SEED = 2**63 - 1


class Sweep(NamedTuple):
    """Evenly spaced values of one parameter, both ends included: radians for an angle, nanoseconds for a duration."""

    name: str
    first: float
    last: float
    points: int


@dataclass(frozen=True)
class Options:
    """The options of `qir-compile` and `qir.compile`. They alone decide the pipeline."""

    device: str | Device
    """A built-in name, a family such as `grid:4x5`, the path of a device file, or a device."""
    level: int = 2
    """0 keeps the gates as written, 1 cancels and merges, 2 resynthesises, and 3 searches more."""
    mapper: Mapper | None = None
    """A paper's own pipeline, in place of the level's."""
    fixed_angles: bool = False
    """Use only X and Y rotations of ±45, ±90 and ±180 degrees."""
    initial_layout: Layout | None = None
    """For each source qubit, the physical qubit that it is pinned to, or None. It may stop short."""
    keep_placement: bool = False
    """Take each qubit to be the physical qubit of the same number, and do not route."""
    restore_layout: bool = False
    """Move every qubit back to where it started."""
    objective: Objective = "latency"
    """What placement and routing minimise."""
    dead_qubits: tuple[int, ...] = ()
    """Physical qubits to leave alone."""
    dead_edges: tuple[tuple[int, int], ...] = ()
    """Edges to leave alone, in either direction."""
    schedule: ScheduleMode = "alap"
    """Whether an operation with slack starts as late or as soon as it can."""
    bind: Mapping[str, float] | None = field(default=None, hash=False)
    """A value for every parameter, given before compiling. `Result.bind` gives them afterwards."""
    seed: int = 0
    """The seed of every random choice."""
    emit: str | None = None
    """The output format, or None for the device's own: cQASM if it is timed, else OpenQASM 2."""
    shots: int | None = None
    """How many times a hardware program repeats the circuit, or None for the format's default."""
    round_angles: float | None = None
    """How far a pulse's angle may be moved so that fewer distinct pulses remain, in radians."""
    replace: Stages = field(default_factory=dict, hash=False)
    """By stage, the passes that run in place of its own."""
    after: Stages = field(default_factory=dict, hash=False)
    """By stage, the passes that run at its end."""
    verbatim: bool = False
    """Run the whole program as it is written, on the qubits that it names."""
    initially_zero: bool = True
    """Whether the qubits that the source does not use start in |0⟩."""
    sweep: tuple[Sweep, ...] = ()
    """The parameters that a hardware program loops over, the outermost first."""
    drop_rotations: bool = True
    """Whether `-O2` and `-O3` may drop rotations of under 10⁻⁶ rad, as `drop-rotations` does."""

    @property
    def edited_stages(self) -> set[str]:
        return {*self.replace, *self.after}

    @property
    def is_placed(self) -> bool:
        """Whether the source says where each qubit is, so that nothing is routed."""
        return self.keep_placement or self.verbatim

    @property
    def searches(self) -> bool:
        """Whether the `search` pass stands for the stages up to the schedule. It cannot where one of them is edited."""
        return self.level == 3 and not (self.mapper or self.is_placed or self.edited_stages & {*MAPPING_STAGES})

    def __post_init__(self) -> None:
        for stage in self.edited_stages:
            check_stage(stage)
        self._check_sweep()
        if self.verbatim and (self.mapper or self.round_angles is not None):
            raise QirError(f"a verbatim program cannot have {'a mapper' if self.mapper else 'its angles rounded'}")
        for name, choices in (
            ("level", LEVELS),
            ("mapper", (None, *MAPPERS)),
            ("objective", OBJECTIVES),
            ("schedule", SCHEDULES),
        ):
            if (value := getattr(self, name)) not in choices:
                listed = ", ".join(str(choice) for choice in choices if choice is not None)
                raise QirError(f"{value!r} is not a valid {name}; choose one of {listed}")
        if self.keep_placement and self.mapper in ("sipf", "sipf-optimal", "datta"):
            raise QirError(f"the mapper `{self.mapper}` only places and routes, so it cannot keep a placement")
        if self.objective == "fidelity" and self.mapper not in (None, "ctqr"):
            raise QirError(f"the mapper `{self.mapper}` has its paper's objective, and cannot aim for fidelity")
        if not isinstance(self.seed, int) or not 0 <= self.seed <= MAX_SEED:
            raise QirError(f"the seed is {self.seed!r}; give a whole number from 0 to {MAX_SEED}")
        if self.shots is not None and (not isinstance(self.shots, int) or self.shots < 1):
            raise QirError(f"the number of shots is {self.shots!r}; give a whole number of at least 1")
        if not 0 <= (self.round_angles or 0) <= math.pi:
            raise QirError(f"angles cannot be rounded by {self.round_angles}; give from 0 to pi radians")
        for place in self.initial_layout or ():
            if place is not None and (not isinstance(place, int) or place < 0):
                raise QirError(f"the initial layout holds `{place}`; each entry is a physical qubit's number, or free")

    def _check_sweep(self) -> None:
        taken = set(self.bind or ())
        for name, first, last, points in self.sweep:
            if not isinstance(points, int) or points < 1 or not math.isfinite(last - first):
                raise QirError(f"the sweep of `{name}` needs finite ends, and a whole number of points from 1 up")
            if name in taken:
                raise QirError(f"`{name}` is swept, and is also bound or swept a second time")
            taken.add(name)
