"""Sets each result beside its reference: a published figure, or else the first method on the first device."""

from __future__ import annotations

import statistics
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from qir.bench.cases import Case, Outcome
from qir.bench.published import Table


class Key(NamedTuple):
    circuit: str
    device: str  # empty where each device has a column of its own


@dataclass(frozen=True)
class Column:
    """One method's figures. None marks a failure."""

    label: str
    ours: Mapping[Key, float | None]
    reference: Mapping[Key, float]
    reference_label: str

    def ratio(self, key: Key) -> float | None:
        return ratio(self.ours.get(key), self.reference.get(key))

    def ratios(self, keys: Iterable[Key]) -> dict[Key, float]:
        return {key: value for key in keys if (value := self.ratio(key)) is not None}


@dataclass(frozen=True)
class Comparison:
    metric: str
    keys: Sequence[Key]
    columns: Sequence[Column]
    published: bool  # whether the references come from a table


def compare(
    results: Sequence[tuple[Case, Outcome]], metric: str, table: Table | None, best: bool = False
) -> Comparison:
    """Seeds are combined by their mean, or with `best` by their minimum. If one of them failed, there is no figure."""
    several_devices = len({case.device.name for case, _ in results}) > 1
    several_methods = len({case.method for case, _ in results}) > 1
    by_seed: dict[str, dict[Key, list[float | None]]] = defaultdict(lambda: defaultdict(list))
    keys: dict[Key, None] = {}
    for case, outcome in results:
        key, label = Key(case.circuit, case.device.name if table else ""), case.method.name
        if not table and several_devices:
            label = f"{label} on {case.device.name}" if several_methods else case.device.name
        keys[key] = None
        if not outcome.ok or metric in outcome.figures:
            by_seed[label][key].append(outcome.figures[metric] if outcome.ok else None)
    ours = {label: {key: _combine(seeds, best) for key, seeds in rows.items()} for label, rows in by_seed.items()}

    def column(label: str) -> Column:
        if table:
            found = {key: table.figure(key.circuit, key.device, label, metric) for key in keys}
            return Column(label, ours[label], _present(found), table.heading_for(label))
        first = next(iter(ours))
        return Column(label, ours[label], {} if label == first else _present(ours[first]), first)

    return Comparison(metric, list(keys), [column(label) for label in ours], table is not None)


def ratio(ours: float | None, reference: float | None) -> float | None:
    """Nothing against nothing is a tie. Any other zero has no ratio that a geometric mean could use."""
    if ours is None or reference is None:
        return None
    return 1.0 if ours == reference else ours / reference if ours and reference else None


def geometric_mean(values: Collection[float]) -> float | None:
    return statistics.geometric_mean(values) if values and all(values) else None


def _combine(seeds: list[float | None], best: bool) -> float | None:
    figures = [figure for figure in seeds if figure is not None]
    if len(figures) < len(seeds):
        return None
    return min(figures) if best else statistics.fmean(figures)


def _present(figures: Mapping[Key, float | None]) -> dict[Key, float]:
    return {key: figure for key, figure in figures.items() if figure is not None}
