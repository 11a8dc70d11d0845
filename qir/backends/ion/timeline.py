"""A routed program as a timeline, with a row for each ion."""

from __future__ import annotations

from dataclasses import replace
from operator import itemgetter

from qir.backends.ion.summary import summary
from qir.backends.timeline import draw
from qir.backends.timeline.chart import Chart, Event, Kind, Look, Row, Site
from qir.core.ion.fabric import Fabric, Well, spell, straight_path
from qir.core.ion.program import Instruction, IonProgram, Move, agendas
from qir.core.source import Source

_KINDS = (
    Kind("move", "#b8c0cc", "#1c2330"),
    Kind("one-ion instruction", "#2f6fb3"),
    Kind("two-ion instruction", "#7b4bb0"),
)


def emit(program: IonProgram, source: Source | None = None, svg: bool = False) -> str:
    return draw(chart_of(program, source), svg)


def chart_of(program: IonProgram, source: Source | None = None) -> Chart:
    fabric = program.require_routed("a timeline")
    story = _Story(program, fabric)
    timed = [(item.start_us, item, ion) for ion, agenda in enumerate(agendas(program)) for item in agenda]
    for _, item, ion in sorted(timed, key=itemgetter(0)):
        if isinstance(item, Move):
            story.move(ion, item)
        elif ion == item.ions[0]:
            story.run(item)
    text = source.text.split("\n") if source else []
    chart = Chart(
        title=program.source_name or "Ion-trap circuit",
        summary=summary(program),
        unit="µs",
        rows=[Row(ion.name) for ion in program.ions],
        kinds=_KINDS,
        events=story.events,
        lines={each.line: text[each.line - 1] for each in program.instructions if 0 < each.line <= len(text)},
        sites=[Site(x, y) for x, y in story.sites],
    )
    return replace(chart, critical=chart.path_to(max(range(len(story.events)), key=story.end_us, default=-1)))


class _Story:
    """Takes moves and instructions in order of time, and finds what each has waited for."""

    def __init__(self, program: IonProgram, fabric: Fabric) -> None:
        self._program, self._fabric = program, fabric
        self.events: list[Event] = []
        self.sites = {well: site for site, well in enumerate(fabric.interaction_wells)}
        self._places = [ion.origin(fabric) for ion in program.ions]
        self._latest: dict[int | Well, int] = {}  # the last event of each ion and well

    def end_us(self, event: int) -> float:
        return self.events[event].start + self.events[event].look.duration if event >= 0 else 0

    def move(self, ion: int, move: Move) -> None:
        origin, self._places[ion] = self._places[ion], move.goal
        duration_us = len(straight_path(origin, move.goal)) * self._fabric.move_us
        look = Look("", f"move from {spell(origin)} to {spell(move.goal)}", 0, duration_us, (ion,))
        # An ion that waits beside a busy well steps in as the instruction there ends.
        self._add(look, move.start_us, [ion], move.goal, move.line)

    def run(self, instruction: Instruction) -> None:
        ions, well = instruction.ions, self._places[instruction.ions[0]]
        title = f"{instruction.name} {', '.join(self._program.ions[ion].name for ion in ions)} in {spell(well)}"
        label, duration_us = instruction.name.partition("(")[0], self._fabric.duration_us(len(ions))
        look = Look(label, title, len(ions), duration_us, ions, sites=(self.sites[well],))
        self._add(look, instruction.start_us or 0, list(ions), well, instruction.line)
        self._latest[well] = len(self.events) - 1

    def _add(self, look: Look, start_us: int, ions: list[int], well: Well, line: int) -> None:
        waits = [(self._latest.get(ion, -1), self._program.ions[ion].name) for ion in ions]
        if self.end_us(occupant := self._latest.get(well, -1)) <= start_us:
            waits.append((occupant, f"the well at {spell(well)}"))
        cause, what = max(waits, key=lambda wait: self.end_us(wait[0]))
        reason = f"waits for {what}" if cause >= 0 else ""
        if start_us - self.end_us(cause) >= self._fabric.move_us:
            reason = f"{reason}, and then for its turn on the fabric" if reason else "waits for its turn on the fabric"
        for ion in ions:
            self._latest[ion] = len(self.events)
        self.events.append(Event(look, start_us, reason, cause, line))
