"""A program's tables as one op for each gate, in the same order."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import numpy as np
from xdsl.dialects.builtin import IntAttr
from xdsl.ir import Attribute, Block, Operation, Region, SSAValue

from qir.core import table as rows
from qir.core.collector import collector_paused
from qir.core.diagnostics import QirError
from qir.core.gates import SYMBOLIC, Gate
from qir.core.program import Body, For, If, Program, While, tables
from qir.core.table import GateTable
from qir.dialects import logical, physical
from qir.dialects.circuit.conditions import ConditionAttr, to_names
from qir.dialects.circuit.instructions import Controlled, Instruction
from qir.dialects.circuit.literals import AnglesAttr, BitAttr
from qir.dialects.circuit.locations import location

Values = dict[int, SSAValue]
"""The latest value of each qubit."""


def ops_of(program: Program) -> list[Operation]:
    with collector_paused():
        return _Unpacker(program).circuit()


class _Unpacker:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.dialect = physical if program.physical else logical
        self.letter = "p" if program.physical else "q"
        self.bit_names = program.bit_names
        self.location = cache(lambda line: location(program.source_name, line))

    def circuit(self) -> list[Operation]:
        used = set(self.program.used_qubits())
        qubits = tuple(sorted(used.union(_qubits(self.program.body))))
        wires: list[Operation] = [self.dialect.QubitOp(qubit, qubit not in used) for qubit in qubits]
        values: Values = {}
        self.define(values, qubits, [wire.results[0] for wire in wires])
        body = list(self.body(self.program.body, values))
        return [*wires, *body, self.dialect.OutputOp.create(operands=[values[qubit] for qubit in qubits])]

    def define(self, values: Values, qubits: tuple[int, ...], new: list[SSAValue]) -> None:
        for qubit, value in zip(qubits, new):
            value.name_hint = f"{self.letter}{qubit}"
            values[qubit] = value

    def body(self, body: Body, values: Values) -> Iterator[Operation]:
        for node in body:
            if isinstance(node, GateTable):
                yield from (self.instruction(row, values) for row in node.operations())
            else:
                yield self.control_flow(node, values)

    def instruction(self, row: rows.Operation, values: Values) -> Operation:
        properties: dict[str, Attribute] = Controlled.own_properties(row.gate, row.controls) if row.controls else {}
        if row.angles:
            properties["angles"] = AnglesAttr(row.angles)
        if row.gate is Gate.MEASURE:
            properties["bit"] = BitAttr(self.bit_names[row.arg])
        elif row.gate is Gate.WAIT or row.gate in SYMBOLIC:
            properties["cycles" if row.gate is Gate.WAIT else "expression"] = IntAttr(row.arg)
        if self.program.timed:
            properties["start"] = IntAttr(row.start)
        kind: type[Instruction] | None = (
            self.dialect.ControlledOp if row.controls else self.dialect.GATE_OPS.get(row.gate)
        )
        if kind is None:
            raise QirError(f"`{row.gate.mnemonic}` exists only in a physical program", line=row.line)
        return self.thread(kind, row.qubits, values, properties, [], row.line)

    def control_flow(self, node: If | For | While, values: Values) -> Operation:
        qubits = _qubits((node,))
        regions = [self.region(node.then if isinstance(node, If) else node.body, qubits)]
        if isinstance(node, For):
            return self.thread(self.dialect.ForOp, qubits, values, {"count": IntAttr(node.count)}, regions, node.line)
        if isinstance(node, If):
            regions.append(self.region(node.otherwise, qubits) if node.otherwise else Region())
        kind = self.dialect.IfOp if isinstance(node, If) else self.dialect.WhileOp
        condition = ConditionAttr(to_names(node.condition, self.bit_names))
        return self.thread(kind, qubits, values, {"condition": condition}, regions, node.line)

    def region(self, body: Body, qubits: tuple[int, ...]) -> Region:
        block = Block(arg_types=[self.dialect.QubitOp.type_of(qubit) for qubit in qubits])
        values: Values = {}
        self.define(values, qubits, list(block.args))
        block.add_ops(self.body(body, values))
        block.add_op(self.dialect.YieldOp.create(operands=[values[qubit] for qubit in qubits]))
        return Region(block)

    def thread(
        self,
        kind: type[Operation],
        qubits: tuple[int, ...],
        values: Values,
        properties: dict[str, Attribute],
        regions: list[Region],
        line: int,
    ) -> Operation:
        """An op that consumes the latest values of `qubits`, and whose results take their place."""
        operands = [values[qubit] for qubit in qubits]
        types = [operand.type for operand in operands]
        op = kind.create(
            operands=operands, result_types=types, properties=properties, regions=regions, location=self.location(line)
        )
        self.define(values, qubits, list(op.results))
        return op


def _qubits(body: Body) -> tuple[int, ...]:
    """Every qubit that a row names, in rising order."""
    named = {qubit for table in tables(body) for qubit in np.unique(table.qubits).tolist()}
    return tuple(sorted(named - {-1}))
