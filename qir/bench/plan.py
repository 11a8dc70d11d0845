"""From what the user asked for, and what a table takes for granted, to the list of cases."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cache
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from typing import Any

from qir.bench.cases import ION_MAPPERS, Case, Edits, File, IonBlock, Method, Outcome
from qir.bench.circuits import all_circuits, circuits_of
from qir.bench.published import Table
from qir.bench.suite import suite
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
    baselines: Sequence[Method] = ()  # They come first, and their stages are not edited.
    replace: Edits = ()
    after: Edits = ()
    suites: Sequence[str] = ()


def plan(request: Request) -> list[Case]:
    table = request.table
    methods = _methods(request)
    plugins = tuple(File(str(path), path.absolute(), Source.read(path).text) for path in request.plugins)
    _check_passes(methods, plugins)
    fixed_angles = request.fixed_angles
    if fixed_angles is None:
        fixed_angles = table is not None and table.conventions.fixed_angles
    files, pairs = _pairs_in(table, request) if table else _all_pairs(request)
    for method, device in product(methods, {device.name: device for _, device in pairs}.values()):
        _require_fit(method, device)
    if (count := len(pairs) * len(methods) * len(request.seeds)) > MAX_CASES:
        raise QirError(f"this is {count:,} cases, and one run takes at most {MAX_CASES:,}")
    read = cache(_read)
    return [
        Case(name, read(files[name]), device, method, seed, fixed_angles, plugins, request.verify, request.keep)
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


def _methods(request: Request) -> list[Method]:
    methods = _named(list(dict.fromkeys(request.methods))) or _default_methods(request.table)
    baselines = list(dict.fromkeys(request.baselines))
    if request.replace or request.after:
        if all(method.pipeline is not None for method in methods):
            raise QirError("`--replace` and `--after` edit a level or a mapper, and a pipeline of `-p` has no stages")
        edits: dict[str, Any] = {"replace": request.replace, "after": request.after}
        methods = [replace(method, **edits) if method.pipeline is None else method for method in methods]
        baselines = [each if each.qiskit else replace(each, name=f"plain {each.name}") for each in baselines]
    if any(method.qiskit for method in baselines) and not find_spec("qiskit"):
        raise QirError("a comparison with Qiskit needs it; install it with `pip install 'qir[qiskit]'`")
    methods = list(dict.fromkeys([*baselines, *methods]))
    _require_distinct("method", [method.name for method in methods])
    return methods


def _named(methods: list[Method]) -> list[Method]:
    unnamed = [method for method in methods if not method.name]
    names = {method: f"pipeline{number if len(unnamed) > 1 else ''}" for number, method in enumerate(unnamed, 1)}
    return [replace(method, name=names.get(method, method.name)) for method in methods]


def _check_passes(methods: Sequence[Method], plugins: tuple[File, ...]) -> None:
    """A misspelt pass should be one error now, and not a failure of every case."""
    texts = [method.pipeline for method in methods if method.pipeline is not None]
    texts += [passes for method in methods for _, passes in (*method.replace, *method.after)]
    if not (texts or plugins):
        return
    from qir.bench.measure import adds_only_passes, pipeline_passes

    if not texts and adds_only_passes(plugins):
        raise QirError(
            "`--load` makes passes known, but only a pipeline can run them; give `-p`, `--replace` or `--after`"
        )
    for text in texts:
        pipeline_passes(text, plugins)


def _default_methods(table: Table | None) -> list[Method]:
    """The mappers that the table is about, or else the default one."""
    authors = table.conventions.authors if table else {}
    mappers = [mapper for mapper, author in authors.items() if table and author in table.authors]
    return [Method(mapper, mapper=mapper) for mapper in mappers] or [Method("O2")]


def _all_pairs(request: Request) -> tuple[Mapping[str, Path | File], list[Pair]]:
    if not request.devices:
        raise QirError("without a table, say which chip to compile for, as in `--device surface17`")
    files: dict[str, Path | File] = {**all_circuits(request.circuits), **_generated(request)}
    return files, list(product(_selected(files, request.only), _devices(request.devices).values()))


def _generated(request: Request) -> dict[str, File]:
    texts = {name: text for spelling in request.suites for name, text in suite(spelling).items()}
    return {name: File(f"<{name}>", Path(f"{name}.qasm").absolute(), text) for name, text in texts.items()}


def _pairs_in(table: Table, request: Request) -> tuple[Mapping[str, Path | File], list[Pair]]:
    """A device that the table has rows for gets those circuits. Any other gets them all."""
    names = _selected(dict.fromkeys(row.circuit for row in table.rows), request.only)
    paths: dict[str, Path | File] = {name: file for name, file in _generated(request).items() if name in names}
    if request.circuits and len(paths) < len(names):
        paths |= circuits_of(table.rows, [name for name in names if name not in paths], request.circuits)
    # A row of totals or means has no file, and often no device either.
    rows = [row for row in table.rows if row.circuit in paths]
    if not request.devices and (unplaced := [row.circuit for row in rows if not row.device]):
        which = f" for `{unplaced[0]}`" if len(unplaced) < len(rows) else ""
        raise QirError(f"the table names no device{which}; give one, as in `--device surface17`")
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
    is_own = method.pipeline is not None or method.qiskit or method.replace or method.after
    if isinstance(device, IonBlock) and (is_own or method.mapper not in (None, *ION_MAPPERS)):
        raise QirError(f"`{method.name}` does not map to ion traps; `-O2` does, and so do {' and '.join(ION_MAPPERS)}")
    if isinstance(device, Device) and method.mapper in ION_MAPPERS:
        raise QirError(f"`{method.name}` maps to ion traps, such as `--device ion:10`, and not to {device.name}")


def _require_distinct(kind: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise QirError(f"two {kind}s are named `{name}`, and the results could not tell them apart; rename one")


def _read(path: Path | File) -> File:
    """A file that cannot be read is one failure among the results, and does not stop the run."""
    if isinstance(path, File):
        return path
    try:
        return File(str(path), path.absolute(), Source.read(path).text)
    except QirError:
        return File(str(path), path.absolute(), None)
