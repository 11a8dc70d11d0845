"""Writes the branches, loops and detectors of a Stim circuit.

The schedule changes the order of the measurements, so each detector's look back into the record is counted anew. Early
rounds of a loop look back past its start. They are written out for as long as that makes their text differ.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from qir.backends.stim import runs
from qir.backends.stim.cliffords import name_of, product
from qir.backends.stim.noise import Noise, noise_of
from qir.backends.stim.runs import Run, spelled
from qir.core.conditions import Compare, Condition, holds
from qir.core.detectors import Detectors, Entry
from qir.core.diagnostics import QirError
from qir.core.dropped_tags import warn_of_dropped_tags
from qir.core.gates import WAITS, Gate
from qir.core.limits import MAX_UNROLLED_OUTPUT
from qir.core.program import Body, If, Program, While, tables
from qir.core.table import GateTable

_NAMES = {"detector": "DETECTOR", "observable": "OBSERVABLE_INCLUDE", "shift": "SHIFT_COORDS"}


class _Repeat(NamedTuple):
    rounds: int
    items: list[Entry | _Repeat]


def emit(program: Program, noise: Noise | None = None, period: int | None = None) -> str:
    """`noise` takes the place of the device's. Loops are cut to under two `period`s, if their detectors allow."""
    if noise is None:
        warn_of_dropped_tags(program, "Stim")
    writer = _Writer(program, noise or noise_of(program.device if program.physical else None), period)
    body = writer.block(program.body, _nested(iter((program.detectors or Detectors()).record)))
    return "".join(f"{line}\n" for line in (*_coordinates(program), *body))


def _coordinates(program: Program) -> Iterator[str]:
    positions = dict(program.detectors.coordinates if program.detectors else ())
    if program.physical and (layout := program.initial_layout):
        positions = {
            place: positions[qubit] for qubit, place in enumerate(layout) if qubit in positions and place is not None
        }
    if not positions and program.physical and program.device and program.device.xy:
        positions = {qubit: program.device.xy[qubit] for qubit in program.used_qubits()}
    return (f"{spelled('QUBIT_COORDS', position)} {qubit}" for qubit, position in sorted(positions.items()))


def _nested(entries: Iterator[Entry]) -> list[Entry | _Repeat]:
    items: list[Entry | _Repeat] = []
    for entry in entries:
        if entry.kind == "end":
            break
        items.append(_Repeat(entry.numbers[0], _nested(entries)) if entry.kind == "repeat" else entry)
    return items


def _entries(items: Sequence[Entry | _Repeat]) -> Iterator[Entry]:
    for item in items:
        yield from _entries(item.items) if isinstance(item, _Repeat) else [item]


def _measured(body: Body) -> set[int]:
    return {bit for table in tables(body) for bit in table.arg[table.gate == Gate.MEASURE].tolist()}


