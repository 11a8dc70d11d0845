"""Reservations on a timed run, for passes that schedule operations or add some to a schedule."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np

from qir.core.devices.device import Device
from qir.core.devices.resources import resources_of
from qir.core.devices.rules import IDLE, describe, violations
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.table import GateTable, Operation
from qir.passes.scheduling.frame import in_order_of_start
from qir.passes.scheduling.kernels.reservations import Reservations

_ANGLE_DIGITS = 8


class Timetable:
    """What is booked when on a device. It starts empty, or with the operations of a timed run.

    It knows durations, alignment and shared control, but not what the operations mean: their order is the caller's.
    """

    def __init__(self, device: Device, run: GateTable | None = None) -> None:
        if not device.timed:
            raise QirError(f"{device.name} has no durations, so nothing can be booked on it")
        self.device = device
        self.end_cycle = 0
        """When the last operation ends."""
        self._resources = resources_of(device)
        self._reservations = Reservations(self._resources)
        self._booked: list[Operation] = []
        self._spans: dict[int, list[tuple[int, int]]] = defaultdict(list)  # by qubit, in order
        self._waveforms: dict[tuple[Any, ...], int] = {}
        self._needs: dict[Operation, tuple[int, int]] = {}
        if run:
            heads = np.unique(run.heads())
            needs = zip(self._resources.durations(run)[heads].tolist(), self._resources.channels(run)[heads].tolist())
            for operation, (cycles, channel) in zip(run.operations(), needs):
                self._enter(operation, cycles, channel)

    def duration(self, operation: Operation) -> int:
        """In cycles. An operation that the device cannot run on those qubits is an error."""
        return self._need(operation)[0]

    def idle_windows(self, qubit: int) -> list[tuple[int, int]]:
        """The start and end of each stretch, up to `end_cycle`, in which a qubit has nothing booked.

        A barrier or a virtual gate divides a window, and a wait is none. Shared control may forbid parts of one.
        """
        spans = [(0, 0), *self._spans.get(qubit, ()), (self.end_cycle, self.end_cycle)]
        return [(free, taken) for (_, free), (taken, _) in pairwise(spans) if free < taken]

    def earliest(self, operation: Operation, cycle: int = 0) -> int:
        """The first cycle, from `cycle` on, at which an operation fits."""
        cycles, channel = self._need(operation)
        reads = operation.gate in (Gate.MEASURE, Gate.RESET)
        step = 1 if operation.gate in IDLE else self._resources.readout_step if reads else self._resources.gate_step
        claims, tried, cycle = self._claims(operation, cycles, channel), -1, max(cycle, 0)
        while cycle != tried:
            cycle = tried = -(-cycle // step) * step
            for qubit in operation.qubits:
                spans = self._spans[qubit]
                # The last that starts before this one would end is the only one that can be in its way.
                if index := bisect_left(spans, (cycle + cycles,)):
                    cycle = max(cycle, spans[index - 1][1])
            for claim in claims:
                cycle = self._reservations.first_fit(claim, cycle)
        return cycle

    def fits(self, operation: Operation, cycle: int) -> bool:
        return self.earliest(operation, cycle) == cycle

    def book(self, operation: Operation, cycle: int) -> int:
        """Starts an operation at a cycle where it fits, and returns its end."""
        if (possible := self.earliest(operation, cycle)) != cycle:
            table = GateTable.of([operation])
            cause = f"{describe(table, len(table) - 1)} does not fit at cycle {cycle}; the next chance is at {possible}"
            raise QirError(cause, line=operation.line)
        return self._enter(operation._replace(start=cycle), *self._need(operation))

    def table(self) -> GateTable:
        """All that is booked, as a timed run."""
        table = GateTable.of(self._booked)
        return in_order_of_start(table, table.start, self._resources)

    def _need(self, operation: Operation) -> tuple[int, int]:
        """The cycles and the channel."""
        key = operation._replace(start=0, line=0, tag=0)
        if key not in self._needs:
            table = GateTable.of([operation])
            for _, cause in violations(table, self.device, timed=False, native=True):
                raise QirError(cause, line=operation.line)
            self._needs[key] = int(self._resources.durations(table)[-1]), int(self._resources.channels(table)[-1])
        return self._needs[key]

    def _claims(self, operation: Operation, cycles: int, channel: int) -> list[dict[str, int]]:
        if not cycles or operation.gate in IDLE:
            return []
        angles = (round(angle, _ANGLE_DIGITS) for angle in operation.angles)
        pulse = operation.gate, *angles, 0 if operation.gate is Gate.MEASURE else operation.arg
        rest = {
            "channel": channel,
            "waveform": self._waveforms.setdefault(pulse, len(self._waveforms)),
            "cycles": cycles,
        }
        pairs = [operation.qubits] if len(operation.qubits) == 2 else [(qubit, -1) for qubit in operation.qubits]
        return [{"a": a, "b": b, **rest} for a, b in pairs]

    def _enter(self, operation: Operation, cycles: int, channel: int) -> int:
        end = operation.start + cycles
        for claim in self._claims(operation, cycles, channel):
            self._reservations.book(claim, operation.start)
        for qubit in operation.qubits:
            insort(self._spans[qubit], (operation.start, end))
        self._booked.append(operation)
        self.end_cycle = max(self.end_cycle, end)
        return end
