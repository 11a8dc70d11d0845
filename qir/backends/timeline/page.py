"""Draws a chart as one HTML page, whose script paints only what is in view."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterable
from importlib.resources import files
from string import Template
from typing import Any

from qir.backends.timeline.chart import CRITICAL_COLOUR, Chart
from qir.backends.timeline.markup import element, escape
from qir.backends.timeline.site_map import MAP_SIZE, site_map

_SMALL_CHIP = 40


def page(chart: Chart) -> str:
    legend = (element("li", element("i", style=f"background:{kind.fill}"), kind.name) for kind in chart.kinds_in_use())
    return Template(_asset("page.html")).substitute(
        title=escape(chart.title),
        summary=escape(chart.summary),
        legend="".join(legend),
        critical_colour=CRITICAL_COLOUR,
        size="large" if sum(bool(site.label) for site in chart.sites) > _SMALL_CHIP else "small",
        map=_map(chart) if chart.sites else "",
        # Without a `<`, nothing in the data can end its script element.
        data=json.dumps(_data(chart), separators=(",", ":")).replace("<", "\\u003c"),
        style=_asset("page.css"),
        script="\n".join(map(_asset, ("page.js", "selection.js", "map.js", "controls.js"))),
    )


def _map(chart: Chart) -> str:
    buttons = (
        element("button", label, id=f"map-{name}", aria_label=title)
        for name, label, title in (
            ("out", "−", "Zoom the map out"),
            ("in", "+", "Zoom the map in"),
            ("fit", "Fit", "Fit the map"),
        )
    )
    drawing = element("svg", site_map(chart, always_labelled=True), id="map", viewBox=f"0 0 {MAP_SIZE} {MAP_SIZE}")
    return drawing + element("nav", *buttons)


def embedded(page: str) -> str:
    """A page as an element of another one, such as a notebook, which its script cannot reach."""
    return element("iframe", srcdoc=page, sandbox="allow-scripts", style="width:100%;height:640px;border:0")


def _asset(name: str) -> str:
    return files("qir.backends.timeline").joinpath(name).read_text(encoding="utf-8")


def _data(chart: Chart) -> dict[str, Any]:
    events = chart.events
    looks, look_of = _interned(event.look for event in events)
    reasons, reason_of = _interned(event.reason for event in events)
    details, detail_of = _interned(event.detail for event in events)
    return {
        "unit": chart.unit,
        "unitNs": chart.unit_ns,
        "details": details,
        "criticalColour": CRITICAL_COLOUR,
        "rows": [row._asdict() for row in chart.rows],
        "kinds": [kind._asdict() for kind in chart.kinds],
        "looks": [look._asdict() for look in looks],
        "reasons": reasons,
        "lines": chart.lines,
        "critical": list(chart.critical),
        "events": {
            "look": look_of,
            "start": [event.start for event in events],
            "reason": reason_of,
            "stepsToCause": [index - event.cause if event.cause >= 0 else 0 for index, event in enumerate(events)],
            "line": [event.line for event in events],
            "lastLine": {index: event.last_line for index, event in enumerate(events) if event.last_line},
            "detail": detail_of,
        },
    }


def _interned(values: Iterable[Hashable]) -> tuple[list[Any], list[int]]:
    """The distinct values, and the number of each given one among them."""
    numbers: dict[Hashable, int] = {}
    numbered = [numbers.setdefault(value, len(numbers)) for value in values]
    return list(numbers), numbered
