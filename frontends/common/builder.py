"""Collects a frontend's registers, operations and regions into a `Program`, within the limits."""

from __future__ import annotations

import struct
from array import array
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from qir.core import limits
from qir.core.conditions import bits_read
from qir.core.diagnostics import QirError
from qir.core.expressions import Expression
from qir.core.gates import VARIADIC, Gate
from qir.core.program import If, Node, Program, Register, While, join
from qir.core.table import GateTable, Operation
from qir.core.tags import Tag

ROW = struct.Struct("=4i4d2i")
"""A row without its line and start, so that one copy serves every repeat of a statement."""
_ROW_FIELDS = np.dtype([("gate", "i4"), ("qubits", "i4", 3), ("angles", "f8", 4), ("arg", "i4"), ("tag", "i4")])
_NO_QUBITS = (-1, -1, -1)
_NO_ANGLES = (0.0, 0.0, 0.0, 0.0)


def pack(operations: Iterable[Operation]) -> bytes:
    """The rows of `operations`, for `ProgramBuilder.add_rows`."""
    rows = bytearray()
    for operation in operations:
        gate, qubits, angles, arg, _, _, controls, tag, paulis = operation[:]
        if controls or gate in VARIADIC:
            prefixes = [Gate.CTRL if on else Gate.NEGCTRL for on in controls] or [Gate.WITH] * (len(qubits) - 1)
            *axes, arg = ["XYZ".index(letter) for letter in paulis] or [*[0] * len(prefixes), arg]
            for prefix, qubit, axis in zip(prefixes, qubits, axes):
                rows += ROW.pack(prefix, qubit, -1, -1, *_NO_ANGLES, axis, tag)
            qubits = qubits[len(prefixes) :]
        no_qubits, no_angles = _NO_QUBITS[gate.qubit_count :], _NO_ANGLES[gate.angle_count :]
        rows += ROW.pack(gate, *qubits, *no_qubits, *angles, *no_angles, arg, tag)
    return bytes(rows)


def check_gate_count(count: int) -> None:
    if count > limits.MAX_GATES:
        raise QirError(f"the program expands to more than the limit of {limits.MAX_GATES:,} gates")


