"""Checks a compiled program against its device. `qir.core.devices.rules` has the rules for one run."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qir.core.conditions import bits_read
from qir.core.devices.device import Device
from qir.core.devices.resources import resources_of
from qir.core.devices.rules import PULSES, describe, violations
from qir.core.gates import Gate
from qir.core.program import Body, For, If, Program, While, regions, tables
from qir.core.table import GateTable
from qir.core.timing import feedback_cycles
from qir.verification.verdict import Fault

FIXED_DEGREES = (45, 90, 180)


def check_legality(program: Program, device: Device, fixed_angles: bool) -> None:
    for table in tables(program.body):
        # A chip that states no gates or durations runs a CZ as a CNOT between one-qubit gates.
        must_be_native = table if device.timed or device.lists_gates else table.take(table.gate != Gate.CZ)
        _check(table, device, timed=False, native=False)
        _check(must_be_native, device, timed=False, native=True)
        if fixed_angles:
            _check_fixed_angles(table)
    if program.timed and device.timed:
        if program.device:
            for table in tables(program.body):
                _check(table, device, timed=True, native=True)
        else:
            _check(GateTable.concatenate(list(_Timeline(device).runs(program.body))), device, timed=True, native=True)


def _check(table: GateTable, device: Device, timed: bool, native: bool) -> None:
    for row, cause in violations(table, device, timed, native=native):
        cycle = f"cycle {table.start[row]}: " if table.start.any() and not cause.startswith("cycle") else ""
        raise Fault(cycle + cause, table.line[row])


def _check_fixed_angles(table: GateTable) -> None:
    degrees = np.abs(np.degrees(table.angles[:, :1]))
    is_fixed = (np.abs(degrees - FIXED_DEGREES) < 5e-7).any(axis=1) & (table.gate != Gate.RX_SYM)
    for row in np.flatnonzero(table.is_any({*PULSES, Gate.PRX}) & ~is_fixed):
        cause = f"{describe(table, int(row))} is not a rotation by 45, 90 or 180 degrees"
        raise Fault(f"cycle {table.start[row]}: {cause}", table.line[row])


class _Timeline:
    """Puts the runs of a timed text one after another. Nothing but its lines keeps one run clear of the next.

    Both arms of a branch are taken, and an outermost loop twice, so that its end meets its start.
    """

    def __init__(self, device: Device) -> None:
        self._device = device
        self._cycle = 0
        self._known_from: dict[int, int] = {}

    def runs(self, body: Body, is_outermost: bool = True) -> Iterator[GateTable]:
        for node in body:
            if isinstance(node, GateTable):
                yield self._placed(node)
                continue
            for _ in range(2 if is_outermost and not isinstance(node, If) else 1):
                self._check_test(node)
                for region in regions(node):
                    yield from self.runs(region, is_outermost and isinstance(node, If))
            if isinstance(node, While):
                self._check_test(node)

    def _placed(self, run: GateTable) -> GateTable:
        placed = replace(run, start=run.start + self._cycle)
        self._cycle = int((placed.start + (run.gate != Gate.BARRIER)).max())
        placed = placed.take(placed.gate[placed.heads()] != Gate.BARRIER)
        measures = placed.take(placed.gate == Gate.MEASURE)
        ends = measures.start + resources_of(self._device).durations(measures)
        self._known_from |= zip(measures.arg.tolist(), (ends + feedback_cycles(self._device)).tolist())
        return placed

    def _check_test(self, node: If | For | While) -> None:
        for bit in [] if isinstance(node, For) else sorted(bits_read(node.condition)):
            if self._known_from.get(bit, 0) > self._cycle:
                cause = f"the condition reads b[{bit}], whose measurement can be acted on only from cycle"
                raise Fault(f"cycle {self._cycle}: {cause} {self._known_from[bit]}", node.line)
