"""Reads a CSV table of published figures. Its columns say what it holds; its name is never looked at."""

from __future__ import annotations

import csv
import math
import re
import statistics
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from qir.bench.cases import METRIC_ALIASES, METRICS
from qir.core.diagnostics import QirError
from qir.core.source import Source

UNNAMED = "published"
"""The author of the columns that have no prefix."""


@dataclass(frozen=True)
class Row:
    circuit: str
    folder: str
    device: str
    figures: Mapping[tuple[str, str], float]  # by author and metric


@dataclass(frozen=True)
class Conventions:
    """What a paper's table takes for granted."""

    authors: Mapping[str, str]  # for each of our mappers, the prefix of its columns; others meet the last one's
    metric: str | None = None
    device: str = ""
    fixed_angles: bool = False


RESULT_KEYS = ("circuit", "device", "method", "seed", "status")
"""The columns by which a file of our own results is known."""

_BLANKS = ("", "-", "na", "n/a")
_SYNONYMS = {"operation": "circuit", "benchmark": "circuit"}
_PAPERS = {
    "qmap_latency": Conventions(
        {"trivial": "trivial", "minpath": "minpath", "qmap": "qmap"}, "latency_cycles", "surface17", fixed_angles=True
    ),
    "ctqr_latency": Conventions({"ctqr": "ctqr"}, "latency_cycles", "surface17"),
    "optimal_gates": Conventions({"sipf": "default", "sipf-optimal": "optimal"}, "gates"),
    "added_cnots": Conventions({"datta": UNNAMED}, "two_qubit_gates"),
    "qufd_latency_us": Conventions({"qufd": "qufd"}, "latency_us"),
    "latency": Conventions({}, "latency_cycles", "surface17"),
}
"""By a column that gives the table away."""


@dataclass(frozen=True)
class Table:
    rows: tuple[Row, ...]
    conventions: Conventions
    against: str | None = None  # the author with whom every method is compared, if the user chose one

    @cached_property
    def columns(self) -> list[tuple[str, str]]:
        """The author and metric of each column of figures."""
        return list(dict.fromkeys(column for row in self.rows for column in row.figures))

    @cached_property
    def authors(self) -> list[str]:
        return list(dict.fromkeys(author for author, _ in self.columns))

    def author_for(self, method: str) -> str:
        """Whose figures stand beside a method's: its own if the table has them, else the table's main ones."""
        if self.against:
            return self.against
        named = {mapper: author for mapper, author in self.conventions.authors.items() if author in self.authors}
        if method in named or method in self.authors:
            return named.get(method, method)
        return [*self.authors, *named.values()][-1]

    def heading_for(self, method: str) -> str:
        author = self.author_for(method)
        return UNNAMED if author == self.conventions.authors.get(method, method) else author

    def figure(self, circuit: str, device: str, method: str, metric: str) -> float | None:
        row = self._by_key.get((circuit, device)) or self._by_key.get((circuit, ""))
        return row.figures.get((self.author_for(method), metric)) if row else None

    @cached_property
    def _by_key(self) -> dict[tuple[str, str], Row]:
        return {(row.circuit, row.device): row for row in self.rows}


def read_table(path: Path, against: str | None = None) -> Table:
    """Rows with anything in an `excluded` column are left out."""
    source = Source.read(path)
    try:
        (line, header), *records = _records(source.text)
        names = [_column_name(heading) for heading in header]
        _check_header(names, line)
        conventions = next((paper for column, paper in _PAPERS.items() if column in names), Conventions({}))
        saved = set(RESULT_KEYS) <= set(names)
        rows = _saved_rows(names, records) if saved else _rows(names, records, conventions.device)
    except QirError as error:
        raise error.within(str(path), source.text) from None
    if not any(row.figures for row in rows):
        raise QirError("the table has no row with a figure in it", str(path))
    table = Table(rows, conventions, against)
    if against is not None and against not in table.authors:
        raise QirError(f"the table has no figures by `{against}`, only by {', '.join(table.authors)}", str(path))
    return table


def _column_name(heading: str) -> str:
    name = "_".join(heading.strip('" ').lower().split())
    return _SYNONYMS.get(name, name)


