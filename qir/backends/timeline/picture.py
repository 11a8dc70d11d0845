"""Draws a chart as SVG. Pointing at a bar shows its note, but a long chart is cut short."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator

from qir.backends.timeline.chart import CRITICAL_COLOUR, Chart, Event
from qir.backends.timeline.markup import Markup, element
from qir.backends.timeline.site_map import MAP_SIZE, site_map

MAX_EVENTS = 3000

_ROW, _SECTION, _HEADER, _MARGIN, _LEGEND_ROW = 22, 20, 76, 14, 18
_LEGEND_WIDTH = 130
_CHARACTER = 6.2
_SHORTEST_BAR = 34
_WIDTHS = (560, 16_000)
_INK, _FAINT = "#1c2430", "#566172"


def picture(chart: Chart) -> str:
    frame = _Frame(chart)
    summary = chart.summary
    if len(frame.shown) < len(chart.events):
        summary += f" Only the first {frame.end:,g} {chart.unit} are drawn; the HTML timeline shows all."
    legend_top = _HEADER + (MAP_SIZE if chart.sites else 0)
    width = max(frame.right + 2 * _MARGIN, _CHARACTER * len(summary), 9 * len(chart.title))
    height = max(frame.bottom, legend_top + _LEGEND_ROW * (len(chart.kinds_in_use()) + 1)) + _MARGIN
    parts = (
        element("rect", width="100%", height="100%", fill="#ffffff"),
        element("text", chart.title, x=_MARGIN, y=24, font_size=15, font_weight="bold"),
        element("text", summary, x=_MARGIN, y=43, fill=_FAINT),
        *frame.rows(),
        element("g", *frame.axis(), *frame.joints(), *frame.bars(), *frame.critical_path(), text_anchor="middle"),
        element("g", site_map(chart), transform=f"translate({_MARGIN} {_HEADER - _MARGIN})"),
        *_legend(chart, _MARGIN, legend_top),
    )
    style = {"font_family": "system-ui, sans-serif", "font_size": "11", "fill": _INK}
    size = {"width": f"{width:.0f}", "height": f"{height:.0f}", "viewBox": f"0 0 {width:.0f} {height:.0f}"}
    return element("svg", Markup("\n".join(parts)), xmlns="http://www.w3.org/2000/svg", **size, **style) + "\n"


class _Frame:
    """The events that are drawn, and where."""

    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        earliest = heapq.nsmallest(MAX_EVENTS + 1, (event.start for event in chart.events))
        cut = len(earliest) > MAX_EVENTS and earliest[-1] > 0
        self.end = earliest[-1] if cut else chart.end or 1
        self.shown = [index for index, event in enumerate(chart.events) if not cut or event.start < self.end]
        self.shortest = min(filter(None, (chart.events[index].look.duration for index in self.shown)), default=1)
        self.labels = 3 * _MARGIN + (MAP_SIZE if chart.sites else _LEGEND_WIDTH)
        self.left = self.labels + _MARGIN + _CHARACTER * max([9, *(len(row.label) for row in chart.rows)])
        self.right = self.left + min(max(self.end / self.shortest * _SHORTEST_BAR, _WIDTHS[0]), _WIDTHS[1])
        self.tops: list[int] = []
        self.bottom = _HEADER
        for index in range(len(chart.rows)):
            self.tops.append(self.bottom + _SECTION * self._opens_section(index))
            self.bottom = self.tops[-1] + _ROW

    def rows(self) -> Iterator[Markup]:
        yield element("text", self.chart.unit, x=self.labels, y=_HEADER - 6, fill=_FAINT)
        for index, (row, top) in enumerate(zip(self.chart.rows, self.tops)):
            if self._opens_section(index):
                yield element("text", row.section.upper(), x=self.labels - 10, y=top - 5, fill=_FAINT)
            if index % 2 == 0:
                yield element("rect", x=self.left, y=top, width=self.right - self.left, height=_ROW, fill="#f4f6f9")
            yield element("text", row.label, x=self.labels, y=top + 15)

    def axis(self) -> Iterator[Markup]:
        least = max(70 * self.end / (self.right - self.left), min(self.shortest, 1))
        power = 10 ** math.floor(math.log10(least))
        step = next(digit * power for digit in (1, 2, 5, 10) if digit * power >= least)
        for count in range(int(self.end / step) + 1):
            x = self._x(count * step)
            yield element("line", x1=x, y1=_HEADER, x2=x, y2=self.bottom, stroke="#d9dee5")
            yield element("text", f"{count * step:,.12g}", x=x, y=_HEADER - 6, fill=_FAINT)

    def joints(self) -> Iterator[Markup]:
        for event in (self.chart.events[index] for index in self.shown):
            if len(rows := event.look.rows) > 1:
                left, width = self._extent(event)
                x, colour = left + width * (1 + rows[0] % 5) / 6, self.chart.kinds[event.look.kind].fill
                top, bottom = (self.tops[row] + _ROW / 2 for row in (min(rows), max(rows)))
                yield element("line", x1=x, y1=top, x2=x, y2=bottom, stroke=colour, opacity=0.6)

    def bars(self) -> Iterator[Markup]:
        for event in (self.chart.events[index] for index in self.shown):
            look, (x, width) = event.look, self._extent(event)
            parts = [element("title", self._note(event))]
            for row, number in (*((row, look.kind) for row in look.rows), *look.echoes):
                kind, top = self.chart.kinds[number], self.tops[row]
                label = look.label if number == look.kind else kind.name
                parts.append(element("rect", x=x, y=top + 2, width=width, height=_ROW - 4, fill=kind.fill))
                if (size := min(11, 1.6 * (width - 2) / max(len(label), 1))) >= 7:
                    parts.append(element("text", label, x=x + width / 2, y=top + 15, fill=kind.ink, font_size=size))
            yield element("g", *parts)

    def critical_path(self) -> Iterator[Markup]:
        outline = {"fill": "none", "stroke": CRITICAL_COLOUR, "stroke_width": "2"}
        for index in sorted(set(self.chart.critical).intersection(self.shown)):
            x, width = self._extent(self.chart.events[index])
            for row in self.chart.events[index].look.rows:
                yield element("rect", x=x, y=self.tops[row] + 2, width=width, height=_ROW - 4, **outline)

    def _opens_section(self, index: int) -> bool:
        rows = self.chart.rows
        return bool(rows[index].section) and (index == 0 or rows[index].section != rows[index - 1].section)

    def _x(self, time: float) -> float:
        return self.left + min(time / self.end, 1) * (self.right - self.left)

    def _extent(self, event: Event) -> tuple[float, float]:
        x = self._x(event.start)
        return x, max(self._x(event.start + event.look.duration) - x - 1, 2)

    def _note(self, event: Event) -> str:
        chart = self.chart
        times = f"{chart.unit} {event.start:,.12g} to {event.start + event.look.duration:,.12g}"
        lasting = f" ({event.look.duration * chart.unit_ns:,.12g} ns)" if chart.unit_ns else ""
        note = [f"{event.look.title}, {times}{lasting}", chart.source_of(event), event.detail]
        after = f"After {chart.events[event.cause].look.title}" if event.cause >= 0 else ""
        return "\n".join(filter(None, [*note, event.reason, after]))


def _legend(chart: Chart, x: float, top: float) -> Iterator[Markup]:
    entries = [(kind.name, kind.fill, "none") for kind in chart.kinds_in_use()]
    for index, (name, fill, stroke) in enumerate([*entries, ("critical path", "none", CRITICAL_COLOUR)]):
        y = top + index * _LEGEND_ROW
        yield element("rect", x=x, y=y, width=22, height=12, fill=fill, stroke=stroke, stroke_width=2)
        yield element("text", name, x=x + 30, y=y + 10)
