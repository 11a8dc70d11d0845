"""A program as pulses on channels: the packed form of the `pulse` dialect."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from qir.core.expressions import Expression, parameters
from qir.core.program import For, If, While, regions, walk

Kind: TypeAlias = Literal["play", "cz", "park", "reset", "acquire", "couple", "shift", "delay"]
Shape: TypeAlias = Literal["drag", "flux", "square", "samples"]

CHANNELS: dict[Kind, str] = {
    "play": "drive", "cz": "flux", "park": "flux", "reset": "flux", "acquire": "feedline", "couple": "coupler",
}  # fmt: skip
"""The kinds that play a waveform. The others take no cycles and no channel."""

EDGE_SIGMAS = 2
"""The length of each edge of a flux pulse."""


class Waveform(NamedTuple):
    """An envelope, which each pulse stretches to its own length. `flux` is a square with Gaussian edges."""

    shape: Shape
    amplitude: float
    phase: float = 0.0  # 0 for an X rotation and π/2 for a Y rotation
    sigma_ns: float = 0.0
    beta: float = 0.0
    expression: int | None = None  # the number of an expression by which the amplitude is multiplied
    samples: tuple[float, ...] = ()  # one a nanosecond, and then zeros to the end of the pulse
    corrections: tuple[float, ...] = ()  # of a CZ: the virtual Z rotation that follows on each of its qubits


class Pulse(NamedTuple):
    """`channel` numbers a drive line, a qubit's flux line, an edge or a feedline, as `CHANNELS` says of its kind.

    A `shift` is a virtual Z rotation: later plays to its qubit have their phase lowered by its amount, in radians.
    A `delay` puts off all pulses that start with it or after it by its amount, in nanoseconds, and lengthens its run.
    """

    start: int
    cycles: int
    kind: Kind
    channel: int
    waveform: str
    qubits: tuple[int, ...]  # the switch mask of a play; for a CZ, the qubit that it lowers and then its partner
    bits: tuple[int, ...] = ()  # one for each qubit of an acquisition
    line: int = 0
    amount: float = 0.0
    expression: int | None = None  # the number of an expression by which the amount is multiplied


@dataclass(frozen=True)
class Run:
    """Pulses in order of start. They count from the run's own start, and end within its `cycles`."""

    cycles: int
    pulses: tuple[Pulse, ...] = ()


Part: TypeAlias = Run | If[Run] | For[Run] | While[Run]
Score: TypeAlias = tuple[Part, ...]
"""Parts follow one another on all channels. Each test first waits for the device's feedback latency."""

# The released names of control flow among pulses.
Branch, Repeat, RepeatWhile = If, For, While


class Sweep(NamedTuple):
    """A parameter's values, evenly spaced and with both ends. Durations are in nanoseconds."""

    name: str
    first: float
    last: float
    points: int

    @property
    def step(self) -> float:
        return (self.last - self.first) / (self.points - 1) if self.points > 1 else 0.0


def sweep_fault(sweep: Sweep, outer: Iterable[Sweep], expressions: Iterable[Expression]) -> str | None:
    """Why a program with these sweeps and expressions cannot take one more."""
    names = dict.fromkeys(name for expression in expressions for name in parameters(expression))
    if sweep.name not in names:
        return f"the program has no parameter `{sweep.name}` to sweep; it has {', '.join(names) or 'none'}"
    if any(other.name == sweep.name for other in outer):
        return f"the parameter `{sweep.name}` is swept twice"
    if sweep.points < 1 or not math.isfinite(sweep.last - sweep.first):
        return f"the sweep of `{sweep.name}` needs finite ends and at least one point"
    return None


@dataclass(frozen=True)
class PulseProgram:
    waveforms: Mapping[str, Waveform] = field(hash=False)
    score: Score
    shots: int = 1
    """How many times the score is played at each point. Each shot starts with every bit at 0."""
    sweeps: tuple[Sweep, ...] = ()
    """Loops inside that of the shots, the outermost first."""


def parts(score: Score) -> Iterator[Part]:
    """Every part in the order of the text."""
    return walk(score)


def scores_in(part: Part) -> tuple[Score, ...]:
    """The arms of a branch or the body of a loop."""
    return regions(part)


def pulses(score: Score) -> Iterator[Pulse]:
    return (pulse for part in walk(score) if isinstance(part, Run) for pulse in part.pulses)
