"""A program as pulses on channels: the packed form of the `pulse` dialect."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from qir.core.conditions import Condition

Kind: TypeAlias = Literal["play", "cz", "park", "reset", "acquire"]
Shape: TypeAlias = Literal["drag", "flux", "square"]

CHANNELS: dict[Kind, str] = {"play": "drive", "cz": "flux", "park": "flux", "reset": "flux", "acquire": "feedline"}


class Waveform(NamedTuple):
    """An envelope, which each pulse stretches to its own length. `flux` is a square with Gaussian edges."""

    shape: Shape
    amplitude: float
    phase: float = 0.0  # 0 for an X rotation and π/2 for a Y rotation
    sigma_ns: float = 0.0
    beta: float = 0.0
    expression: int | None = None  # the number of an expression by which the amplitude is multiplied


class Pulse(NamedTuple):
    """`channel` numbers a generator, a qubit's flux line or a feedline, as `CHANNELS` says of its kind."""

    start: int
    cycles: int
    kind: Kind
    channel: int
    waveform: str
    qubits: tuple[int, ...]  # the switch mask of a play; for a CZ, the qubit that it lowers and then its partner
    bits: tuple[int, ...] = ()  # one for each qubit of an acquisition
    line: int = 0


@dataclass(frozen=True)
class Run:
    """Pulses in order of start. They count from the run's own start, and end within its `cycles`."""

    cycles: int
    pulses: tuple[Pulse, ...] = ()


@dataclass(frozen=True)
class Branch:
    """Waits for the device's feedback latency, then takes one arm."""

    condition: Condition
    then: Score
    otherwise: Score
    line: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Repeat:
    count: int
    body: Score
    line: int = field(default=0, compare=False)


@dataclass(frozen=True)
class RepeatWhile:
    """Waits for the device's feedback latency before each test."""

    condition: Condition
    body: Score
    line: int = field(default=0, compare=False)


Part: TypeAlias = Run | Branch | Repeat | RepeatWhile
Score: TypeAlias = tuple[Part, ...]
"""Parts follow one another on all channels."""


@dataclass(frozen=True)
class PulseProgram:
    waveforms: Mapping[str, Waveform] = field(hash=False)
    score: Score
    shots: int = 1
    """How many times the score is played. Each shot starts with every bit at 0."""


def parts(score: Score) -> Iterator[Part]:
    """Every part in the order of the text."""
    for part in score:
        yield part
        if isinstance(part, Branch):
            yield from parts(part.then + part.otherwise)
        elif not isinstance(part, Run):
            yield from parts(part.body)


def pulses(score: Score) -> Iterator[Pulse]:
    return (pulse for part in parts(score) if isinstance(part, Run) for pulse in part.pulses)
