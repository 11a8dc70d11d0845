"""One compilation of a benchmark, and what came of it."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields, is_dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

from qir.core.devices.control import Control
from qir.core.devices.device import Device

METRICS = (
    "latency_cycles", "latency_us", "gates", "two_qubit_gates", "depth", "swaps", "moves", "bridges", "seconds",
    "two_qubit_depth",
)  # fmt: skip
"""The figures that can be compared. `seconds` is the sum over the passes."""

METRIC_ALIASES = {"latency": "latency_cycles", "cz": "two_qubit_gates", "cnots": "two_qubit_gates"}

ION_MAPPERS = ("qufd", "qspr")

Edits = tuple[tuple[str, str], ...]
"""Stages, each with the text of some passes."""


@dataclass(frozen=True)
class IonBlock:
    """An ion-trap logic block of `size` × `size` tiles, in the place of a device."""

    size: int

    @property
    def name(self) -> str:
        return f"ion:{self.size}"


@dataclass(frozen=True)
class Method:
    """A way to compile: a pipeline if there is one, else a paper's mapper, else a level, ours or Qiskit's."""

    name: str
    level: int = 2
    mapper: str | None = None
    pipeline: str | None = None
    qiskit: bool = False
    replace: Edits = ()
    after: Edits = ()


class File(NamedTuple):
    """A file with its text, since a worker on another machine may not see it."""

    name: str  # as the user gave it
    path: Path  # absolute, for the files that it includes or imports
    text: str | None  # None if it could not be read


@dataclass(frozen=True)
class Case:
    circuit: str
    source: File
    device: Device | IonBlock
    method: Method
    seed: int = 0
    fixed_angles: bool = False
    plugins: tuple[File, ...] = ()
    verify: bool = True
    keep: bool = False  # whether the outcome should carry the output and the report

    @cached_property
    def fingerprint(self) -> str:
        """Equal for cases that must have the same outcome."""
        settings = self.circuit, self.device, self.method, self.seed, self.fixed_angles, self.verify, self.keep
        texts = [file.text for file in (self.source, *self.plugins)]
        return hashlib.sha256(f"({_spelled(settings)}, {texts!a})".encode()).hexdigest()[:32]

    def __str__(self) -> str:
        return f"{self.circuit} on {self.device.name} with {self.method.name}, seed {self.seed}"


_LAST_FIELDS = {Device: "control", Control: "words_per_cycle", Method: "pipeline"}
"""A field after one of these counts only where it is set, so that adding one leaves saved journals usable."""


def _spelled(value: Any) -> str:
    """Like `ascii`, but the same in every process."""
    if type(value) is tuple:
        return f"({', '.join(map(_spelled, value))}{',' * (len(value) == 1)})"
    if isinstance(value, frozenset):
        return ascii(sorted(value))
    if not is_dataclass(value):
        return ascii(value)
    parts, optional = [], False
    for each in fields(value):
        default = each.default if each.default_factory is MISSING else each.default_factory()
        if not optional or getattr(value, each.name) != default:
            parts.append(f"{each.name}={_spelled(getattr(value, each.name))}")
        optional |= each.name == _LAST_FIELDS.get(type(value))
    return f"{type(value).__name__}({', '.join(parts)})"


Status = Literal["verified", "unverified", "wrong", "failed"]


@dataclass(frozen=True)
class Outcome:
    status: Status
    figures: Mapping[str, float] = field(default_factory=dict)
    note: str = ""  # why it failed, or how it was verified
    suffix: str = ""  # of the output's format
    files: tuple[str, ...] = ()  # the texts of the output and the report, if they are to be kept

    @property
    def ok(self) -> bool:
        return self.status in ("verified", "unverified")
