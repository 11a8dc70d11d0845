"""Why each operation of a straight-line run starts no earlier."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qir.core.dependencies import dependencies
from qir.core.devices.device import Device
from qir.core.devices.resources import FEEDLINE, GENERATOR, pulse_degrees, resources_of
from qir.core.devices.rules import IDLE
from qir.core.gates import Gate
from qir.core.table import GateTable, Operation


class Cause(NamedTuple):
    reason: str
    operation: int = -1
    tight: bool = False  # whether the chain of causes leads back to the run's start without a gap


class Run:
    """A table's operations and their times. Without a device's timing, each takes one step as soon as it can."""

    def __init__(self, table: GateTable, device: Device | None) -> None:
        self.operations = list(table.operations())
        heads = np.unique(table.heads())
        graph = dependencies(table).predecessors
        offsets, nodes = graph.offsets.tolist(), np.searchsorted(heads, graph.nodes).tolist()
        self.predecessors: list[list[int]] = [nodes[offsets[row] : offsets[row + 1]] for row in heads.tolist()]
        self.rules = _Rules(table.take(heads), self.operations, device) if device else None
        if device:
            self.starts: list[int] = table.start[heads].tolist()
            self.ends: list[int] = (table.start + resources_of(device).durations(table))[heads].tolist()
        else:
            self.starts, self.ends = [], []
            for operation, earlier in zip(self.operations, self.predecessors):
                self.starts.append(max((self.ends[index] for index in earlier), default=0))
                self.ends.append(self.starts[-1] + (operation.gate is not Gate.BARRIER))

    def causes(self) -> list[Cause]:
        """For each operation a dependency, or failing that a resource. A tight cause is preferred to either."""
        found = [Cause("")] * len(self.operations)
        starting: defaultdict[int, list[int]] = defaultdict(list)
        ending: defaultdict[int, list[int]] = defaultdict(list)
        for index, (start, end) in enumerate(zip(self.starts, self.ends)):
            starting[start].append(index)
            ending[end].append(index)
        for start, together in sorted(starting.items()):
            for index in together:
                found[index] = self._best(self._obstacles(index, ending.get(start, []), found), index)
            if self.rules:
                self._follow_companions(self.rules, together, found)
        return found

    def _obstacles(self, index: int, just_ended: list[int], found: list[Cause]) -> Iterator[Cause]:
        """Whatever forbids a start one cycle earlier."""
        operation, start = self.operations[index], self.starts[index]
        if start == 0:
            yield Cause("", tight=True)
        for other in self.predecessors[index]:
            if self.ends[other] == start:
                shared = [qubit for qubit in operation.qubits if qubit in self.operations[other].qubits]
                on = f"on qubit {shared[0]}" if shared else "that writes the same bit"
                yield Cause(f"Dependency: it follows the operation {on}.", other, found[other].tight)
        if self.rules and (step := self.rules.step(operation)) > 1:
            for other in self.predecessors[index]:
                if start - step < self.ends[other] < start:
                    yield Cause(f"Resource: it must start on a multiple of {step} cycles.", other, found[other].tight)
        for other in just_ended if self.rules else ():
            if self.rules and (reason := self.rules.clash(index, other)):
                yield Cause(f"Resource: {reason}.", other, found[other].tight)

    def _best(self, obstacles: Iterator[Cause], index: int) -> Cause:
        first = None
        for cause in obstacles:
            if cause.tight:
                return cause
            first = first or cause
        if first:
            return first
        latest = max(self.predecessors[index], key=self.ends.__getitem__, default=-1)
        ready = self.ends[latest] if latest >= 0 else 0
        waited = f"{self.starts[index] - ready} cycle{'s' * (self.starts[index] - ready != 1)}"
        return Cause(f"Slack: it has been ready for {waited}, and nothing forbids a start one cycle earlier.", latest)

    def _follow_companions(self, rules: _Rules, together: list[int], found: list[Cause]) -> None:
        """An operation that is free itself may have to start with one that is not."""
        leaders = [index for index in together if found[index].tight]
        for index in (index for index in together if not found[index].tight):
            for leader in leaders:
                if reason := rules.bond(index, leader):
                    found[index] = Cause(f"Resource: {reason}.", leader, True)
                    break


class _Rules:
    """The rules of `Resources`, put into words for a pair of operations."""

    def __init__(self, heads: GateTable, operations: list[Operation], device: Device) -> None:
        resources = resources_of(device)
        self.operations = operations
        self.generator: list[int] = resources.generator.tolist()
        self.feedline: list[int] = resources.feedline.tolist()
        self.holds: list[int] = resources.holds.tolist()
        self.edge = [int(resources.edge[op.qubits]) if len(op.qubits) == 2 else -1 for op in operations]
        self.crosstalk = {frozenset(int(resources.edge[edge]) for edge in pair) for pair in device.crosstalk}
        self.gate_step, self.readout_step = resources.gate_step, resources.readout_step
        self.parked = [set(qubits) for qubits in resources.parked.tolist()]
        self.conflicts = [set(edges) for edges in resources.conflicts.tolist()]
        self.pulses = [
            (*rest, *op.angles[1:]) for op, *rest in zip(operations, heads.gate, pulse_degrees(heads), heads.arg)
        ]
        self.cycles: list[int] = resources.durations(heads).tolist()

    def step(self, operation: Operation) -> int:
        return self.readout_step if operation.gate in (Gate.MEASURE, Gate.RESET) else self.gate_step

    def clash(self, index: int, earlier: int) -> str:
        """Why an operation cannot start in the last cycle of an earlier one, if it cannot."""
        this, other = self.operations[index], self.operations[earlier]
        if this.gate in IDLE or other.gate in IDLE or not (self.cycles[index] and self.cycles[earlier]):
            return ""
        if self.edge[earlier] >= 0 and (parked := self.parked[self.edge[earlier]].intersection(this.qubits)):
            return f"qubit {min(parked)} is parked for a {other.gate.name}"
        if self.edge[index] >= 0 and (parked := self.parked[self.edge[index]].intersection(other.qubits)):
            return f"it has to park qubit {min(parked)}, which is in use"
        if min(edges := (self.edge[index], self.edge[earlier])) >= 0 and edges[1] in self.conflicts[edges[0]]:
            if frozenset(edges) in self.crosstalk:
                return "the edges of the two gates have crosstalk"
            return "of two CZs, one would detune a qubit that must keep its frequency for the other"
        if instrument := self._shared_instrument(this, other):
            same = self.pulses[index] == self.pulses[earlier]
            if self.cycles[earlier] > 1 or not (same or this.gate is Gate.MEASURE):
                return f"{instrument} is busy with another {'measurement' if this.gate is Gate.MEASURE else 'pulse'}"
        return ""

    def bond(self, index: int, companion: int) -> str:
        """Why an operation cannot start a cycle before one with which it starts, if it cannot."""
        instrument = self._shared_instrument(self.operations[index], self.operations[companion])
        return f"all that overlaps on {instrument} must start together" if instrument and self.cycles[index] > 1 else ""

    def _shared_instrument(self, first: Operation, second: Operation) -> str:
        a, b = first.qubits[0], second.qubits[0]
        holds = self.holds[first.gate], self.holds[second.gate]
        if holds == (GENERATOR, GENERATOR) and self.generator[a] == self.generator[b] >= 0:
            return f"generator {self.generator[a]}"
        if holds == (FEEDLINE, FEEDLINE) and self.feedline[a] == self.feedline[b] >= 0:
            return f"feedline {self.feedline[a]}"
        return ""
