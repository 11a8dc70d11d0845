"""Draws comparisons: a panel for each metric, a row for each circuit, and a dot for each method."""

from __future__ import annotations

import io
import warnings
from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

from qir.bench.comparison import Comparison, geometric_mean
from qir.bench.display import printable, title

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMATS = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}, ".png": {}}
"""By suffix, the metadata that would make two plots of the same results differ."""

_ROW_INCHES = 0.17
_MOST_INCHES = 150


def plot(comparisons: Sequence[Comparison], suffix: str) -> bytes:
    import matplotlib
    from matplotlib.figure import Figure

    rows = len(comparisons[0].keys)
    style: Any = {"font.size": 8, "text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "qir"}
    picture = io.BytesIO()
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        size = 2 + 5 * len(comparisons), min(2 + _ROW_INCHES * rows, _MOST_INCHES)
        figure = Figure(figsize=size, layout="constrained")
        for comparison, axes in zip(comparisons, figure.subplots(1, len(comparisons), squeeze=False, sharey=True)[0]):
            _panel(axes, comparison)
        figure.savefig(picture, format=suffix.removeprefix("."), metadata=FORMATS[suffix], dpi=130)
    return picture.getvalue()


def _panel(axes: Axes, comparison: Comparison) -> None:
    """Ratios where there is something to compare with, and else the figures themselves."""
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    keys = comparison.keys
    compared = [column for column in comparison.columns if column.ratios(keys)]
    dots, labels, spread = [], [], [1.0] if compared else []
    for index, (column, marker) in enumerate(zip(compared or comparison.columns, cycle("osD^v<>"))):
        values = column.ratios(keys) if compared else {key: value for key, value in column.ours.items() if value}
        heights = [height for height, key in enumerate(keys) if key in values]
        dots += axes.plot([values[keys[height]] for height in heights], heights, marker, color=f"C{index}", ms=4)
        labels.append(printable(column.label))
        spread += values.values()
        if mean := geometric_mean(values.values()):
            axes.axvline(mean, color=f"C{index}", linestyle="--", linewidth=0.8)
            labels[-1] += f" (mean {mean:.3f})" if compared else f" (mean {mean:.1f})"
    if compared:
        axes.axvline(1, color="black", linewidth=0.8)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    if spread and max(spread) > 10 * min(spread):
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())

    by_device = len({key.device for key in keys}) > 1
    axes.set_yticks(range(len(keys)), [printable(" on ".join(key) if by_device else key.circuit) for key in keys])
    axes.set_ylim(len(keys) - 0.5, -0.5)
    axes.set_xlabel(printable(title(comparison)))
    axes.grid(alpha=0.25)
    axes.legend(dots, labels, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
