"""The `decouple` pass."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from heapq import nsmallest
from typing import Literal

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, PatternRewriteWalker, RewritePattern

from qir.core import table
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.dialects import physical
from qir.dialects.packing import read_program
from qir.passes.lowering.lower import Lower
from qir.passes.noise.windows import Window, idle_windows

SEQUENCES = {"xx": (Gate.X, Gate.X), "xy4": (Gate.X, Gate.Y, Gate.X, Gate.Y)}
MAX_SHIFTS = 32
"""How many positions are tried for a sequence, nearest to the middle of its window first."""

Timed = list[tuple[int, table.Operation]]
"""Gates, each with its offset in cycles."""


@dataclass
class FillWindows(RewritePattern):
    """I = X · X = X · Y · X · Y"""

    windows: dict[Operation, list[Window]]
    turns: Callable[[int], list[list[table.Operation]]]
    """For a qubit, the native gates of each π pulse."""
    min_cycles: int

    def match_and_rewrite(self, op: Operation, rewriter: PatternRewriter) -> None:
        for window in self.windows.pop(op, ()):
            if window.end_cycle - window.start_cycle < self.min_cycles:
                continue
            if not (gates := _placed(window, self.turns(window.qubit))):
                continue
            (use,), value = window.value.uses, window.value
            for cycle, gate in gates:
                window.timetable.book(gate, cycle)
                pulse = rewriter.insert(physical.GATE_OPS[gate.gate](value, angles=gate.angles, start=cycle))
                value = pulse.results[0]
                value.name_hint = window.value.name_hint
            use.operation.operands[use.index] = value


def _placed(window: Window, turns: list[list[table.Operation]]) -> Timed:
    """The sequence at even spacing. To suit the control rules it shifts as a whole, and so still refocuses."""
    timetable, length = window.timetable, window.end_cycle - window.start_cycle
    step = timetable.device.alignment.gate_step
    gates: Timed = []
    end = 0
    for index, turn in enumerate(turns):
        offset = index * length // len(turns) // step * step
        if offset < end:
            return []
        for gate in turn:
            gates.append((offset, gate))
            end = offset + timetable.duration(gate)
            offset = -(-end // step) * step
    middle = (window.start_cycle + window.end_cycle - end) // 2 // step * step
    near = range(middle - MAX_SHIFTS * step, middle + MAX_SHIFTS * step, step)
    inside = (first for first in near if window.start_cycle <= first <= window.end_cycle - end)
    for first in nsmallest(MAX_SHIFTS, inside, key=lambda first: abs(first - middle)):
        if all(timetable.fits(gate, first + offset) for offset, gate in gates):
            return [(first + offset, gate) for offset, gate in gates]
    return []


@dataclass(frozen=True)
class Decouple(ModulePass):
    """Fills the windows in which a qubit holds data and idles with evenly spaced π pulses: `--after schedule=decouple`.

    No gate moves. Stated waits, verbatim regions and windows in which the sequence does not fit stay empty.
    """

    name = "decouple"

    sequence: Literal["xx", "xy4"] = "xx"
    """`xx` or `xy4`."""
    min_cycles: int = 0
    """Leave shorter windows empty."""

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        program = read_program(op)
        device = program.require_device(self.name)
        if not program.timed:
            remedy = "run `schedule` first" if device.timed else f"{device.name} has no durations"
            raise QirError(f"`{self.name}` needs a schedule; {remedy}")

        @cache
        def turns(qubit: int) -> list[list[table.Operation]]:
            pulses = (table.GateTable.of([table.Operation(gate, (qubit,))]) for gate in SEQUENCES[self.sequence])
            return [list(Lower(merge=False).native(pulse, device).operations()) for pulse in pulses]

        pattern = FillWindows(idle_windows(op, device), turns, self.min_cycles)
        # From the end, since one value can idle in several runs, and each sequence goes before the value's one use.
        PatternRewriteWalker(pattern, walk_reverse=True, apply_recursively=False).rewrite_module(op)
