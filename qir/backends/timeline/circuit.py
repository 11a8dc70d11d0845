"""Lays a program out along the time axis."""

from __future__ import annotations

from dataclasses import replace
from pathlib import PurePath

from qir.backends.timeline.causes import Run
from qir.backends.timeline.chart import Chart, Event, Look
from qir.backends.timeline.sources import Sources
from qir.backends.timeline.styles import KINDS, Looks, Style, sites_of
from qir.core.conditions import bits_read
from qir.core.program import Body, For, If, Program, While, walk
from qir.core.source import Source
from qir.core.table import GateTable
from qir.core.timing import feedback_cycles, latency_cycles

_LINE_CHARACTERS = 200
_IN_TURN = "Dependency: all that comes before has to end first."


def chart_of(program: Program, source: Source | None = None, original: Program | None = None) -> Chart:
    axis = _Axis(program, Sources(program, original))
    last = axis.add_body(program.body, -1, 0)
    device = program.device if program.physical else None
    name = PurePath(source.name if source else program.source_name).name or "A circuit"
    text = source.text.split("\n") if source else []
    lines = sorted({event.line for event in axis.events if 0 < event.line <= len(text)})
    chart = Chart(
        title=f"{name} on {device.name}" if device else name,
        summary=_summary(program, axis),
        unit="cycles" if axis.device else "steps",
        rows=axis.looks.rows,
        kinds=KINDS,
        events=axis.events,
        lines={line: text[line - 1].strip()[:_LINE_CHARACTERS] for line in lines},
        sites=sites_of(device) if device else (),
        links=device.edges if device else (),
        unit_ns=axis.device.cycle_ns if axis.device else None,
    )
    return replace(chart, critical=chart.path_to(last))


def _summary(program: Program, axis: _Axis) -> str:
    parts = [f"{axis.operation_count:,} operations"]
    if device := axis.device:
        cycles = latency_cycles(program.body, device)
        parts.append(f"{cycles:,} cycles" + (f" of {device.cycle_ns:g} ns" if device.cycle_ns else ""))
    for kind in ("swap", "move", "bridge"):
        if count := program.statistics.get(f"{kind}s"):
            parts.append(f"{count:,} {kind.upper()}{'s' * (count != 1)}")
    if count := program.statistics.get("absorbed_swaps"):
        parts.append(f"{count:,} SWAP{'s' * (count != 1)} merged into gates")
    straight = all(isinstance(node, GateTable) for node in program.body)
    untimed = "" if device else " The program is not timed, so each operation is drawn as one step."
    regions = "" if straight else " Arms are drawn one after the other, and a loop's body once."
    if any(isinstance(node, While) for node in walk(program.body)):
        regions += " A while loop counts once in the cycles, however often it runs."
    return f"{', '.join(parts)}.{untimed}{regions}"


class _Axis:
    """The events so far. Each `add_` method takes the event that its part waits for, and gives the one that ends it."""

    def __init__(self, program: Program, sources: Sources) -> None:
        self.program, self.sources = program, sources
        self.device = program.device if program.timed else None
        self.looks = Looks(program, self.device)
        self.events: list[Event] = []
        self.clock = 0
        self.operation_count = 0

    def add_body(self, body: Body, after: int, depth: int) -> int:
        for node in body:
            if isinstance(node, GateTable):
                after = self.add_run(node, after)
            elif isinstance(node, If):
                after = self.add_branch(node, after, depth)
            elif isinstance(node, For):
                after = self.add_region(f"repeat {node.count:,} times", node.body, node.line, after, depth)
            else:
                test = self.add_test(node, after, depth)
                after = self.add_region("while", node.body, node.line, test, depth)
        return after

    def add_run(self, table: GateTable, after: int) -> int:
        run, first = Run(table, self.device), len(self.events)
        causes = run.causes()
        at_once = "It starts with the program." if after < 0 else _IN_TURN
        sources = self.sources.of_run(run.operations)
        for operation, start, end, cause, source in zip(run.operations, run.starts, run.ends, causes, sources):
            look = self.looks.of(operation._replace(line=source.line), end - start, bool(source.exchange))
            awaited = first + cause.operation if cause.operation >= 0 else after
            detail = f"It acts on {source.qubits}." * bool(source.qubits)
            detail += f" It completes a SWAP, after which {source.exchange}." * bool(source.exchange)
            event = Event(look, self.clock + start, cause.reason or at_once, awaited, *source[:2], detail.strip())
            self.events.append(event)
        self.clock += max(run.ends)
        self.operation_count += len(causes)
        return first + max(range(len(causes)), key=lambda index: (run.ends[index], causes[index].tight))

    def add_branch(self, node: If, after: int, depth: int) -> int:
        test = self.add_test(node, after, depth)
        arms = [(0, test)]
        for name, arm in (("then", node.then), ("else", node.otherwise)):
            start = self.clock
            last = self.add_region(name, arm, node.line, test, depth)
            arms.append((latency_cycles(arm, self.device) if self.device else self.clock - start, last))
        return max(arms)[1]

    def add_test(self, node: If | While, after: int, depth: int) -> int:
        bits = ", ".join(self.looks.bit_names[bit] for bit in sorted(bits_read(node.condition)))
        duration = feedback_cycles(self.device) if self.device else 1
        look = Look("test", f"the test of {bits}", Style.FEEDBACK, duration, (self.looks.control_row(depth),))
        self.events.append(Event(look, self.clock, _IN_TURN, after, node.line))
        self.clock += duration
        return len(self.events) - 1

    def add_region(self, name: str, body: Body, line: int, after: int, depth: int) -> int:
        if not body:
            return after
        row, start = self.looks.control_row(depth), self.clock
        last = self.add_body(body, after, depth + 1)
        self.events.append(Event(Look(name, name, Style.REGION, self.clock - start, (row,)), start, "", after, line))
        return last
