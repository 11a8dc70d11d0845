"""The small map of the chip."""

from __future__ import annotations

import numpy as np

from qir.backends.timeline.chart import Chart
from qir.backends.timeline.markup import Markup, element

MAP_SIZE = 220
_LARGEST_RADIUS = 12
_SMALLEST_LABELLED_RADIUS = 4.5


def site_map(chart: Chart, always_labelled: bool = False) -> Markup:
    """An SVG group that fills a square of `MAP_SIZE`, with one circle for each site, in order.

    Labels that are too small to read are left out, unless the map can be zoomed.
    """
    if not chart.sites:
        return element("g")
    points = np.array([(site.x, -site.y) for site in chart.sites], float)
    points -= (points.min(axis=0) + points.max(axis=0)) / 2
    points = points * (MAP_SIZE / 2 - _LARGEST_RADIUS - 3) / (np.abs(points).max() or 1) + MAP_SIZE / 2
    lengths = [float(np.hypot(*(points[a] - points[b]))) for a, b in chart.links]
    spacing = float(np.median(lengths)) if lengths else MAP_SIZE / len(points) ** 0.5
    radius = min(max(0.46 * spacing, 1), _LARGEST_RADIUS)

    xy = points.tolist()
    links = (element("line", x1=xy[a][0], y1=xy[a][1], x2=xy[b][0], y2=xy[b][1]) for a, b in chart.links)
    placed = list(zip(chart.sites, xy))
    circles = (element("circle", cx=x, cy=y, r=radius, fill=site.fill) for site, (x, y) in placed)
    labels = (element("text", site.label, x=x, y=y + 0.35 * radius) for site, (x, y) in placed)
    labelled = always_labelled or radius >= _SMALLEST_LABELLED_RADIUS
    font_scale = min(1.1, 2.8 / max(len(site.label) or 1 for site in chart.sites))
    return element(
        "g",
        element("g", *links, *circles, stroke="#8a94a3", stroke_width=min(radius / 8, 1)),
        element("g", *(labels if labelled else ()), text_anchor="middle", font_size=radius * font_scale),
    )