class _Writer:
    def __init__(self, program: Program, noise: Noise, period: int | None) -> None:
        self.program, self.noise, self.period = program, noise, period
        self.qubits, self.measured = program.used_qubits(), _measured(program.body)
        self.bit_names = [" ".join(name.split()) for name in program.bit_names]
        record = (program.detectors or Detectors()).record
        self.reach = max((n for e in record if e.kind in ("detector", "observable") for n in e.numbers), default=0)
        self.results = 0  # in the output's record
        self.place: dict[int, int] = {}  # by bit, where its latest result is in the output's record
        self.unclaimed: set[int] = set()  # bits whose latest result has not joined `history`
        self.history: list[int] = []  # the source's record, as places in the output's
        self.runs: dict[int, Run] = {}
        self.budget = MAX_UNROLLED_OUTPUT

    def block(self, body: Body, items: Sequence[Entry | _Repeat]) -> list[str]:
        pending = deque(items)
        lines = self.ready(pending)
        for node in body:
            if isinstance(node, GateTable):
                lines += self.run(node)
            elif isinstance(node, If):
                lines += self.feedback(node)
            elif isinstance(node, While):
                raise QirError("Stim has no loop that tests a result", line=node.line)
            elif not (self.program.detectors and _measured(node.body)):
                lines += self.loop(node.count, node.body, [])
            elif pending and isinstance(loop := pending.popleft(), _Repeat) and loop.rounds == node.count:
                lines += self.loop(node.count, node.body, loop.items)
            else:
                raise QirError(
                    "a measurement has left its side of this loop, so no detector can follow it", line=node.line
                )
            lines += self.ready(pending)
        if pending:
            raise QirError("the measurements are no longer those that the detectors were written for")
        return lines

    def ready(self, pending: deque[Entry | _Repeat]) -> list[str]:
        """Takes entries of the source's record for as long as their measurements have been written."""
        lines: list[str] = []
        while pending:
            item = pending[0]
            bits = {
                bit for entry in _entries([item]) if entry.kind == "measured" for bit in entry.numbers
            } & self.measured
            if bits and (isinstance(item, _Repeat) or not bits <= self.unclaimed):
                break
            pending.popleft()
            if isinstance(item, _Repeat):
                lines += self.loop(item.rounds, (), item.items)
            elif item.kind == "measured":
                lines += self.padding([bit for bit in item.numbers if bit not in self.measured])
                self.history += map(self.place.__getitem__, item.numbers)
                self.unclaimed -= bits
            else:
                if not all(1 <= back <= len(self.history) for back in item.numbers):
                    raise QirError("a detector reads a result from before the first measurement")
                targets = [f"rec[{self.history[-back] - self.results}]" for back in item.numbers]
                lines.append(" ".join([spelled(_NAMES[item.kind], item.arguments, item.label), *targets]))
        return lines

    def padding(self, bits: Sequence[int]) -> list[str]:
        """Results that no measurement gives, such as a herald's."""
        self.place |= {bit: place for place, bit in enumerate(bits, self.results)}
        self.results += len(bits)
        return [" ".join(["MPAD", *"0" * len(bits), "#", *(self.bit_names[bit] for bit in bits)])] * bool(bits)

    def loop(self, count: int, body: Body, items: Sequence[Entry | _Repeat]) -> list[str]:
        """A round is steady once no look back from it passes the start of the loop. All later ones are like it."""
        rounds: list[list[str]] = []
        before = len(self.history)
        while len(rounds) < count:
            recorded = len(self.history) - before
            rounds.append(self.block(body, items))
            self.budget -= len(rounds[-1]) + 1
            if self.budget < 0:
                raise QirError(f"the loops take more than the limit of {MAX_UNROLLED_OUTPUT:,} lines to work out")
            if len(rounds) > 1 and (recorded >= self.reach or len(self.history) == before):
                break
        left = max(self.shortened(count) - len(rounds), 0)
        groups = [(lines, len(list(equal))) for lines, equal in groupby(rounds)]
        groups[-1] = groups[-1][0], groups[-1][1] + left
        return [line for lines, times in groups for line in _repeated(lines, times)]

    def shortened(self, count: int) -> int:
        """By whole multiples of `period`, since a code's last readout may depend on the number of its rounds."""
        return min(count, self.period + count % self.period) if self.period else count

    def run(self, table: GateTable) -> list[str]:
        if id(table) not in self.runs:
            first, last = (table is self.program.body[end] for end in (0, -1))
            busy, waiting = (() if is_end else self.qubits for is_end in (first, last))
            self.runs[id(table)] = runs.write(table, self.program, self.noise, self.bit_names, busy, waiting)
        lines, bits = self.runs[id(table)]
        self.place |= {bit: place for place, bit in enumerate(bits, self.results)}
        self.unclaimed.update(bits)
        self.results += len(bits)
        return lines

    def feedback(self, branch: If) -> list[str]:
        """A branch whose arms are Paulis, and whose condition is a parity."""
        bits, arms = _parity(branch.condition), [_paulis(branch.then), _paulis(branch.otherwise)]
        if bits is None or arms[0] is None or arms[1] is None:
            raise QirError("Stim's only branch applies Paulis by a parity of results", line=branch.line)
        if holds(branch.condition, bytes(self.program.bit_count)):
            arms.reverse()
        results = [f"rec[{self.place[bit] - self.results}]" for bit in bits if bit in self.place]
        odd, even = (arm or {} for arm in arms)
        lines = [f"{pauli} {qubit}" for qubit, pauli in even.items()]
        return lines + [f"C{pauli} {result} {q}" for q, pauli in (*even.items(), *odd.items()) for result in results]


def _repeated(lines: list[str], times: int) -> list[str]:
    return lines * times if times < 2 or not lines else [f"REPEAT {times} {{", *(f"    {line}" for line in lines), "}"]


def _parity(condition: Condition) -> list[int] | None:
    """The bits, if the condition is their parity or its opposite."""
    if isinstance(condition, Compare):
        alone = replace(condition, bits=(0,))
        decides = len(condition.bits) == 1 and holds(alone, [0]) != holds(alone, [1])
        return list(condition.bits) if decides else None
    terms = [_parity(term) for term in condition.terms]
    if (condition.rule != "odd" and len(terms) > 1) or None in terms:
        return None
    return [bit for term in terms for bit in term or ()]


def _paulis(arm: Body) -> dict[int, str] | None:
    """By qubit, the Pauli that an arm applies, or None if it does more."""
    if not all(isinstance(node, GateTable) for node in arm):
        return None
    gates = [op for table in tables(arm) for op in table.operations() if op.gate not in (*WAITS, Gate.BARRIER)]
    if not all(len(op.qubits) == 1 and op.gate.record.matrix for op in gates):
        return None
    by_qubit = groupby(sorted(gates, key=lambda op: op.qubits), lambda op: op.qubits[0])
    names = {qubit: name_of(product((op._replace(qubits=(0,)) for op in own), 1)) for qubit, own in by_qubit}
    paulis = {qubit: name or "" for qubit, name in names.items() if name != "I"}
    return paulis if set(paulis.values()) <= {"X", "Y", "Z"} else None
