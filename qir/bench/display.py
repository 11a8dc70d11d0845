"""Prints comparisons as tables."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from qir.bench.comparison import Column, Comparison, Key, geometric_mean

_UNLIMITED_WIDTH = 100_000


def print_comparison(comparison: Comparison) -> None:
    """A figure that is cut short or folded would mislead, so the table takes the width that it needs."""
    devices = list(dict.fromkeys(key.device for key in comparison.keys))
    by_device = len(devices) > 1
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for heading in ("circuit", "device") if by_device else ("circuit",):
        table.add_column(heading)
    for column in comparison.columns:
        for heading in _cells(comparison, column, column.label, column.reference_label, "ratio"):
            table.add_column(_text(heading), justify="right")

    def add(name: str, device: str, cells: Sequence[tuple[str, str, str]], style: str = "") -> None:
        shown = [
            cell for column, three in zip(comparison.columns, cells) for cell in _cells(comparison, column, *three)
        ]
        table.add_row(*map(_text, [name, device, *shown] if by_device else [name, *shown]), style=style)

    for key in comparison.keys:
        add(key.circuit, key.device, [_row(column, key) for column in comparison.columns])
    table.add_row()
    groups = [(device, [key for key in comparison.keys if key.device == device]) for device in devices if by_device]
    for device, keys in [*groups, ("all", list(comparison.keys))]:
        add("geometric mean", device, [_means(column, keys) for column in comparison.columns], "bold")
    if any(column.reference for column in comparison.columns):
        ratios = [column.ratios(comparison.keys).values() for column in comparison.columns]
        add("highest ratio", "all", [("", "", _ratio(max(values, default=None))) for values in ratios])
        add("rows with a ratio", "all", [("", "", str(len(values))) for values in ratios])

    console = Console(file=sys.stdout, width=_UNLIMITED_WIDTH, highlight=False)
    console.print(_text(title(comparison)), style="bold")
    console.print(table)
    console.print()


def title(comparison: Comparison) -> str:
    compared = [column for column in comparison.columns if column.reference]
    if not compared:
        return comparison.metric
    against = "the published figures" if comparison.published else compared[0].reference_label
    return f"{comparison.metric}, against {against}"


def printable(text: str) -> str:
    return "".join(character if character.isprintable() else "?" for character in text)


def _text(text: str) -> Text:
    return Text(printable(text))


def _cells(comparison: Comparison, column: Column, ours: str, reference: str, ratio: str) -> list[str]:
    """Those of a column's three cells that it has a use for."""
    if not column.reference:
        return [ours]
    return [ours, reference, ratio] if comparison.published else [ours, ratio]


def _row(column: Column, key: Key) -> tuple[str, str, str]:
    ours = "failed" if column.ours.get(key, 0) is None else _figure(column.ours.get(key))
    return ours, _figure(column.reference.get(key)), _ratio(column.ratio(key))


def _means(column: Column, keys: Sequence[Key]) -> tuple[str, str, str]:
    """All three are over the same rows, so that the third is the quotient of the others."""
    ratios = column.ratios(keys)
    counted = list(ratios) if column.reference else keys
    ours = [figure for key in counted if (figure := column.ours.get(key))]
    reference = [figure for key in counted if (figure := column.reference.get(key))]
    return _figure(geometric_mean(ours)), _figure(geometric_mean(reference)), _ratio(geometric_mean(ratios.values()))


def _figure(value: float | None) -> str:
    if value is None:
        return "-"
    if math.isclose(value, round(value)):
        return str(round(value))
    return f"{value:.1f}" if value >= 10 else f"{value:.3g}"


def _ratio(value: float | None) -> str:
    return "-" if value is None else f"{value:.3f}"
