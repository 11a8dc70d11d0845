"""What each operation has to do with the source: its lines, and the source qubits that it acts on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from qir.core.gates import Gate
from qir.core.program import Program, tables
from qir.core.table import Operation
from qir.core.traces import Origin, TracedProgram


class Attribution(NamedTuple):
    line: int  # 0 for what routing added
    last_line: int = 0  # if the operation comes from a range of lines that were merged
    qubits: str = ""  # the source qubits that it acts on
    exchange: str = ""  # where source qubits are once it has run, if it completes a SWAP


class Sources:
    """A line that is given to a gate which it cannot have produced stands for a stretch that was rebuilt as a whole."""

    def __init__(self, program: Program, original: Program | None) -> None:
        self.origins = program.origins if isinstance(program, TracedProgram) else ()
        self.names = program.qubit_names
        operations = [operation for table in tables(program.body) for operation in table.operations()]
        self.ranges = self._merged(operations, original) if original else {}

    def of_run(self, operations: list[Operation]) -> list[Attribution]:
        found = [self._attribution(operation) for operation in operations]
        if not self.origins:
            return found
        # An exchange is complete with the last gate between its qubits that comes from its row, or from one before.
        couplings: dict[int, dict[frozenset[int], int]] = defaultdict(dict)
        for index, operation in enumerate(operations):
            if len(operation.qubits) == 2 and operation.gate is not Gate.BARRIER:
                couplings[operation.line][frozenset(operation.qubits)] = index
        latest: dict[frozenset[int], int] = {}
        numbers = [operation.line for operation in operations if operation.line]
        for number in range(min(numbers, default=1), max(numbers, default=0) + 1):
            latest |= couplings.get(number, {})
            if not (exchanged := self.origins[number - 1].exchanged):
                continue
            pairs = map(frozenset, (*combinations(exchanged, 2), self.origins[number - 1].holders))
            if (end := next((latest[pair] for pair in pairs if pair in latest), None)) is not None:
                moves = (f"{self._name(wire)} is on qubit {qubit}" for qubit, wire in exchanged.items() if wire >= 0)
                found[end] = found[end]._replace(exchange=" and ".join(moves))
        return found

    def _origin(self, operation: Operation) -> Origin:
        return self.origins[operation.line - 1] if self.origins and operation.line else Origin(operation.line, {}, {})

    def _wires(self, operation: Operation) -> list[int]:
        """The wires of the operation's qubits. A pulse may have come from the row of a neighbour, which doesn't say."""
        holders = self._origin(operation).holders
        return [holders[qubit] for qubit in operation.qubits] if holders.keys() >= set(operation.qubits) else []

    def _attribution(self, operation: Operation) -> Attribution:
        line = self._origin(operation).line
        first, last = self.ranges.get(line, (line, line))
        return Attribution(first, last if last > first else 0, ", ".join(map(self._name, self._wires(operation))))

    def _name(self, wire: int) -> str:
        return "a spare qubit" if wire < 0 else self.names[wire] if wire < len(self.names) else "a scratch qubit"

    def _merged(self, operations: Iterable[Operation], original: Program) -> dict[int, tuple[int, int]]:
        """For each line that stands for more than itself, the first and last line that it stands for."""
        touched, wide = _by_line(original)
        reach: dict[int, set[int]] = defaultdict(set)
        suspects = set()
        for operation in operations:
            if (line := self._origin(operation).line) in touched:
                wires = {wire for wire in self._wires(operation) if 0 <= wire < len(self.names)}
                reach[line] |= wires
                # A gate on two qubits may pass through others, and leave pulses on those.
                if (line not in wide and (len(operation.qubits) > 1 or not wires <= touched[line])) or len(
                    reach[line] - touched[line]
                ) > 2 * len(touched[line]):
                    suspects.add(line)
        lost: dict[int, list[int]] = defaultdict(list)
        for line in sorted(touched.keys() - reach.keys()):
            for wire in touched[line]:
                lost[wire].append(line)
        ranges = {}
        for line in suspects:
            ends = [line, *(lost[wire][end] for wire in reach[line] or list(lost) if lost[wire] for end in (0, -1))]
            ranges[line] = (min(ends), max(ends)) if len(set(ends)) > 1 else (min(touched), max(touched))
        return ranges


def _by_line(original: Program) -> tuple[dict[int, set[int]], set[int]]:
    """The wires that each line names, with or without its SWAPs as relabellings, and the lines that have wide gates."""
    touched: dict[int, set[int]] = defaultdict(set)
    wide, wire = set(), list(range(original.width))
    for operation in (operation for table in tables(original.body) for operation in table.operations()):
        touched[operation.line].update(operation.qubits, (wire[qubit] for qubit in operation.qubits))
        if len(operation.qubits) > 1:
            wide.add(operation.line)
        if operation.gate is Gate.SWAP and not operation.controls:
            a, b = operation.qubits
            wire[a], wire[b] = wire[b], wire[a]
    touched.pop(0, None)
    return dict(touched), wide
