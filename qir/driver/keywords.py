"""Turns the keywords of `qir.compile`, in the many forms that Python allows, into `Options`."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from xdsl.passes import ModulePass

from qir.core.diagnostics import QirError, warn
from qir.core.program import Layout, Program
from qir.driver.formats import check_format
from qir.driver.options import Options, Sweep
from qir.driver.stages import STAGES, check_stage

if TYPE_CHECKING:
    from xdsl.universe import Universe

Passes: TypeAlias = "str | ModulePass | type[ModulePass] | Iterable[Passes]"
"""A pipeline's text, a pass, a pass's class, or a list of these."""
Pins: TypeAlias = Iterable[int | None] | Mapping[int | str, int] | None

_READ_BY = {
    "level": STAGES[:-1],
    "mapper": STAGES[:-1],
    "verbatim": STAGES,
    "keep_placement": ("place",),
    "objective": ("place", "route"),
    "seed": ("optimize", "place", "route"),
    "restore_layout": ("route",),
    "fixed_angles": ("lower",),
    "schedule": ("schedule",),
}
"""The stages through which each option takes effect."""


def plain(keywords: Mapping[str, Any], universe: Callable[[], Universe]) -> dict[str, Any]:
    """The keywords as `Options` holds them. `bind` and `initial_layout` wait for the circuit."""
    known = [field.name for field in fields(Options)]
    for name in (name for name in keywords if name not in known):
        raise TypeError(f"`{name}` is not an option of qir.compile; it has {', '.join(known)}")
    found = {name: _python(value) for name, value in keywords.items()}
    for name in ("replace", "after"):
        if not isinstance(edits := found.get(name) or {}, Mapping):
            raise TypeError(f"`{name}` maps stages to passes, as in {{'route': 'my-router'}}")
        found[name] = {check_stage(stage): tuple(parsed(passes, universe)) for stage, passes in edits.items()}
    if found.get("emit"):
        found["emit"] = check_format(found["emit"])
    sweeps = found.get("sweep") or ()
    entries = [(name, *span) for name, span in sweeps.items()] if isinstance(sweeps, Mapping) else sweeps
    found["sweep"] = tuple(Sweep(*map(_python, entry)) for entry in entries)
    return found


def _python(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


def parsed(passes: Passes, universe: Callable[[], Universe]) -> list[ModulePass]:
    if isinstance(passes, str):
        from qir.driver.spelling import parse

        return parse(passes, universe().all_passes)
    if isinstance(passes, ModulePass):
        return [passes]
    if isinstance(passes, type) and issubclass(passes, ModulePass):
        return [passes()]
    if not isinstance(passes, Iterable):
        raise TypeError(f"expected a pass or a pipeline's text, not {type(passes).__name__}")
    return [a_pass for entry in passes for a_pass in parsed(entry, universe)]


def warn_of_ignored(options: Options, own_passes: bool) -> None:
    """Names each option that only passes which the user has replaced would have read."""
    replaced = set(STAGES if own_passes else options.replace)
    for name, stages in _READ_BY.items():
        if replaced.issuperset(stages) and getattr(options, name) != getattr(Options, name):
            warn(f"`{name}` has no effect on passes that you name yourself; set it in the passes' own options")


def layout_of(pins: Pins, program: Program) -> Layout | None:
    if pins is None:
        return None
    if not isinstance(pins, Mapping):
        return tuple(None if place is None else operator.index(place) for place in pins)
    numbers: dict[int | str, int] = {name: number for number, name in enumerate(program.qubit_names)}
    numbers |= {number: number for number in range(program.qubit_count)}
    layout: list[int | None] = [None] * program.qubit_count
    for qubit, place in pins.items():
        if qubit not in numbers:
            raise QirError(f"the initial layout names `{qubit}`, which is not a qubit of the circuit")
        layout[numbers[qubit]] = operator.index(place)
    return tuple(layout)