def _records(text: str) -> Iterator[tuple[int, list[str]]]:
    """From the header on, by line. Spreadsheets write titles, semicolons or tabs, and rows of empty cells."""
    lines = text.split("\n")
    headers = (n for n, line in enumerate(lines) if "circuit" in map(_column_name, re.split("[,;\t]", line)))
    if (skipped := next(headers, None)) is None:
        raise QirError("the table needs a line that names the columns, one of them `circuit`", line=1)
    delimiter = max(",;\t", key=lines[skipped].count)
    reader = csv.reader(lines[skipped:], delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            if "".join(cells).strip():
                yield skipped + reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        raise QirError(f"this is not CSV: {error}", line=skipped + reader.line_num) from None


def _check_header(names: list[str], line: int) -> None:
    if "circuit" not in names:
        raise QirError("one column must be named `circuit`, and one separator must part them all", line=line)
    if repeated := [name for name in names if name and names.count(name) > 1]:
        raise QirError(f"two columns are named `{repeated[0]}`", line=line)
    if not any(map(_meaning, names)) and not {"input_cnots", "added_cnots"} <= set(names):
        cause = "no column holds a figure; name one `METRIC` or `AUTHOR_METRIC`, with a metric among"
        raise QirError(f"{cause} {', '.join(METRICS)}", line=line)


def _meaning(name: str) -> tuple[str, str] | None:
    """The author and metric of a column. Counts of gates in the input, or added to it, are not totals."""
    for spelling in sorted([*METRICS, *METRIC_ALIASES], key=len, reverse=True):
        if f"_{name}".endswith(f"_{spelling}"):
            author = name.removesuffix(spelling).rstrip("_")
            partial = author.rpartition("_")[2] in ("added", "input")
            return None if partial else (author or UNNAMED, METRIC_ALIASES.get(spelling, spelling))
    return None


def _cells(names: list[str], records: list[tuple[int, list[str]]]) -> Iterator[tuple[int, dict[str, str]]]:
    for line, values in records:
        if len(values) != len(names):
            raise QirError(f"this row has {len(values)} cells, and the table has {len(names)} columns", line=line)
        yield line, dict(zip(names, values))


def _saved_rows(names: list[str], records: list[tuple[int, list[str]]]) -> tuple[Row, ...]:
    """In the results of an earlier run each method is an author, with the mean over the seeds that succeeded."""
    found: dict[tuple[str, str], dict[tuple[str, str], list[float]]] = {}
    for line, cells in _cells(names, records):
        circuit, device, method = (re.sub("^'(?=[-=+@])", "", cells[key]) for key in RESULT_KEYS[:3])
        figures = found.setdefault((circuit, device), {})
        for author, prefix in ((UNNAMED, f"{UNNAMED}_"), (method, "")):
            given = {metric: cells[prefix + metric] for metric in METRICS if prefix + metric in cells}
            if prefix or cells["status"] in ("verified", "unverified"):
                for (_, metric), figure in _figures(given, line).items():
                    figures.setdefault((author, metric), []).append(figure)
    return tuple(
        Row(circuit, "", device, {column: statistics.fmean(seeds) for column, seeds in figures.items()})
        for (circuit, device), figures in found.items()
    )


def _rows(names: list[str], records: list[tuple[int, list[str]]], device: str) -> tuple[Row, ...]:
    rows: dict[tuple[str, str], Row] = {}
    for line, cells in _cells(names, records):
        if cells.get("excluded"):
            continue
        unnamed = f"ion:{cells['size']}" if cells.get("size") and "qufd_latency_us" in cells else device
        row = Row(cells["circuit"], cells.get("folder", ""), cells.get("device") or unnamed, _figures(cells, line))
        if not row.circuit:
            raise QirError("this row names no circuit", line=line)
        if rows.setdefault((row.circuit, row.device), row) is not row:
            raise QirError(f"an earlier row already gives `{row.circuit}` on this device", line=line)
    return tuple(rows.values())


def _figures(cells: Mapping[str, str], line: int) -> dict[tuple[str, str], float]:
    """A cell that is blank or only a bound, such as `<0.001`, gives no figure."""
    given = {name: text for name, text in cells.items() if text.lower() not in _BLANKS and text[0] not in "<>"}
    figures = {column: _number(name, text, line) for name, text in given.items() if (column := _meaning(name))}
    parts = [_number(name, given[name], line) for name in ("input_cnots", "added_cnots") if name in given]
    return {(UNNAMED, "two_qubit_gates"): sum(parts)} | figures if len(parts) == 2 else figures


def _number(name: str, text: str, line: int) -> float:
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise QirError(f"`{name}` is `{text}`; a figure is a number from 0 up, or an empty cell", line=line)
