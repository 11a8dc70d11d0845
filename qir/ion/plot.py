"""Draws curves over the block's size, as SVG."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import cycle
from typing import NamedTuple

from qir.backends.timeline.markup import Markup, element

_WIDTH, _HEIGHT = 540, 380  # of a panel
_LEFT, _RIGHT, _TOP, _BOTTOM = 80, 440, 50, 325
_COLOURS = "#2f6fb3", "#d9531e", "#2e8b57", "#7b4bb0", "#b8860b", "#c2185b", "#00838f", "#5b6676"
_MARK_RADIUS = 3.5


class Panel(NamedTuple):
    title: str
    curves: Mapping[str, Mapping[int, float]]  # by name, the µs at each size


def plot(panels: Sequence[Panel], sizes: Sequence[int], best: int) -> str:
    """The panels side by side, with a line at the `best` size."""
    groups = (
        element("g", *_panel(each, sizes, best), transform=f"translate({n * _WIDTH})") for n, each in enumerate(panels)
    )
    width = len(panels) * _WIDTH
    height = max(_HEIGHT, *(_TOP + 18 * len(each.curves) for each in panels))
    paper = element("rect", width=width, height=height, fill="#fff")
    frame = {"xmlns": "http://www.w3.org/2000/svg", "viewBox": f"0 0 {width} {height}"}
    return (
        element("svg", paper, *groups, **frame, font_family="system-ui, sans-serif", font_size=12, fill="#1c2330")
        + "\n"
    )


def _panel(panel: Panel, sizes: Sequence[int], best: int) -> Iterator[Markup]:
    ticks = _ticks(max(value for curve in panel.curves.values() for value in curve.values()))
    x, y = _scale(min(sizes) - 1, max(sizes) + 1, _LEFT, _RIGHT), _scale(0, ticks[-1], _BOTTOM, _TOP)
    yield element("text", f"{panel.title} (µs)", x=_LEFT, y=22, font_size=15, font_weight="bold")
    yield element("text", "block size", x=(_LEFT + _RIGHT) / 2, y=_BOTTOM + 40, text_anchor="middle")
    for tick in ticks:
        yield element("line", x1=_LEFT, x2=_RIGHT, y1=y(tick), y2=y(tick), stroke="#dde2e9")
        yield element("text", f"{tick:,}", x=_LEFT - 8, y=y(tick) + 4, text_anchor="end")
    for size in sizes[:: math.ceil(len(sizes) / 16)]:
        yield element("text", str(size), x=x(size), y=_BOTTOM + 18, text_anchor="middle")
    yield element("line", x1=x(best), x2=x(best), y1=_TOP, y2=_BOTTOM, stroke="#5b6676", stroke_dasharray="4 4")
    yield element("text", f"best: {best}", x=x(best), y=_TOP - 6, text_anchor="middle")
    for rank, ((name, curve), colour) in enumerate(zip(panel.curves.items(), cycle(_COLOURS))):
        points = " ".join(f"{x(size):.1f},{y(value):.1f}" for size, value in curve.items())
        yield element("polyline", points=points, fill="none", stroke=colour, stroke_width=2)
        for size, value in curve.items():
            note = element("title", f"{name} at size {size}: {value:,.0f} µs")
            yield element("circle", note, cx=x(size), cy=y(value), r=_MARK_RADIUS, fill=colour)
        yield element("text", f"● {name}", x=_RIGHT + 12, y=_TOP + 4 + 18 * rank, fill=colour)


def _ticks(highest: float) -> range:
    """About five round values, from 0 to at least `highest`."""
    highest = max(highest, 5)
    power = 10 ** math.floor(math.log10(highest / 5))
    step = next(factor * power for factor in (1, 2, 5, 10) if highest <= 6 * factor * power)
    return range(0, math.ceil(highest) + step, step)


def _scale(low: float, high: float, start: float, end: float) -> Callable[[float], float]:
    return lambda value: start + (value - low) / (high - low) * (end - start)
