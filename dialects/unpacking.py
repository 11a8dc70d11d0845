"""A program's tables as one op for each gate, in the same order."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np
from xdsl.dialects.builtin import IntAttr, IntegerAttr, LocationAttr, StringAttr
from xdsl.ir import Attribute, Block, Operation, OpResult, Region, SSAValue
from xdsl.rewriter import Rewriter
from xdsl.utils.exceptions import DiagnosticException

from qir.core import table as rows
from qir.core.collector import collector_paused
from qir.core.diagnostics import QirError, warn
from qir.core.gates import PARAMETRIC, Gate
from qir.core.program import Body, For, If, Program, While, regions, tables
from qir.core.table import GateTable
from qir.core.tags import Tag
from qir.dialects import logical, physical
from qir.dialects.circuit.building import append, gate_op
from qir.dialects.circuit.carried import (
    CYCLES,
    START,
    Attributes,
    Carried,
    Foreign,
    attributes_of,
    hold_tag,
    note_text_line,
)
from qir.dialects.circuit.conditions import ConditionAttr, to_names
from qir.dialects.circuit.instructions import Controlled
from qir.dialects.circuit.literals import AnglesAttr, BitAttr
from qir.dialects.circuit.locations import int_attr, location
from qir.dialects.circuit.operands import is_qubit, passed_through

Values = dict[int, SSAValue]
"""The latest value of each qubit."""


def ops_of(program: Program) -> list[Operation]:
    with collector_paused():
        return _Unpacker(program).circuit()


class _Unpacker:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.dialect = physical if program.physical else logical
        self.carried: Carried = program.carried or Carried()
        self.bit_names = program.bit_names
        self.name = cache(lambda qubit: f"{'p' if program.physical else 'q'}{qubit}")
        self.classical: dict[SSAValue, SSAValue] = {}
        """For each result of a carried op, the value that stands for it."""

    def circuit(self) -> list[Operation]:
        used = set(self.program.used_qubits())
        qubits = tuple(sorted(used.union(_qubits(self.program.body))))
        wires: list[Operation] = [self.dialect.QubitOp(qubit, qubit not in used) for qubit in qubits]
        attributes = self.wire_attributes()
        for qubit, wire in zip(qubits, wires):
            wire.attributes = dict(attributes.get(qubit, {}))
        first = [wire.results[0] for wire in wires]
        return [*wires, *self.block(self.program.body, qubits, first, self.carried, 0, self.dialect.OutputOp)]

    def wire_attributes(self) -> dict[int | None, Attributes]:
        """Those of a source qubit go to the place where it starts."""
        wires, layout = self.carried.wires, self.program.initial_layout
        if self.program.physical and not self.carried.physical and layout:
            return {place: wires[qubit] for qubit, place in enumerate(layout) if qubit in wires}
        return dict(wires.items())

    def define(self, values: Values, qubits: tuple[int, ...], new: Sequence[SSAValue]) -> None:
        for qubit, value in zip(qubits, new):
            value.name_hint = self.name(qubit)
            values[qubit] = value

    def block(
        self,
        body: Body,
        qubits: tuple[int, ...],
        first: Sequence[SSAValue],
        carried: Carried,
        index: int,
        end: type[Operation],
    ) -> list[Operation]:
        """The ops of region number `index` of what carries `carried`."""
        values: Values = {}
        self.define(values, qubits, first)
        ops = [op.clone(self.classical) for op in (carried.ops[index] if carried.ops else ())]
        for node in body:
            if isinstance(node, GateTable):
                for row in node.operations():
                    ops.append(self.tagged(row, values, ops) if row.tag else self.instruction(row, values, {}))
            else:
                ops.append(self.control_flow(node, values))
        attributes = carried.ends[index] if carried.ends else {}
        return [*ops, end.create(operands=[values[qubit] for qubit in qubits], attributes=attributes)]

    def instruction(
        self, row: rows.Operation, values: Values, attributes: Attributes, kind: type[Operation] | None = None
    ) -> Operation:
        gate, qubits, angles, arg, start, line, controls, _, paulis = row[:]
        properties: dict[str, Attribute] = Controlled.own_properties(gate, controls) if controls else {}
        if angles:
            properties["angles"] = AnglesAttr(angles)
        if paulis:
            properties["string"] = StringAttr(paulis)
        if gate in _WITH_ARG:
            if gate is Gate.MEASURE:
                properties["bit"] = BitAttr(self.bit_names[arg])
            elif arg or gate is not Gate.OPAQUE:
                properties["expression" if gate in PARAMETRIC else "cycles"] = IntAttr(arg)
        if self.program.timed:
            properties["start"] = int_attr(start)
        kind = kind or (self.dialect.ControlledOp if controls else self.dialect.GATE_OPS.get(gate))
        if kind is None:
            raise QirError(f"`{gate.mnemonic}` exists only in a physical program", line=line)
        operands, names = [values[qubit] for qubit in qubits], [self.name(qubit) for qubit in qubits]
        op = gate_op(kind, operands, names, properties, attributes, self.location(line))
        values.update(zip(qubits, op.results))
        return self.noted(op, line)

    def tagged(self, row: rows.Operation, values: Values, ops: list[Operation]) -> Operation:
        tag = self.program.tags[row.tag - 1]
        attributes = attributes_of(tag, row.gate is Gate.OPAQUE)
        if row.gate is not Gate.OPAQUE:
            op = self.instruction(row, values, attributes)
        elif isinstance(tag.op, type):
            op = self.instruction(row._replace(angles=tag.parameters), values, attributes, tag.op)
        elif isinstance(tag.op, Foreign) and (foreign := self.foreign(row, tag.op, values, attributes, ops)):
            op = foreign
        else:
            op = self.opaque(row, tag, values, attributes)
        hold_tag(op, tag)
        return op

    def opaque(self, row: rows.Operation, tag: Tag, values: Values, attributes: Attributes) -> Operation:
        if isinstance(tag.op, Foreign):
            if not tag.op.numeric and (tag.op.model.regions or not all(map(is_qubit, tag.op.model.operands))):
                cause = f"`{tag.name}` takes no physical qubits, and as `opaque` loses the operands that vary"
                warn(cause, self.program.source_name, row.line)
            attributes = {
                name: value for name, value in tag.op.model.properties.items() if name != "callee"
            } | attributes
        op = self.instruction(row._replace(angles=tuple(map(float, tag.parameters))), values, attributes)
        op.properties["callee"] = StringAttr(tag.name)
        return op

    def foreign(
        self, row: rows.Operation, foreign: Foreign, values: Values, attributes: Attributes, ops: list[Operation]
    ) -> Operation | None:
        """The op itself, unless its definition refuses qubits of this type."""
        model, qubits = foreign.model, [values[qubit] for qubit in row.qubits]
        self.provide(model, ops)
        self.classical.update(zip(filter(is_qubit, model.operands), qubits))
        op = model.clone(self.classical)
        op.attributes |= attributes
        retyped = [(taken, result) for taken, result in passed_through(op) if taken.type != result.type]
        for taken, result in retyped:
            Rewriter.replace_value_with_new_type(result, taken.type)
        if retyped and not _accepts_its_types(op):
            op.operands = ()
            return None
        if row.arg:
            op.attributes[CYCLES] = IntegerAttr(row.arg, 64)
        if self.program.timed:
            op.attributes[START] = IntegerAttr(row.start, 64)
        op.location = self.location(row.line)
        self.define(values, row.qubits, list(filter(is_qubit, op.results)))
        return self.noted(op, row.line)

    def provide(self, user: Operation, ops: list[Operation]) -> None:
        """Adds the carried ops that `user` needs and that are missing, since a pass has dissolved their region."""
        for value in user.operands:
            if isinstance(value, OpResult) and value not in self.classical:
                self.provide(value.op, ops)
                ops.append(value.op.clone(self.classical))

    def control_flow(self, node: If | For | While, values: Values) -> Operation:
        qubits, carried = _qubits((node,)), node.carried or Carried()
        built = [self.region(body, qubits, carried, index) for index, body in enumerate(regions(node))]
        properties: Attributes
        if isinstance(node, For):
            kind, properties = self.dialect.ForOp, {"count": IntAttr(node.count)}
        else:
            kind = self.dialect.IfOp if isinstance(node, If) else self.dialect.WhileOp
            properties = {"condition": ConditionAttr(to_names(node.condition, self.bit_names))}
        operands = [values[qubit] for qubit in qubits]
        op: Operation = kind.create(
            operands=operands,
            result_types=[operand.type for operand in operands],
            properties=properties,
            attributes=carried.attributes,
            regions=built,
            location=self.location(node.line),
        )
        self.define(values, qubits, op.results)
        return self.noted(op, node.line)

    def region(self, body: Body, qubits: tuple[int, ...], carried: Carried, index: int) -> Region:
        if index and not body and not any(carried.ops[index:]):
            return Region()
        block = Block(arg_types=[self.dialect.QubitOp.type_of(qubit) for qubit in qubits])
        append(block, self.block(body, qubits, block.args, carried, index, self.dialect.YieldOp))
        return Region(block)

    def location(self, line: int) -> LocationAttr:
        return self.carried.locations.get(line) or location(self.program.source_name, line)

    def noted(self, op: Operation, line: int) -> Operation:
        if line in self.carried.locations:
            note_text_line(op, line)
        return op


_WITH_ARG = PARAMETRIC | {Gate.MEASURE, Gate.WAIT, Gate.OPAQUE}


def _accepts_its_types(op: Operation) -> bool:
    try:
        op.verify_()
    except (DiagnosticException, ValueError):
        return False
    return op.name != "func.call"


def _qubits(body: Body) -> tuple[int, ...]:
    """Every qubit that a row names, in rising order."""
    named = {qubit for table in tables(body) for qubit in np.unique(table.qubits).tolist()}
    return tuple(sorted(named - {-1}))