class ProgramBuilder:
    """Its errors have no place: the caller adds one with `parsing.locating`."""

    def __init__(self, source_name: str) -> None:
        self.source_name = source_name
        self.qubit_registers: list[Register] = []
        self.bit_registers: list[Register] = []
        self.qubit_count = 0
        self.bit_count = 0
        self.row_count = 0
        self._expressions: dict[Expression, int] = {}
        self._tags: list[Tag] = []
        self._tag_numbers: dict[tuple[Tag, int], int] = {}
        self._marks: dict[str, Any] = {}
        self._regions: list[list[Node]] = [[]]
        self._rows = bytearray()
        self._stretches = array("q")  # the number of rows, the line and the start of each call to `add_rows`

    def declare_qubits(self, name: str, size: int | None) -> range:
        """The numbers of the new qubits. A size of None declares a lone qubit."""
        first = self.qubit_count
        self.qubit_count = _grown(first, name, size, limits.MAX_QUBITS, "qubits")
        self.qubit_registers.append(Register(name, size))
        return range(first, self.qubit_count)

    def declare_bits(self, name: str, size: int | None) -> range:
        first = self.bit_count
        self.bit_count = _grown(first, name, size, limits.MAX_BITS, "bits")
        self.bit_registers.append(Register(name, size))
        return range(first, self.bit_count)

    def expression_number(self, expression: Expression) -> int:
        """The `arg` by which a symbolic rotation names `expression`."""
        return self._expressions.setdefault(expression, len(self._expressions))

    def tag_number(self, tag: Tag) -> int:
        """The `tag` by which an operation names this one. Equal tags share a number if they have the same origin."""
        number = self._tag_numbers.setdefault((tag, id(tag.origin)), len(self._tags) + 1)
        if number > len(self._tags):
            self._tags.append(tag)
        return number

    @contextmanager
    def tagging(self, **fields: Any) -> Iterator[None]:
        """Gives these fields of `Tag` to all that is added within the block."""
        outer = self._marks
        self._marks = outer | fields
        try:
            yield
        finally:
            self._marks = outer

    def check_distinct(self, qubits: Sequence[int], gate_name: str) -> None:
        if len(set(qubits)) < len(qubits):
            repeated = next(a for a, b in pairwise(sorted(qubits)) if a == b)
            names = [name for register in self.qubit_registers for name in register.names]
            name = names[repeated] if names else f"${repeated}"
            raise QirError(f"`{gate_name}` is given qubit {name} twice; its operands must all differ")

    def reserve(self, row_count: int) -> None:
        """Refuses an expansion that would pass the limit, before it is made."""
        check_gate_count(self.row_count + row_count)

    def add(self, operations: Iterable[Operation], line: int, start: int = 0) -> None:
        """Appends operations, all with this line and start cycle in place of their own."""
        self.add_rows(pack(operations), line, start)

    def add_rows(self, rows: bytes, line: int, start: int = 0) -> None:
        """Appends what `pack` returned. Keep that by the statement's text, and a repeat costs only this call."""
        count = len(rows) // ROW.size
        self.row_count += count
        if self.row_count > limits.MAX_GATES:
            check_gate_count(self.row_count)
        self._rows += self._marked(rows) if self._marks else rows
        self._stretches.extend((count, line, start))

    def add_node(self, node: Node) -> None:
        """Appends a branch or a loop, or a node that `region` collected."""
        self._end_run()
        if isinstance(node, If | While):
            # A test costs memory for each bit that it reads.
            self.row_count += len(bits_read(node.condition))
            check_gate_count(self.row_count)
        self._regions[-1].append(node)

    @contextmanager
    def region(self) -> Iterator[list[Node]]:
        """Diverts what is added within the block to the list that it yields, which is complete on leaving.

        with builder.region() as body:
            builder.add(...)
        builder.add_node(For(count, tuple(body), line))
        """
        if len(self._regions) > limits.MAX_NESTING:
            raise QirError(f"branches and loops are nested deeper than the limit of {limits.MAX_NESTING}")
        self._end_run()
        nodes: list[Node] = []
        self._regions.append(nodes)
        try:
            yield nodes
        finally:
            self._end_run()
            nodes[:] = join(self._regions.pop())

    def finish(self, **fields: Any) -> Program:
        """The program, with any further `fields` of `Program`, such as `timed`."""
        self._end_run()
        registers = tuple(self.qubit_registers), tuple(self.bit_registers)
        body = join(self._regions[0])
        fields = {"source_name": self.source_name, "tags": tuple(self._tags)} | fields
        return Program(*registers, body, tuple(self._expressions), **fields)

    def _marked(self, rows: bytes) -> bytes:
        marked = bytearray()
        for *columns, own in ROW.iter_unpack(rows):
            marked += ROW.pack(*columns, self.tag_number(replace(self._tags[own - 1] if own else Tag(), **self._marks)))
        return bytes(marked)

    def _end_run(self) -> None:
        if self._rows:
            rows = np.frombuffer(self._rows, _ROW_FIELDS)
            counts, lines, starts = np.frombuffer(self._stretches, np.int64).reshape(-1, 3).T
            columns = rows["gate"], rows["qubits"], rows["angles"], rows["arg"]
            table = GateTable(*columns, np.repeat(starts, counts), np.repeat(lines, counts), rows["tag"])
            self._regions[-1].append(table)
            self._rows, self._stretches = bytearray(), array("q")


def _grown(total: int, name: str, size: int | None, limit: int, kind: str) -> int:
    if size is not None and size < 0:
        raise QirError(f"`{name}` is given the size {size}; a size cannot be negative")
    total += 1 if size is None else size
    if total > limit:
        raise QirError(f"`{name}` brings the program to {total:,} {kind}; the limit is {limit:,}")
    return total
