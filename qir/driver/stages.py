"""A pipeline as named stages, which users replace and extend."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

from qir.core.diagnostics import QirError

if TYPE_CHECKING:
    from xdsl.passes import ModulePass

MAPPING_STAGES = ("optimize", "place", "route", "lower")
STAGES = (*MAPPING_STAGES, "schedule", "pulse")
OUTPUT = "output"
"""The passes from the last stage down to a format's own dialect. They belong to the format, and cannot be edited."""

Stages: TypeAlias = Mapping[str, Sequence["ModulePass"]]
"""The passes of each stage. A stage that is left out has none."""


def check_stage(name: str) -> str:
    if name not in STAGES:
        raise QirError(f"there is no stage `{name}`; the stages are {', '.join(STAGES)}")
    return name


def joined(first: Stages, second: Stages) -> Stages:
    """In each stage, the passes of `first` and then those of `second`."""
    return {name: [*first.get(name, ()), *second.get(name, ())] for name in (*first, *second)}


def in_order(stages: Stages) -> list[ModulePass]:
    return [a_pass for name in (*STAGES, OUTPUT) for a_pass in stages.get(name, ())]
