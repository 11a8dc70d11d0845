"""From what the user asked for, and what a table takes for granted, to the list of cases."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cache
from itertools import product
from pathlib import Path

from qir.bench.cases import ION_MAPPERS, Case, File, IonBlock, Method, Outcome
from qir.bench.circuits import all_circuits, circuits_of
from qir.bench.published import Table
from qir.core.devices.device import Device
from qir.core.devices.loading import load_device
from qir.core.diagnostics import QirError
from qir.core.source import Source

MAX_CASES = 1_000_000
Pair = tuple[str, Device | IonBlock]


@dataclass(frozen=True)
class Request:
    """Whatever is left empty comes from the table."""

    circuits: Sequence[Path]
    table: Table | None = None
    methods: Sequence[Method] = ()
    devices: Sequence[str] = ()
    seeds: Sequence[int] = (0,)
    only: Sequence[str] = ()  # patterns for the circuits' names
    fixed_angles: bool | None = None
    plugins: Sequence[Path] = ()
    verify: bool = True
    keep: bool = False


def plan(request: Request) -> list[Case]:
    table = request.table
    methods = _named(list(dict.fromkeys(request.methods))) or _default_methods(table)
    _require_distinct("method", [method.name for method in methods])
    fixed_angles = request.fixed_angles
    if fixed_angles is None:
        fixed_angles = table is not None and table.conventions.fixed_angles
    paths, pairs = _pairs_in(table, request) if table else _all_pairs(request)
    for method, device in product(methods, {device.name: device for _, device in pairs}.values()):
        _require_fit(method, device)
    if (count := len(pairs) * len(methods) * len(request.seeds)) > MAX_CASES:
        raise QirError(f"this is {count:,} cases, and one run takes at most {MAX_CASES:,}")
    plugins = tuple(File(str(path), path.absolute(), Source.read(path).text) for path in request.plugins)
    _check_pipelines(methods, plugins)
    read = cache(_read)
    return [
        Case(name, read(paths[name]), device, method, seed, fixed_angles, plugins, request.verify, request.keep)
        for (name, device), method, seed in product(pairs, methods, dict.fromkeys(request.seeds))
    ]


def default_metric(results: Sequence[tuple[Case, Outcome]], table: Table | None) -> str:
    """The table's main figure, or else latency if every output has one, or else the count of two-qubit gates."""
    if table:
        published = [metric for _, metric in table.columns]
        return next((metric for metric in published if metric == table.conventions.metric), published[0])
    figures = [outcome.figures for _, outcome in results if outcome.ok]
    shared = (metric for metric in ("latency_cycles", "latency_us") if all(metric in each for each in figures))
    return next(shared, "two_qubit_gates")


def _named(methods: list[Method]) -> list[Method]:
    unnamed = [method for method in methods if not method.name]
    names = {method: f"pipeline{number if len(unnamed) > 1 else ''}" for number, method in enumerate(unnamed, 1)}
    return [replace(method, name=names.get(method, method.name)) for method in methods]


def _check_pipelines(methods: Sequence[Method], plugins: tuple[File, ...]) -> None:
    """A misspelt pass should be one error now, and not a failure of every case."""
    pipelines = [method.pipeline for method in methods if method.pipeline is not None]
    if plugins and not pipelines:
        raise QirError("`--load` makes passes known, but only a pipeline can run them; give one with `-p`")
    for pipeline in pipelines:
        from qir.bench.measure import pipeline_passes

        pipeline_passes(pipeline, plugins)


def _default_methods(table: Table | None) -> list[Method]:
    """The mappers that the table is about, or else the default one."""
    authors = table.conventions.authors if table else {}
    mappers = [mapper for mapper, author in authors.items() if table and author in table.authors]
    return [Method(mapper, mapper=mapper) for mapper in mappers] or [Method("O2")]


def _all_pairs(request: Request) -> tuple[dict[str, Path], list[Pair]]:
    if not request.devices:
        raise QirError("without a table, say which chip to compile for, as in `--device surface17`")
    paths = all_circuits(request.circuits)
    return paths, list(product(_selected(paths, request.only), _devices(request.devices).values()))


def _pairs_in(table: Table, request: Request) -> tuple[dict[str, Path], list[Pair]]:
    """A device that the table has rows for gets those circuits. Any other gets them all."""
    names = _selected(dict.fromkeys(row.circuit for row in table.rows), request.only)
    rows = [row for row in table.rows if row.circuit in names]
    if not request.devices and not all(row.device for row in rows):
        raise QirError("the table names no device; give one, as in `--device surface17`")
    paths = circuits_of(table.rows, names, request.circuits)
    pairs = []
    for spelling, device in _devices(request.devices or [row.device for row in rows]).items():
        listed = {spelling, device.name} & {row.device for row in table.rows}
        circuits = dict.fromkeys(row.circuit for row in rows if not listed or row.device in listed)
        pairs += [(circuit, device) for circuit in circuits if circuit in paths]
    if not pairs:
        raise QirError("the table has no row for these circuits on these devices")
    return paths, pairs


def _selected(names: Collection[str], patterns: Sequence[str]) -> list[str]:
    def matches(name: str, pattern: str) -> bool:
        return name == pattern or fnmatchcase(name, pattern)

    for pattern in patterns:
        if not any(matches(name, pattern) for name in names):
            raise QirError(f"no circuit matches `{pattern}`; their names are like `{next(iter(names))}`")
    return [name for name in names if not patterns or any(matches(name, pattern) for pattern in patterns)]


def _devices(spellings: Iterable[str]) -> dict[str, Device | IonBlock]:
    devices = {spelling: _device(spelling) for spelling in dict.fromkeys(spellings)}
    _require_distinct("device", [device.name for device in devices.values()])
    return devices


def _device(spelling: str) -> Device | IonBlock:
    block = re.fullmatch("ion:([0-9]{1,9})", spelling)
    return IonBlock(int(block[1])) if block else load_device(spelling)


def _require_fit(method: Method, device: Device | IonBlock) -> None:
    if isinstance(device, IonBlock) and (method.pipeline is not None or method.mapper not in (None, *ION_MAPPERS)):
        raise QirError(f"`{method.name}` does not map to ion traps; `-O2` does, and so do {' and '.join(ION_MAPPERS)}")
    if isinstance(device, Device) and method.mapper in ION_MAPPERS:
        raise QirError(f"`{method.name}` maps to ion traps, such as `--device ion:10`, and not to {device.name}")


def _require_distinct(kind: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise QirError(f"two {kind}s are named `{name}`, and the results could not tell them apart; rename one")


def _read(path: Path) -> File:
    """A file that cannot be read is one failure among the results, and does not stop the run."""
    try:
        return File(str(path), path.absolute(), Source.read(path).text)
    except QirError:
        return File(str(path), path.absolute(), None)
