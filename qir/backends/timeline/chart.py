"""What a timeline shows, whatever the hardware. `page` and `picture` draw it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

CRITICAL_COLOUR = "#e0162b"


class Row(NamedTuple):
    """Rows of one section stand together. The map shows at `site` what the row is doing."""

    label: str
    section: str = ""
    site: int = -1


class Kind(NamedTuple):
    """An entry of the legend. The colours are `#rrggbb`."""

    name: str
    fill: str
    ink: str = "#ffffff"


class Look(NamedTuple):
    """What many operations have in common. Equal looks are stored once, which keeps a long page small."""

    label: str  # a few characters, for the bar
    title: str  # a few words, for the note
    kind: int
    duration: float
    rows: tuple[int, ...]  # a bar in each, joined by a line
    echoes: tuple[tuple[int, int], ...] = ()  # the row and kind of each further bar, such as a parked qubit's
    sites: tuple[int, ...] = ()  # what it occupies on the map, besides the sites of its rows


class Event(NamedTuple):
    """One operation. `reason` says why it starts no earlier, and `cause` is the event that it waits for."""

    look: Look
    start: float
    reason: str = ""
    cause: int = -1
    line: int = 0
    last_line: int = 0  # if it comes from a range of lines
    detail: str = ""  # a further sentence for the note


class Site(NamedTuple):
    """A place on the map. y points up."""

    x: float
    y: float
    label: str = ""
    fill: str = "#ffffff"


@dataclass(frozen=True)
class Chart:
    """All text is plain, and is escaped when drawn. Events may come in any order."""

    title: str
    summary: str
    unit: str  # of time, in the plural
    rows: Sequence[Row]
    kinds: Sequence[Kind]
    events: Sequence[Event]
    critical: Sequence[int] = ()  # the events on the critical path
    lines: Mapping[int, str] = field(default_factory=dict)  # the source's text, by line number
    sites: Sequence[Site] = ()
    links: Sequence[tuple[int, int]] = ()  # between sites
    unit_ns: float | None = None  # the length of one unit, where it is not itself a unit of time

    @property
    def end(self) -> float:
        return max((event.start + event.look.duration for event in self.events), default=0)

    def source_of(self, event: Event) -> str:
        if event.last_line:
            return f"lines {event.line} to {event.last_line}, merged"
        return f"line {event.line}: {self.lines.get(event.line, '')}".rstrip(": ") if event.line else ""

    def kinds_in_use(self) -> list[Kind]:
        looks = {event.look for event in self.events}
        used = {look.kind for look in looks} | {kind for look in looks for _, kind in look.echoes}
        return [self.kinds[kind] for kind in sorted(used)]

    def path_to(self, event: int) -> list[int]:
        """The chain of causes that ends in `event`, from its beginning."""
        path: dict[int, None] = {}
        while event >= 0 and event not in path:
            path[event] = None
            event = self.events[event].cause
        return list(reversed(path))
