"""A pipeline as named stages, which users replace and extend."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from xdsl.passes import ModulePass

STAGES = ("optimize", "place", "route", "lower", "schedule", "pulse")

Stages: TypeAlias = Mapping[str, Sequence["ModulePass"]]
"""The passes of each stage. A stage that is left out has none."""


def in_order(stages: Stages) -> list[ModulePass]:
    return [a_pass for name in STAGES for a_pass in stages.get(name, ())]
