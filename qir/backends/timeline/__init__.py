"""The timeline: a picture of a schedule that explains it.

`chart` says what is shown, `page` and `picture` draw it, and `circuit` and `causes` get it from a program.
"""

from __future__ import annotations

from qir.backends.timeline.chart import Chart
from qir.backends.timeline.circuit import chart_of
from qir.backends.timeline.page import embedded, page
from qir.backends.timeline.picture import picture
from qir.core.program import Program
from qir.core.source import Source

__all__ = ["draw", "embedded", "emit"]


def emit(program: Program, source: Source | None = None, svg: bool = False, original: Program | None = None) -> str:
    """The timeline of a program at any stage. With `source`, each operation shows the line that it came from.

    With the `original` program, one that comes from several lines shows their range.
    """
    return draw(chart_of(program, source, original), svg)


def draw(chart: Chart, svg: bool = False) -> str:
    """A self-contained HTML page, or an SVG picture of the chart's beginning."""
    return picture(chart) if svg else page(chart)
