"""Reads the values of the flags that several tools share."""

from __future__ import annotations

import argparse
import math
import re
from pathlib import Path

from qir.driver.options import Sweep
from qir.driver.stages import STAGES

_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_UNITS = {"": 1, "pi": math.pi, "ns": 1, "us": 1e3, "µs": 1e3, "μs": 1e3, "ms": 1e6, "s": 1e9}
"""To radians or nanoseconds."""


def drawing(path: str) -> str:
    if (suffix := Path(path).suffix.lower()) in (".png", ".jpg", ".jpeg", ".pdf", ".eps"):
        raise argparse.ArgumentTypeError(f"cannot draw a `{suffix}` file; end the name in `.html` or `.svg`")
    return path


def _entries(text: str, pattern: str, example: str) -> list[re.Match[str]]:
    matches = [re.fullmatch(pattern, entry.strip()) for entry in text.split(",")]
    if not all(matches):
        raise argparse.ArgumentTypeError(f"cannot read `{text}`; write it as in {example}")
    return [match for match in matches if match]


def qubits(text: str) -> tuple[int, ...]:
    return tuple(int(match[0]) for match in _entries(text, "[0-9]+", "`4,9`"))


def edges(text: str) -> tuple[tuple[int, int], ...]:
    return tuple((int(match[1]), int(match[2])) for match in _entries(text, "([0-9]+)-([0-9]+)", "`2-5,3-6`"))


def layout(text: str) -> list[int | None] | dict[int | str, int]:
    example = "`3,0,5`, `3,_,5` or `q[0]=3,q[2]=5`"
    if "=" not in text:
        return [int(match[1]) if match[1] else None for match in _entries(text, "([0-9]+)|_|-|null|", example)]
    pins = _named(_entries(text, r"(.+?)\s*=\s*([0-9]+)", example))
    return {int(name) if name.isdecimal() else name: int(place) for name, place in pins.items()}


def parameters(text: str) -> dict[str, float]:
    values = _named(_entries(text, r"(.+?)\s*=\s*([^=]+)", "`gamma=0.4,beta=1.1`"))
    return {name: _quantity(value) for name, value in values.items()}


def _named(matches: list[re.Match[str]]) -> dict[str, str]:
    named = {match[1]: match[2] for match in matches}
    if len(named) < len(matches):
        raise argparse.ArgumentTypeError("a name is given twice")
    return named


def sweep(text: str) -> Sweep:
    match = re.fullmatch(r"(.+?)\s*=([^:]+):([^:]+):\s*([0-9]{1,12})", text.strip())
    if not match:
        raise argparse.ArgumentTypeError(f"cannot read `{text}`; write it as in `t=100ns:20us:200` or `a=0:2pi:50`")
    return Sweep(match[1], _quantity(match[2]), _quantity(match[3]), int(match[4]))


def _quantity(text: str) -> float:
    match = re.fullmatch(rf"({_NUMBER}|[-+]?(?=pi))\*?({'|'.join(_UNITS)})(?:/([1-9][0-9]{{0,8}}))?", text.strip())
    if not match:
        raise argparse.ArgumentTypeError(f"cannot read `{text}`; write a number, as in `0.4`, `pi/2` or `20us`")
    value = float(match[1] if match[1].strip("+-") else f"{match[1]}1") * _UNITS[match[2]] / int(match[3] or 1)
    return value if match[2] in ("", "pi") else round(value, 6)


def stage_edit(text: str) -> tuple[str, str]:
    stage, equals, passes = text.partition("=")
    if not equals or stage.strip() not in STAGES:
        raise argparse.ArgumentTypeError(f"cannot read `{text}`; write STAGE=PASSES, with one of {', '.join(STAGES)}")
    return stage.strip(), passes


def by_stage(edits: list[tuple[str, str]]) -> dict[str, list[str]]:
    """The passes of a flag that may be given several times for one stage, in order."""
    return {stage: [passes for other, passes in edits if other == stage] for stage, _ in edits}
